"""The two-stage linear method of Ali (1990)."""
