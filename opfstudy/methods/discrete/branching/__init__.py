"""Units with several segments, and stepped controls."""
