"""Fuels with a price and an emission, heat rates, start-up fuel, and prices on emission."""
