"""The files that have a row for each run, period and element, such as generators.csv."""
