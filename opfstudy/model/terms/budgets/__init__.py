"""Epsilon-constraints: limits on the total of a quantity over all periods, as for a Pareto front."""
