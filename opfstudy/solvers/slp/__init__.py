"""Successive linear programming (SLP), directly or by Dantzig-Wolfe decomposition."""
