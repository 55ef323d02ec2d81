"""Unit commitment: a mixed-integer linear program says who is on, and a dispatch on the true curves follows."""
