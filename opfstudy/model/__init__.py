"""A problem written as a Pyomo model."""
