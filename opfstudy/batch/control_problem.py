"""`control_problem`, for users who bring an optimisation algorithm of their own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.batch.expectations import expected
from opfstudy.errors import InputError, enumerated
from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.methods.evaluation.vectors import VectorFlows
from opfstudy.results.recording import record
from opfstudy.results.records import Result
from opfstudy.scenarios.flows import require_vector_flows
from opfstudy.scenarios.verdicts import finding, judged
from opfstudy.study.load import Study, load_study


class Evaluation(NamedTuple):
    """An entry for each candidate. Both are infinite where no power flow is found."""

    objective: Array
    violation: Array  # the sum over the limits that it breaks, in per unit; zero if it passes the check


class ControlProblem:
    """A study as a function of its controls. `names`, `bounds` and `steps` have an entry for each control."""

    def __init__(self, study: Study) -> None:
        network = study.network
        require_vector_flows(network, study.file, "scenario")
        closing = _closing_unit(network) if network.formulation == "balance" else None
        self._study, self._flows = study, VectorFlows(study.only_problem(), closing)
        controls = self._flows.controls
        low, high = controls.ranges
        self._is_free = (low < high) & ~controls.is_dependent & (np.arange(len(controls.names)) != closing)
        self._is_free &= [not group.is_implied for group in controls.groups for _ in group.places]
        self._fixed = np.where(low == high, low, self._flows.defaults)
        periods, columns = np.nonzero(self._is_free)
        suffixes = [f"@{t + 1}" if network.periods > 1 else "" for t in range(network.periods)]
        self.names: list[str] = [controls.names[n] + suffixes[t] for t, n in zip(periods, columns, strict=True)]
        self.bounds: Array = np.column_stack([low[self._is_free], high[self._is_free]])
        sizes = {place: steps.size for place, steps in SteppedControls.of(network).steps(network).items()}
        steps = [
            1.0 if group.has_default else group.unit * sizes.get((group.variable, place), 0.0)
            for group in controls.groups
            for place in group.places
        ]
        self.steps: Array = np.array(steps)[columns]

    def nearest(self, X: ArrayLike) -> Array:
        """The candidates within their bounds, and with each control that moves in steps on its nearest."""
        (low, high), values = self.bounds.T, np.clip(self._checked(X), *self.bounds.T)
        with np.errstate(all="ignore"):
            count = np.minimum(np.rint((values - low) / self.steps), np.floor((high - low) / self.steps + 1e-6))
            return np.where(self.steps > 0, low + count * self.steps, values).reshape(np.shape(X))

    def evaluate(self, X: ArrayLike) -> Evaluation:
        """The objective and the violation of each row of `X`. Their power flows are solved as one block."""
        if not len(vectors := self._vectors(X)):
            return Evaluation(np.zeros(0), np.zeros(0))
        objective, residuals = self._flows.scores(vectors)
        return Evaluation(objective, np.where(residuals > TOLERANCE, residuals, 0.0).sum(axis=1))

    def result(self, x: ArrayLike) -> Result:
        """The checked result of one candidate. Its run is `feasible` or `infeasible`, and never `optimal`."""
        if len(vectors := self._vectors(x)) != 1:
            raise InputError(f"result takes one candidate, not {len(vectors)}")
        study, (point,) = self._study, self._flows.points(vectors)
        run = record(finding(study.labels[0], judged(self._flows.problem, point, TOLERANCE)))
        notes, warnings = list(study.network.notes), list(study.network.warnings)
        result = Result(study.name, [run], notes, expectations=[], warnings=warnings)
        result.expectations.extend(expected(study, result))
        return result

    def _vectors(self, candidates: ArrayLike) -> Array:
        values = self._checked(candidates)
        vectors = np.repeat(self._fixed[None], len(values), axis=0)
        vectors[:, self._is_free] = values
        return vectors

    def _checked(self, candidates: ArrayLike) -> Array:
        try:
            values = np.atleast_2d(np.asarray(candidates, dtype=float))
        except (TypeError, ValueError):
            raise InputError("the candidates should be an array of numbers, with a row for each") from None
        if values.ndim > 2 or values.shape[1] != len(self.names):
            wanted = f"a row for each candidate and {len(self.names)} columns ({enumerated(self.names, most=3)})"
            raise InputError(f"the array has the shape {np.shape(candidates)}, and should have {wanted}")
        for row, column in np.argwhere(~np.isfinite(values))[:1].tolist():
            raise InputError(f"the candidate in row {row} has {values[row, column]} for {self.names[column]}")
        return values


def control_problem(study: Study | str | Path | Mapping[str, Any]) -> ControlProblem:
    """The study's objective and limits as a function of its controls. docs/python.md has an example."""
    study = study if isinstance(study, Study) else load_study(study)
    if study.sweep:
        raise InputError(f"{study.path}: sweep: has a problem for each point; set its keys with `changes`")
    return ControlProblem(study)


def _closing_unit(network: Network) -> int:
    """The unit that closes one balance: the widest of those that are always on. A store or a hydro plant comes last."""
    low, high = network.unit_schedule.firm_limits
    return int(np.lexsort((low - high, network.unit_table.column("stores", bool)))[0])
