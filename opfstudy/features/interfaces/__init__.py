"""Limits on weighted sums of flows, outputs and angles: interfaces, flowgates and nomograms."""
