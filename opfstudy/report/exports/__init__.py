"""A solved point as a case for other tools."""
