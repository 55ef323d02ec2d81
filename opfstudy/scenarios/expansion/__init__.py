"""`expansion`: transmission expansion planning (TEP)."""
