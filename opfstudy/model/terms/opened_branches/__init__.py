"""Branches that carry nothing, so that one compiled model serves every branch outage."""
