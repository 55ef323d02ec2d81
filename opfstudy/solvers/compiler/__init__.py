"""Pyomo expressions as CasADi functions and as matrices, compiled by the shape of their trees."""
