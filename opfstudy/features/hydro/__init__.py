"""Hydro plants in a cascade: reservoirs, the water that travels between them, and the output that it gives."""
