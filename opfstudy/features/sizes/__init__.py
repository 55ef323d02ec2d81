"""Capacity expansion: how much to build of units, stores, ratings and DC lines."""
