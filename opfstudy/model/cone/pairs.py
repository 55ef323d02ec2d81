"""Jabr's SOC relaxation in voltage products: w = |V|² at each node, and W = V₁ V₂* for each pair that a branch joins.

Every flow is linear in these. A true operating point has |W|² = w₁ w₂, and the relaxation asks only |W|² ≤ w₁ w₂.
The nodes are the buses, and after them one node behind each controlled tap.
"""

from math import inf, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.program import ConeProgram


class Products(NamedTuple):
    at_buses: Affine  # w, by bus
    at_from: Affine  # w at the from end of each branch's pi section, which is behind its transformer
    at_to: Affine
    across: Affine  # W of those two ends


class Pairs:
    """The bus pairs of the relaxation.

    Parallel branches share a pair, whichever way they point. A controlled transformer has a pair of its own.
    """

    def __init__(self, network: Network) -> None:
        branches, buses = network.branch_table, len(network.buses)
        has_tap = np.array([branch.ratio_range is not None for branch in branches], dtype=bool)
        has_shifter = np.array([branch.shift_range is not None for branch in branches], dtype=bool)
        self._buses, self._tapped_buses = buses, network.from_buses[has_tap]
        self._tap_ranges = network.limits["ratio"][:, has_tap]
        self._fixed_ratios = np.where(has_tap, 1.0, branches.column("ratio"))
        self._fixed_shifts = np.where(has_shifter, 0.0, branches.column("shift"))

        lowest, highest = network.voltage_limits
        at_buses = np.array([lowest.min(axis=0), highest.max(axis=0)]).clip(min=0)
        self._voltages = np.hstack([at_buses, at_buses[:, self._tapped_buses] / self._tap_ranges[::-1]])
        self._from_nodes, self._to_nodes = network.from_buses.copy(), network.to_buses
        self._from_nodes[has_tap] = buses + np.arange(has_tap.sum())

        self._is_reversed = self._from_nodes > self._to_nodes
        own_number = np.where(has_shifter, np.arange(len(branches)), -1)
        keys = np.vstack([np.sort([self._from_nodes, self._to_nodes], axis=0), own_number])
        distinct, pair_of = np.unique(keys, axis=1, return_inverse=True)
        self._first, self._second, self._pair_of = distinct[0], distinct[1], pair_of.ravel()
        self._angles = self._angle_limits(network, has_shifter)

    def _angle_limits(self, network: Network, has_shifter: NDArray[np.bool_]) -> Array:
        """By end and pair: the angles of W that all of the pair's branches allow."""
        controlled_shifts = np.where(has_shifter, network.limits["shift"], 0.0)
        by_branch = network.branch_table.ends("angle") - controlled_shifts[::-1]
        low, high = np.where(self._is_reversed, -by_branch[::-1], by_branch)
        limits = np.repeat([[-inf], [inf]], len(self._first), axis=1)
        np.maximum.at(limits[0], self._pair_of, low)
        np.minimum.at(limits[1], self._pair_of, high)
        return limits

    @property
    def _has_convex_angles(self) -> NDArray[np.bool_]:
        """By pair, whether its angle range is at most half a turn. A wider one is not a convex set."""
        low, high = self._angles
        return high - low <= pi

    def drops_angle_limits(self, network: Network) -> bool:
        is_held = self._has_convex_angles[self._pair_of]
        return any(branch.angle != FREE and not held for branch, held in zip(network.branches, is_held, strict=True))

    def add_to(self, program: ConeProgram) -> Products:
        w = program.variables(*self._voltages**2)
        behind_taps, before_taps = w[np.arange(self._buses, len(w))], w[self._tapped_buses]
        min_ratio, max_ratio = self._tap_ranges
        program.at_most(min_ratio**2 * behind_taps, before_taps)
        program.at_least(max_ratio**2 * behind_taps, before_taps)

        largest = self._voltages[1, self._first] * self._voltages[1, self._second]
        products = program.helpers(-largest, largest) + 1j * program.helpers(-largest, largest)
        program.squares_at_most([products.real, products.imag], w[self._first], w[self._second])
        self._limit_angles(program, products)
        self._add_lifted_cuts(program, w, products)

        by_branch = products[self._pair_of]
        from_to = by_branch.real + np.where(self._is_reversed, -1j, 1j) * by_branch.imag
        return Products(
            at_buses=w[np.arange(self._buses)],
            at_from=w[self._from_nodes] * (1 / self._fixed_ratios**2),
            at_to=w[self._to_nodes],
            across=from_to * (np.exp(-1j * self._fixed_shifts) / self._fixed_ratios),
        )

    def _limit_angles(self, program: ConeProgram, products: Affine) -> None:
        """Angle difference limits: rotated back by its lowest angle W has Im ≥ 0, and by its highest Im ≤ 0."""
        chosen = self._has_convex_angles
        low, high = self._angles[:, chosen]
        program.at_least((products[chosen] * np.exp(-1j * low)).imag, 0.0)
        program.at_most((products[chosen] * np.exp(-1j * high)).imag, 0.0)

    def _add_lifted_cuts(self, program: ConeProgram, w: Affine, products: Affine) -> None:
        """Lifted nonlinear cuts: two planes that keep W away from zero (Coffrin, Hijazi and Van Hentenryck 2017).

        Along the middle of its angles, W is at least |V₁| |V₂| cos(half their width). If e₁ and e₂ are both lower or
        both upper limits, |V₁| |V₂| ≥ e₂ |V₁| + e₁ |V₂| - e₁ e₂. And each |V| lies above a chord that is linear in w.
        """
        has_limits = np.isfinite(self._voltages[1])
        chosen = self._has_convex_angles & has_limits[self._first] & has_limits[self._second]
        (low, high), first, second = self._angles[:, chosen], self._first[chosen], self._second[chosen]
        along_middle = (products[chosen] * np.exp(-0.5j * (low + high))).real
        chord_1, chord_2 = self._chords(w, first), self._chords(w, second)
        for end_1, end_2 in zip(self._voltages[:, first], self._voltages[:, second], strict=True):
            min_magnitude = end_2 * chord_1 + end_1 * chord_2 - end_1 * end_2
            program.at_least(along_middle, np.cos((high - low) / 2) * min_magnitude)

    def _chords(self, w: Affine, nodes: Indices) -> Affine:
        """A lower bound on |V|: the secant of √w between the voltage limits."""
        low, high = self._voltages[:, nodes]
        return (w[nodes] + low * high) * (1 / (low + high))
