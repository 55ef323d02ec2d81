"""Zones, fuels and valve points on linear limits: a mixed-integer linear program, with knots added in rounds."""
