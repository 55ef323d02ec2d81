"""`power-flow`: the load flow at the case's own set points."""
