"""Marginal loss factors in AC, from the Jacobian of the power flow."""

from functools import partial

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import added_by_features, phasors, summed, ybus_entries, zip_parts
from opfstudy.grid.jacobian import Jacobian
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point

MOST_AT_ONCE = 100_000  # periods times buses


def loss_factors(network: Network, point: Point) -> Array:
    """By period and bus: how far the losses rise with its load, if its island's reference bus serves that.

    The other units hold their outputs, and their voltages as in a power flow. What shunts and ZIP loads then take more
    counts as a loss. It is NaN where the Jacobian is singular.
    """
    size, length = len(network.buses), max(MOST_AT_ONCE // len(network.buses), 1)
    jacobian = network.branch_table.kept(("jacobian", size), partial(Jacobian, network))
    is_reference = np.isin(np.arange(size), list(network.reference_angles))
    holds = network.unit_table.column("holds_voltage", bool) & ~network.off
    fixed = np.hstack(
        np.broadcast_arrays(is_reference, is_reference | (summed(1.0 * holds, network.unit_buses, size) > 0))
    )
    entries, parts = (
        ybus_entries(network, point),
        zip_parts(network, network.demand + added_by_features(network, point)),
    )
    slopes = np.zeros((network.periods, 1), dtype=complex) if parts is None else 2 * parts[0] * point.vm + parts[1]
    factors = []
    for rows in (slice(first, first + length) for first in range(0, network.periods, length)):
        ybus = summed(entries[rows] if len(entries) > 1 else entries, jacobian.merged, len(jacobian.rows))
        v = phasors(point.vm[rows], point.va[rows])
        terms = v[:, jacobian.rows] * (ybus * v[:, jacobian.columns]).conj()
        derivatives = jacobian.derivatives(terms, summed(terms, jacobian.rows, size), point.vm[rows], slopes[rows])
        factors.append(-jacobian.sensitivities(derivatives, of=is_reference, fixed=fixed[rows])[:, :size] - 1)
    return np.where(is_reference, 0.0, np.vstack(factors))
