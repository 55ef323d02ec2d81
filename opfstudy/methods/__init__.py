"""Ways from a problem to its solution."""
