"""Prices of units and contracts that change from period to period."""
