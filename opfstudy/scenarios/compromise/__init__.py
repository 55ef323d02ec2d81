"""A compromise between two or more objectives, shown against their front."""
