"""The key `loss_formula`."""

from dataclasses import replace
from typing import ClassVar

import numpy as np
from pydantic import Field

from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.network import Network
from opfstudy.readers.tables import read_lines
from opfstudy.study.document import Keys, Place, Real, scalar
from opfstudy.study.section import Number, Positive, Section, existing_file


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
        data["b"] = []
        lines = read_lines(path)
        numbered = [int(cells[0]) for _, cells in lines if cells[0].isdecimal()]
        labelled = bool(lines) and not lines[0][1][0]  # an empty corner, as pandas writes
        if labelled and numbered != sorted(numbered):
            raise Place(path).error("rows and columns must stand in the order of the units, and these labels do not")
        for n, (line, cells) in enumerate(lines):
            values = [scalar(cell) for cell in cells]
            numeric = [i for i, value in enumerate(values) if type(value) in (int, Real) and i >= labelled]
            if n == 0 and (labelled or not numeric):
                continue  # a header
            numbers = values[numeric[0] : numeric[-1] + 1] if numeric else []
            if not numbers or len(numbers) > len(numeric) or not np.isfinite(numbers).all():
                raise Place(path, line).error("should hold numbers side by side, with text only before and after them")
            key = cells[0].lower().replace("_", "") if numeric[0] else "b"
            if key not in ("b0", "b00"):
                data["b"].append(numbers)
            elif key in data:
                raise Place(path, line).error(f"{cells[0]} is given twice")
            else:
                data.put(key, numbers[0] if key == "b00" and len(numbers) == 1 else numbers, line)
                data.places[key] = Place(path, line, cells[0])
        data.places["b"] = Place(path, 0, "b")

    def applied(self, network: Network) -> Network:
        count = len(network.generators)
        exchanges = ", exchanges included" * any(unit.exchange for unit in network.generators)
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
        middle = network.limits["p"].clip(-1e3, 1e3).mean(axis=0)
        if (
            not self.base_mva
            and np.isfinite(network.limits["p"]).all()
            and formula(middle) - formula.b00 > middle.sum() > 0
        ):
            raise self.error("b", "loses more than the units give at mid-range; if it is per unit, add 'base_mva'")
        return replace(
            network,
            loss_formula=formula,
            generators=tuple(replace(unit, loss_row=g) for g, unit in enumerate(network.generators)),
            notes=notes,
        )
