"""Zones, fuels and valve points in the cone relaxation."""

from opfstudy.model.cone.period import without_choices

relax = without_choices
