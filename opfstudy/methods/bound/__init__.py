"""Proven lower bounds on an AC problem, from the second-order cone relaxation."""
