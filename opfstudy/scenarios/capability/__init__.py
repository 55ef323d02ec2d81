"""`hosting` and `transfer`: hosting capacity, and total transfer capability (TTC)."""
