"""A checked point as the rows of the result files."""
