"""The key `against`: another method's front, with a column for each objective."""

from math import isfinite

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.schema.document import Keys
from opfstudy.schema.section import shown

USUAL_HEADINGS = {"vd": "voltage_deviation", "loss": "losses"} | {each.field: name for name, each in QUANTITIES.items()}


def other_front(rows: list[Keys], names: list[str]) -> Array:
    """By point and objective. Other columns, such as a point's controls, do not count."""
    front = np.zeros((len(rows), len(names)))
    for n, row in enumerate(rows):
        keys = {USUAL_HEADINGS.get(key.casefold(), key.casefold()): key for key in row}
        for column, name in enumerate(names):
            if (key := keys.get(name.casefold())) is None:
                raise row.place.error(f"has no '{name}'; a point needs {enumerated(names)}")
            if isinstance(value := row[key], bool) or not isinstance(value, int | float) or not isfinite(value):
                raise row.places[key].error(f"should be a number, not {shown(value)}")
            front[n, column] = value
    return front
