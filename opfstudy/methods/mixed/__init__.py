"""Choices such as who is on or what is built, as a mixed-integer linear program under convex curves."""
