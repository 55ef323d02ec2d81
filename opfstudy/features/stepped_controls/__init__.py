"""Taps, phase shifters and shunts that move in steps."""
