"""The direction of each exclusive pair of flows, such as charge and discharge, while a search decides it."""
