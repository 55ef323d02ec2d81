"""The network, its physics and the check of every answer. NumPy and SciPy only."""
