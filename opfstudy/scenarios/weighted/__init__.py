"""`weighted`: the optimal power flow for one weighted sum of objectives."""
