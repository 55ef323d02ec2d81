"""Many AC power flows at once, from one factorised Jacobian.

Broyden's method improves each flow's inverse from step to step, so nothing is factorised again (Kelley 1995, section
7.3). The flows are the columns of one array, and each leaves it when it has converged.
"""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask, Phasors
from opfstudy.grid.factorised import Factorised, MatrixEntries, UpdatedInverse
from opfstudy.grid.flows import off_nominal, phasors

MAX_STEPS = 20
STEP_PRECISION: type = np.float32
"""A step is only a guess. The voltages and the mismatches keep all their digits."""
MIN_VOLTAGE = 0.7  # per unit: below it lie the low-voltage solutions, at which no network runs


def by_broyden(
    base: Factorised,
    changes: MatrixEntries,
    start: Array,
    scheduled: Phasors,
    *,
    zip_parts: Phasors | None,
    fixed: Mask,
    is_gone: Mask,
    accuracy: float,
) -> tuple[Array, Phasors]:
    """The unknowns, and what each bus injects beyond its schedule. That is NaN in a flow that has not converged.

    All arrays have a column for each flow. The masks are by unknown.
    """
    size, unknowns = base.size, start.copy()
    solved, imbalances = start.copy(), np.full(scheduled.shape, complex(np.nan, np.nan))
    if base.factors is None:
        return solved, imbalances
    inverse = UpdatedInverse(base, base.factors, changes, fixed, is_gone, precision=STEP_PRECISION)
    is_free: Array = (~(fixed | is_gone)).astype(STEP_PRECISION)
    flows, steps, squares = np.arange(start.shape[1]), list[Array](), list[Array]()
    with np.errstate(all="ignore"):  # a step that is no number ends that flow's attempt
        for _ in range(MAX_STEPS):
            imbalance = _bus_power(base, changes, phasors(unknowns[size:], unknowns[:size]), flows)
            imbalance -= scheduled
            if zip_parts is not None:
                imbalance += off_nominal(zip_parts[:, :, flows], unknowns[size:])
            residuals: Array = np.concatenate([imbalance.real, imbalance.imag], dtype=STEP_PRECISION)
            if remote := base.remote:
                q = imbalance.imag[remote.buses].T
                residuals[size + remote.buses] = (q - remote.due(q, np.ones(q.shape, dtype=bool))).T
            residuals *= is_free
            errors = abs(residuals).max(axis=0)
            done = errors < accuracy
            solved[:, flows[done]], imbalances[:, flows[done]] = unknowns[:, done], imbalance[:, done]
            goes_on = ~done & (errors < 1e6) & (unknowns[size:].min(axis=0) >= MIN_VOLTAGE)
            if not goes_on.any():
                break
            if not goes_on.all():
                unknowns, residuals, scheduled, is_free, *steps = (
                    each.compress(goes_on, axis=1) for each in (unknowns, residuals, scheduled, is_free, *steps)
                )
                flows, squares = flows[goes_on], [each[goes_on] for each in squares]
            step = inverse.step(residuals, flows)
            step *= is_free
            if remote:
                step[size + remote.targets] = 0.0
            for earlier, square, following in zip(steps, squares, steps[1:], strict=False):
                step += following * (_dots(earlier, step) / square)
            if steps:
                step /= 1 - _dots(steps[-1], step) / squares[-1]
            steps.append(step)
            squares.append(_dots(step, step))
            unknowns -= step
    return solved, imbalances


def _bus_power(base: Factorised, changes: MatrixEntries, voltages: Phasors, flows: Indices) -> Phasors:
    currents, own = base.ybus @ voltages, changes.only(np.isin(changes.flows, flows, kind="table"))
    places = np.searchsorted(flows, own.flows)
    np.add.at(currents, (own.rows, places), own.values * voltages[own.columns, places])
    return voltages * np.conjugate(currents, out=currents)


def _dots(one: Array, other: Array) -> Array:
    return np.einsum("uf,uf->f", one, other)
