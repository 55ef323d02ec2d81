"""The key `scenario`: one file for the keys of each question that a study can ask."""
