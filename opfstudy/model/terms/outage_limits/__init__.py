"""Limits that hold after outages, as linear functions of the flows and outputs before them."""
