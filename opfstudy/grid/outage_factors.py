"""What outages do to a DC flow, as linear functions of the flows and the outputs before them.

A branch that is lost no longer takes its flow away from its ends, and a unit that is lost no longer gives its output.
Each is a change of injections, which the rest of the network and the cover answer in proportion. For a single branch
that answer is a column of line outage distribution factors (MATPOWER manual, section 4.4), and all those come from one
factorisation. Any other outage is worked out on the network that it leaves.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, survivors
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.response import Cover, participation
from opfstudy.grid.running import while_running

SPLITS = 1e-5
"""If less than this share of a transfer between a branch's ends takes other ways, its factors lose their digits."""

BROKEN = TOLERANCE / 4
NEGLIGIBLE = 1e-12
AT_A_TIME = 256  # outages

Terms = tuple[tuple[int, float], ...]


class LodfRow(NamedTuple):
    """One limit after one outage: a weighted sum of the flows and the outputs before it, within a range."""

    outage: int  # its place in the list
    limit: int  # the place of its branch, or else after all branches that of its unit, or after those of its island
    flows: Terms
    outputs: Terms
    limits: Array  # by end and period
    committable: int | None = None  # the position of a unit whose limits these are while it is on; else they are zero

    def value(self, flows: Array, outputs: Array) -> Array:
        """By period."""
        terms = [weight * flows[:, k] for k, weight in self.flows] + [
            weight * outputs[:, g] for g, weight in self.outputs
        ]
        return sum(terms, np.zeros(len(flows)))


class Ptdf:
    """How a network's flows and outputs answer a change of its injections."""

    def __init__(self, network: Network, cover: Cover) -> None:
        self.network, size, count = network, len(network.buses), len(network.branches)
        self.susceptances = np.array([1 / (branch.impedance.imag * branch.ratio) for branch in network.branches])
        places = np.tile(np.arange(count), 2), np.append(network.from_buses, network.to_buses)
        self.incidence = csr_array((np.repeat([1.0, -1.0], count), places), shape=(count, size))
        self._to_flows = diags_array(self.susceptances, shape=(count, count)) @ self.incidence
        self._slack = network.slack_units
        self._shares = participation(network, cover) if cover == "capacity" else None
        island = network.island_of
        without_units = sorted(set(island.tolist()) - set(island[network.unit_buses].tolist()))
        self._held = np.append(network.unit_buses[self._slack], [np.argmax(island == n) for n in without_units]).astype(
            np.intp
        )
        self._free = np.setdiff1d(np.arange(size), self._held)
        matrix = (self.incidence.T @ self._to_flows).tocsc()[self._free][:, self._free]
        self._factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A") if self._free.size else None

    def changes(self, injected: Array) -> tuple[Array, Array, Array]:
        """With a column per cause: of the flows, of the outputs, and of what each island with no unit lacks."""
        network, outputs = self.network, np.zeros((len(self.network.generators), injected.shape[1]))
        flows, taken = self._held_at_slacks(injected)
        if self._shares is None:
            outputs[self._slack] = taken[: len(self._slack)]
            return flows, outputs, taken[len(self._slack) :]
        outputs = self._shares.T @ taken[: len(self._slack)]
        covered = injected.copy()
        np.add.at(covered, network.unit_buses, outputs)
        return self._held_at_slacks(covered)[0], outputs, taken[len(self._slack) :]

    def _held_at_slacks(self, injected: Array) -> tuple[Array, Array]:
        angles = np.zeros_like(injected)
        if self._factors:
            angles[self._free] = self._factors.solve(injected[self._free])
        flows = self._to_flows @ angles
        return flows, self.incidence[:, self._held].T @ flows - injected[self._held]

    def flow_limits(self) -> Array:
        """By end and branch. A limit on the angle across a branch is one on its flow."""
        branches = self.network.branches
        shifts = [branch.shift for branch in branches]
        by_angle = np.sort((ends(branch.angle for branch in branches) - shifts) * self.susceptances, axis=0)
        most = np.array([branch.max_active for branch in branches])
        return np.array([np.maximum(by_angle[0], -most), np.minimum(by_angle[1], most)])


class LodfColumn(NamedTuple):
    """One outage's effect on every limited value. Those are the whole network's flows and outputs, and further ones."""

    outage: int
    causes: Indices  # the places of the flows and outputs that are lost
    factors: Array  # by value and cause
    own: dict[int, float]  # what a value keeps of itself, where that is not all
    limits: dict[int, Array]  # by end and period, where they are not the usual ones
    is_gone: Indices  # the values that have no limit any more


