"""Outer approximation, branch and bound, and their incumbent. They know no feature."""
