"""Limits that a unit's active and reactive outputs set on each other."""
