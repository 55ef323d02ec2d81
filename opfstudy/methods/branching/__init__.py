"""Units with operating pieces, and stepped controls."""
