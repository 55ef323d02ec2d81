"""`scenario: evaluate`."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.grid.control_variables import ControlVariables
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.readers.tables.records import read_table
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.evaluate.vectors import HEADERS, OBJECTIVE, Vector, label_of, read_vectors
from opfstudy.scenarios.flows import require_vector_flows
from opfstudy.scenarios.weights import Weights, above_zero, require_weighable
from opfstudy.schema.document import Keys, flat_rows
from opfstudy.schema.section import Number, existing_file

MOST_WARNINGS = 5


class Evaluate(Scenario):
    """The true figures of given control vectors, the limits that they break, and their distance from any claims."""

    usual_names: ClassVar = {"bound": "'solver: {bound: soc}'", "tolerance": "'tolerance_pu'"}
    bounds_claims = True

    kind: Literal["evaluate"] = Field(description="`evaluate`.")
    points: Annotated[list[dict[str, Any]], Field(min_length=1)] | str | None = Field(
        None,
        description="Rows, or a table of them, with `label`, controls like `p_mw[2]`, and claims like `claimed.cost`. "
        "By default the case's own set points.",
    )
    tolerance_pu: Annotated[Number, Field(ge=1e-9, le=1)] = Field(
        1e-4, description="The largest violation that passes. Unless it is given, so does what rounding explains."
    )
    weights: Weights | None = Field(
        None, description="The terms of `objective`, as in `weighted`; by default the cost."
    )

    @classmethod
    def expand(cls, data: Keys) -> None:
        if isinstance(points := data.get("points"), str):
            data["points"] = flat_rows(read_table(existing_file(points, data.places["points"]), keys=HEADERS))

    @property
    def quantities(self) -> list[str]:
        return list(above_zero(self.weights or {"cost": 1.0}))

    @property
    def optimises(self) -> bool:
        return False

    @property
    def runs_flows_from_a_dispatch(self) -> bool:
        return not self.runs_at_set_points

    @property
    def runs_at_set_points(self) -> bool:
        return not self._rows

    @property
    def _rows(self) -> list[Keys]:
        return list(self._keys.get("points", ()))

    def labels(self, network: Network) -> list[str]:
        return list(dict.fromkeys(label_of(row, n) for n, row in enumerate(self._rows, start=1))) or [self.kind]

    def only_problem(self, network: Network) -> Problem:
        return Problem(network, above_zero(self.weights or {"cost": float(network.priced)}))

    def vectors(self, network: Network, controls: ControlVariables) -> list[Vector]:
        if not self._rows:
            return [Vector(self.kind, np.full((network.periods, len(controls.names)), np.nan))]
        return read_vectors(self._rows, network, controls)

    def closing_unit(self, network: Network, controls: ControlVariables, vector: Vector) -> int | None:
        """One balance has no slack. If the vector leaves out just one output that can move, that closes it."""
        is_left_out = np.isnan(vector.values).any(axis=0) & controls.can_move & ~controls.is_dependent
        is_left_out = is_left_out[: len(network.generators)]
        is_closed = self._rows and network.formulation == "balance" and is_left_out.sum() == 1
        return int(is_left_out.argmax()) if is_closed else None

    def check_against(self, network: Network) -> None:
        require_vector_flows(network, self, "kind")
        if self.weights:
            require_weighable(network, self.weights, self)
        for vector in self.vectors(network, ControlVariables(self.only_problem(network))):
            if OBJECTIVE in vector.claims and not self.weights:
                raise self.error("points", f"'{vector.label}' claims an objective; give its terms under 'weights'")

    def warnings(self, network: Network) -> Iterator[str]:
        controls = ControlVariables(self.only_problem(network))
        is_needed = controls.can_move & ~controls.is_dependent
        is_needed &= [not group.has_default for group in controls.groups for _ in group.places]
        by_names: dict[str, list[str]] = {}
        for vector in self.vectors(network, controls) if self._rows else ():
            is_missing = np.isnan(vector.values).any(axis=0) & is_needed
            if (closing := self.closing_unit(network, controls, vector)) is not None:
                is_missing[closing] = False
            if is_missing.any():
                by_names.setdefault(enumerated(np.array(controls.names)[is_missing]), []).append(vector.label)
        for names, labels in list(by_names.items())[:MOST_WARNINGS]:
            yield f"Not given for {enumerated(map(repr, labels), most=3)}, so at the case's set points: {names}."
        if len(by_names) > MOST_WARNINGS:
            yield "Other points also lack controls, which are at the case's set points."
        has_set_points = any(unit.set_point for unit in network.generators)
        if not (self._rows or has_set_points) and network.formulation == "balance":
            yield "No unit has a 'set_point', and there are no 'points' to evaluate."
