"""Control vectors from elsewhere: their power flows, and what their rounding can explain."""
