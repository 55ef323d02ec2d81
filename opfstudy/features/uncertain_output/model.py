"""The expected cost is a term of the unit's cost curve, which `model.rates` writes. It needs nothing else."""
