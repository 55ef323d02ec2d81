"""The impedance correction tables of a PSS/E case: a factor on a winding's impedance, by its ratio or its angle."""

from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from opfstudy.readers.psse.sections import Entry, RawFile


class ImpedanceCorrection(NamedTuple):
    settings: list[float]  # ratios, or angles in degrees
    factors: list[complex]

    @property
    def is_by_angle(self) -> bool:
        """Whether the settings are angles. No tap changer goes beyond these ratios."""
        return self.settings[0] < 0.5 or self.settings[-1] > 1.5

    def factor(self, setting: float) -> complex:
        """The factor, interpolated linearly between the points, and constant beyond the last."""
        return complex(np.interp(setting, self.settings, self.factors))


def read_corrections(file: RawFile) -> dict[int, ImpedanceCorrection]:
    return {entry[0].integer("I"): _table(entry, file.version) for entry in file.sections["impedance correction"]}


def _table(entry: Entry, version: int) -> ImpedanceCorrection:
    """Since version 34 the factors are complex. A factor of zero ends the table."""
    numbers = [number for record in entry for number in record.numbers_from("T1")]
    width = 3 if version >= 34 else 2
    rows = (numbers[first : first + width] for first in range(0, len(numbers), width))
    points = list(takewhile(lambda row: any(row[1:]), rows))
    settings = [point[0] for point in points]
    if not points or any(later < earlier for earlier, later in pairwise(settings)):
        raise entry[0].error("a table needs points, in the order of their ratios or angles")
    return ImpedanceCorrection(settings, [complex(*point[1:]) for point in points])
