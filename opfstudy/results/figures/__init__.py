"""Figures, as views of runs."""
