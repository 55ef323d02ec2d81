"""The IEEE Common Data Format of 1973."""
