"""A model that its user has added to."""
