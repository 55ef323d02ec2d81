"""Limits on the total of a quantity over all periods, as on a Pareto front."""
