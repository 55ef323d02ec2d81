"""A proven lower bound, from the second-order cone relaxation of the AC network."""
