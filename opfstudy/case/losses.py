"""The key `loss_formula`: the B coefficients of Kron's loss formula."""

from dataclasses import replace
from typing import ClassVar

import numpy as np
from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import closed
from opfstudy.readers.tables.matrix import read_matrix, term
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import Number, Positive, Section, existing_file

_TERMS = ("b0", "b00")


class _Matrix(list[list[float]]):
    """The rows of a matrix from a file, with their labels."""

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[str] = []


class Losses(Section):
    """P'BP + B0·P + B00, over the units in their order. A bare path stands for `b`."""

    shorthand: ClassVar[str] = "b"
    b: list[list[Number]] = Field(description="The matrix in 1/MW, row by row, or the path of a CSV file.")
    b0: list[Number] | None = Field(None, description="A number for each unit.")
    b00: Number = Field(0.0, description="In MW.")
    base_mva: Positive | None = Field(None, description="The coefficients are per unit on this base instead.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        if not isinstance(data.get("b"), str):
            return
        path = existing_file(data.pop("b"), data.places.get("b", data.place))
        data["b"] = matrix = _Matrix()
        for line, label, numbers in read_matrix(path, terms=_TERMS):
            key = term(label)
            if key not in _TERMS:
                matrix.append(numbers)
                matrix.labels.append(label)
            elif key in data:
                raise Place(path, line).error(f"{label} is given twice")
            else:
                data.put(key, numbers[0] if key == "b00" and len(numbers) == 1 else numbers, line)
                data.places[key] = Place(path, line, label)
        data.places["b"] = Place(path, 0, "b")

    def _require_order_of_units(self, network: Network) -> None:
        """Rows that are labelled with the units' names must stand as the units do. Numbers may be mere positions."""
        matrix = self._keys.get("b")
        labels = matrix.labels if isinstance(matrix, _Matrix) else []
        ids = [str(unit.id) for unit in network.generators]
        if labels != ids and sorted(labels) == sorted(ids) and not all(map(str.isdecimal, labels)):
            raise self.error("b", f"rows and columns must stand in the order of the units: {enumerated(ids)}")

    def applied(self, network: Network) -> Network:
        self._require_order_of_units(network)
        count = len(network.generators)
        exchanges = ", exchanges included" if any(unit.exchange for unit in network.generators) else ""
        if len(self.b) != count:
            raise self.error("b", f"has {len(self.b)} rows, but the case has {count} units{exchanges}")
        for n, row in enumerate(self.b, start=1):
            if len(row) != count:
                raise self.error("b", f"row {n} has {len(row)} numbers, but the case has {count} units")
        if self.b0 is not None and len(self.b0) != count:
            raise self.error("b0", f"has {len(self.b0)} numbers, but the case has {count} units")
        b, scale, notes = np.reshape(self.b, (count, count)), network.base_mva / (self.base_mva or 1.0), network.notes
        if not np.allclose(b, b.T, atol=0):
            i, j = np.argwhere(~np.isclose(b, b.T, atol=0))[0] + 1
            notes = (*notes, f"The loss matrix differs between ({i}, {j}) and ({j}, {i}); P'BP counts their mean.")
        formula = LossFormula.of(b * scale, np.array(self.b0 or [0.0] * count), self.b00 / scale)
        middle = closed(network.limits["p"], network.base_mva).mean(axis=0)
        if (
            not self.base_mva
            and np.isfinite(network.limits["p"]).all()
            and formula(middle) - formula.b00 > middle.sum() > 0
        ):
            raise self.error("b", "loses more than the units give at mid-range; if it is per unit, add 'base_mva'")
        network = replace(
            network,
            loss_formula=formula,
            generators=tuple(replace(unit, loss_row=g) for g, unit in enumerate(network.generators)),
            notes=notes,
        )
        if np.triu(b, 1).any() != np.tril(b, -1).any():
            return network.warned("The loss matrix is filled on one side of its diagonal only; give both halves.")
        return network
