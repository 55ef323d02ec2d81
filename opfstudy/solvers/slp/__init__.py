"""Successive linear programming (SLP), whole or by Dantzig-Wolfe decomposition."""
