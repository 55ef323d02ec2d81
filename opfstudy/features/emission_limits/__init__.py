"""Limits on the hourly emission of regions and of the system."""
