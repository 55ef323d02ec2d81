"""Branches that may each be closed or left open, as in tie-line planning."""
