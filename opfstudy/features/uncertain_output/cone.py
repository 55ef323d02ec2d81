"""The expected cost in the cone relaxation."""

from opfstudy.model.cone.period import in_the_units_data

relax = in_the_units_data
