"""Solution methods. Each takes a `Problem` and gives a checked `Solution`."""