class OutageFactors:
    def __init__(
        self, whole: Network, outages: Sequence[Outage], after: Callable[[Outage], Network], cover: Cover
    ) -> None:
        """`after` gives the network that an outage leaves, with the limits that then hold."""
        self._whole, self._outages, self._after, self._cover = whole, outages, after, cover
        self._intact = Ptdf(after(Outage("")), cover)
        self._usual = self._limits(self._intact)
        self._effects: dict[int, LodfColumn] = {}  # of the outages that are no single branch, or that split the network
        self.without_units: set[int] = set()  # the outages that leave no unit at all

    def _limits(self, answering: Ptdf) -> Array:
        """By end, period and value: first the flows, and then the outputs."""
        network = answering.network
        flows = np.broadcast_to(answering.flow_limits()[:, None], (2, network.periods, len(network.branches)))
        return np.concatenate([flows, network.ranges_when_on], axis=2)

    def broken(self, point: Point, chosen: Sequence[int], allowed: dict[int, Array]) -> list[LodfRow]:
        """For each limit, its row after the outage that breaks it most. An outage is `allowed` so much by period."""
        before = np.hstack([branch_flows(self._whole, point)[0][0].real, point.p])
        count, usual = len(self._whole.branches), self._usual.copy()
        usual[:, :, count:] = while_running(usual[:, :, count:], self._whole, point)
        worst: dict[int, tuple[float, LodfColumn]] = {}
        for effect in self._each(chosen):
            sizes = self._sizes(effect, before, usual, allowed.get(effect.outage))
            for limit in np.flatnonzero(sizes > BROKEN).tolist():
                if sizes[limit] > worst.get(limit, (0.0,))[0]:
                    worst[limit] = float(sizes[limit]), effect
        return [self._row(effect, limit) for limit, (_, effect) in worst.items()]

    def _sizes(self, effect: LodfColumn, before: Array, usual: Array, allowed: Array | None) -> Array:
        """By value, how far it lies past its limits in its worst period."""
        width = before.shape[1]
        values = before[:, effect.causes] @ effect.factors.T
        values[:, :width] += before
        for place, share in effect.own.items():
            values[:, place] += (share - 1) * before[:, place]
        sizes = np.zeros_like(values)
        sizes[:, :width] = np.maximum(usual[0] - values[:, :width], values[:, :width] - usual[1])
        for place, (low, high) in effect.limits.items():
            sizes[:, place] = np.maximum(low - values[:, place], values[:, place] - high)
        sizes[:, effect.is_gone] = -np.inf
        return (sizes if allowed is None else sizes - allowed[:, None]).max(axis=0)

    def _row(self, effect: LodfColumn, limit: int) -> LodfRow:
        count, weights = len(self._whole.branches), {}
        if limit < self._usual.shape[2]:
            weights[limit] = effect.own.get(limit, 1.0)
        for cause, factor in zip(effect.causes.tolist(), effect.factors[limit].tolist(), strict=True):
            weights[cause] = weights.get(cause, 0.0) + factor
        kept = {place: weight for place, weight in weights.items() if abs(weight) > NEGLIGIBLE}
        return LodfRow(
            effect.outage,
            limit,
            flows=tuple((place, weight) for place, weight in kept.items() if place < count),
            outputs=tuple((place - count, weight) for place, weight in kept.items() if place >= count),
            limits=effect.limits[limit] if limit in effect.limits else self._usual[:, :, limit],
            committable=limit - count if limit - count in self._whole.committable else None,
        )

    def _each(self, chosen: Sequence[int]) -> Iterator[LodfColumn]:
        single = [n for n in chosen if n not in self._effects and self._outages[n].is_single_branch]
        others = sorted(set(chosen) - set(single))
        for first in range(0, len(single), AT_A_TIME):
            numbers = single[first : first + AT_A_TIME]
            branches = [min(self._outages[n].branches) for n in numbers]
            flows, outputs, _ = self._intact.changes(self._intact.incidence[branches].T.toarray())
            factors, other_ways = np.vstack([flows, outputs]).T.copy(), 1 - flows[branches, range(len(branches))]
            for n, k, own, share in zip(numbers, branches, factors, other_ways.tolist(), strict=True):
                if abs(share) < SPLITS:
                    others.append(n)
                else:
                    lost = np.array([k])
                    yield LodfColumn(n, lost, own[:, None] / share, own={}, limits={}, is_gone=lost)
        for n in others:
            if n not in self._effects:
                self._effects[n] = self._worked_out(n)
            yield self._effects[n]

    def _worked_out(self, n: int) -> LodfColumn:
        whole, outage = self._whole, self._outages[n]
        rest, count, width = self._after(outage), len(whole.branches), self._usual.shape[2]
        if not rest.generators:
            self.without_units.add(n)
            return LodfColumn(n, np.empty(0, dtype=np.intp), np.zeros((width, 0)), {}, {}, is_gone=np.arange(width))
        answering = Ptdf(rest, self._cover)
        branches, units = survivors(whole, rest, "branches"), survivors(whole, rest, "generators")
        places = np.append(branches, count + units)
        own = {k: 1 - 1 / whole.branches[k].circuits for k in outage.circuits if k in branches}
        lost = [*((k, 1.0) for k in outage.branches), *((k, 1 / whole.branches[k].circuits) for k in outage.circuits)]
        injected = np.zeros((len(rest.buses) + 1, len(lost) + len(outage.units)))  # the last row: any bus gone
        for column, (k, share) in enumerate(lost):
            injected[rest.position.get(whole.branches[k].from_bus, -1), column] += share
            injected[rest.position.get(whole.branches[k].to_bus, -1), column] -= share
        for column, g in enumerate(outage.units, start=len(lost)):
            injected[rest.position.get(whole.generators[g].bus, -1), column] = -1.0
        flows, outputs, short = answering.changes(injected[:-1])
        stores = [g for g, unit in enumerate(rest.generators) if unit.stores and abs(outputs[g]).max() > NEGLIGIBLE]
        must_be_zero = np.vstack([short, outputs[stores]])  # no store covers an outage
        factors = np.zeros((width + len(must_be_zero), injected.shape[1]))
        factors[places], factors[width:] = np.vstack([flows, outputs]), must_be_zero
        limits = {place: np.zeros((2, whole.periods)) for place in range(width, len(factors))}
        if own:
            by_value = self._limits(answering)
            limits |= {k: by_value[:, :, branches.tolist().index(k)] for k in own}
        causes = np.array([*(k for k, _ in lost), *(count + g for g in outage.units)], dtype=np.intp)
        return LodfColumn(n, causes, factors, own=own, limits=limits, is_gone=np.setdiff1d(np.arange(width), places))
