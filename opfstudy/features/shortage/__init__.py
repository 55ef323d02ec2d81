"""Priced shortage: load that is not served, reserve that is not held, and flows beyond their ratings."""
