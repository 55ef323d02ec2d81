"""Spinning reserve (Ali 1990, section 4.4)."""
