"""Prohibited zones, fuels, valve points and non-convex offers, which all cut a unit's range into segments."""
