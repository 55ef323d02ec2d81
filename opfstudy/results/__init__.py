"""Runs and their tables as plain data, with the layouts and figures that any scenario may use."""
