"""Transmission expansion planning (TEP): which candidate circuits to build."""
