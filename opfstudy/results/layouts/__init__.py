"""Tables, as views of runs."""
