"""Loads that may be shed, to find the least that an outage leaves unserved."""
