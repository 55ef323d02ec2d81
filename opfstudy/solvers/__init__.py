"""Solvers for any Pyomo model. Nothing here knows of power systems."""
