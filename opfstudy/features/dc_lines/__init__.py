"""Point-to-point HVDC lines, whose flow is decided."""
