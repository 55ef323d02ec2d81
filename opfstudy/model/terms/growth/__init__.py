"""Loads that may grow, to find the maximum loadability (Pourakbari-Kasmaei 2015, section 5.2)."""
