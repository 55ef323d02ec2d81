"""`tie-line-planning`: which ties to build between areas, and which to close at each loading."""
