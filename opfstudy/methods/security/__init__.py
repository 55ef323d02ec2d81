"""Outages: the N-1 screen, the redispatch, and the security-constrained optimal power flow (SCOPF)."""
