"""Series compensation: a thyristor-controlled series capacitor (TCSC) that lowers a branch's reactance."""
