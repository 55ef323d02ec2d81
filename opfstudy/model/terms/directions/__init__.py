"""The ways of opposed flows, such as charge and discharge, while a search decides them."""
