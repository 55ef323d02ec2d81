"""Penalised slack variables on the bus balances, to measure how far a problem is from feasible."""
