"""Limits on how fast a unit's output may change."""
