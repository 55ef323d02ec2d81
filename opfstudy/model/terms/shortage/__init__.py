"""Balances that may be missed at a price, to measure how far a problem is from feasible."""
