"""Spinning reserve (Ali 1990, section 4.4), and reserve products up and down with a response time."""
