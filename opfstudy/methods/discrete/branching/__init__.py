"""Spatial branch and bound for prohibited zones, multiple fuels, valve points and discrete taps and shunts."""
