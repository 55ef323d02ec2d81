"""PTDFs and LODFs: the DC flows and outputs after an outage, as linear functions of those before it.

The outage of a branch or a unit acts as a change of injections, to which the other branches and the slack, single or
distributed, respond by the power transfer distribution factors (PTDFs). For a single branch that response is a column
of line outage distribution factors (LODFs; MATPOWER manual, section 4.4), and all those come from one factorisation.
Any other outage takes the PTDFs of its own post-outage network.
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
from opfstudy.grid.jacobian import SPARSE
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, survivors
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.response import Cover, participation
from opfstudy.grid.running import while_running

ISLANDING_SHARE = 1e-5
"""If less than this share of a transfer between a branch's ends takes parallel paths, its LODFs are ill-conditioned."""

VIOLATED = TOLERANCE / 4
NEGLIGIBLE = 1e-12
BATCH_SIZE = 256  # outages

WeightedTerms = tuple[tuple[int, float], ...]


class LodfRow(NamedTuple):
    """One post-contingency limit: a range on a weighted sum of the base-case flows and outputs."""

    outage: int  # its place in the list
    limit: int  # an index into the branches, followed by the units and then by the islands
    flows: WeightedTerms
    outputs: WeightedTerms
    limits: Array  # by end and period
    committable: int | None = None  # the position of a unit whose limits these are while it is on; else they are zero

    def value(self, flows: Array, outputs: Array) -> Array:
        """By period."""
        terms = [weight * flows[:, k] for k, weight in self.flows] + [
            weight * outputs[:, g] for g, weight in self.outputs
        ]
        return sum(terms, np.zeros(len(flows)))


class Ptdf:
    """Power transfer distribution factors: how flows and outputs respond to a change of injections."""

    def __init__(self, network: Network, cover: Cover) -> None:
        self.network, size, count = network, len(network.buses), len(network.branches)
        self.susceptances = np.array([1 / (branch.impedance.imag * branch.ratio) for branch in network.branches])
        places = np.tile(np.arange(count), 2), np.append(network.from_buses, network.to_buses)
        self.incidence = csr_array((np.repeat([1.0, -1.0], count), places), shape=(count, size))
        self._to_flows = diags_array(self.susceptances, shape=(count, count)) @ self.incidence
        self._slack = network.slack_units
        self._participation = participation(network, cover) if cover == "capacity" else None
        island = network.island_of
        without_units = sorted(set(island.tolist()) - set(island[network.unit_buses].tolist()))
        self._slack_buses = np.append(
            network.unit_buses[self._slack], [np.argmax(island == n) for n in without_units]
        ).astype(np.intp)
        self._free = np.setdiff1d(np.arange(size), self._slack_buses)
        matrix = (self.incidence.T @ self._to_flows).tocsc()[self._free][:, self._free]
        self._factors = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", **SPARSE) if self._free.size else None

    def changes(self, injected: Array) -> tuple[Array, Array, Array]:
        """By column of `injected`: the changes of flows and outputs, and the imbalance of each island with no unit."""
        network, outputs = self.network, np.zeros((len(self.network.generators), injected.shape[1]))
        flows, slack_power = self._with_single_slack(injected)
        if self._participation is None:
            outputs[self._slack] = slack_power[: len(self._slack)]
            return flows, outputs, slack_power[len(self._slack) :]
        outputs = self._participation.T @ slack_power[: len(self._slack)]
        covered = injected.copy()
        np.add.at(covered, network.unit_buses, outputs)
        return self._with_single_slack(covered)[0], outputs, slack_power[len(self._slack) :]

    def _with_single_slack(self, injected: Array) -> tuple[Array, Array]:
        angles = np.zeros_like(injected)
        if self._factors:
            angles[self._free] = self._factors.solve(injected[self._free])
        flows = self._to_flows @ angles
        return flows, self.incidence[:, self._slack_buses].T @ flows - injected[self._slack_buses]

    def flow_limits(self) -> Array:
        """By end and branch. A limit on the angle across a branch is one on its flow."""
        branches = self.network.branches
        shifts = [branch.shift for branch in branches]
        by_angle = np.sort((ends(branch.angle for branch in branches) - shifts) * self.susceptances, axis=0)
        rating = np.array([branch.max_active for branch in branches])
        return np.array([np.maximum(by_angle[0], -rating), np.minimum(by_angle[1], rating)])


class LodfColumn(NamedTuple):
    """One outage's distribution factors on every limited value: the flows, the outputs, and what must stay zero."""

    outage: int
    causes: Indices  # the places of the flows and outputs that are lost
    factors: Array  # by value and cause
    own: dict[int, float]  # the weight of a value's own base-case value, where that is not 1
    limits: dict[int, Array]  # by end and period, where they are not the normal ones
    is_gone: Indices  # the values that have no limit any more


class OutageFactors:
    def __init__(
        self, intact: Network, outages: Sequence[Outage], after: Callable[[Outage], Network], cover: Cover
    ) -> None:
        """`after` gives the network that an outage leaves, with the limits that then hold."""
        self._intact, self._outages, self._after, self._cover = intact, outages, after, cover
        self._ptdf = Ptdf(after(Outage("")), cover)
        self._normal_limits = self._limits(self._ptdf)
        self._general_columns: dict[
            int, LodfColumn
        ] = {}  # of the outages that are no single branch, or that split the network
        self.without_units: set[int] = set()  # the outages that leave no unit at all

    def _limits(self, ptdf: Ptdf) -> Array:
        """By end, period and value: first the flows, and then the outputs."""
        network = ptdf.network
        flows = np.broadcast_to(ptdf.flow_limits()[:, None], (2, network.periods, len(network.branches)))
        return np.concatenate([flows, network.ranges_when_on], axis=2)

    def broken(self, point: Point, chosen: Sequence[int], allowed: dict[int, Array]) -> list[LodfRow]:
        """For each violated limit, its row for the worst outage. `allowed` has the violation accepted, by period."""
        before = np.hstack([branch_flows(self._intact, point)[0][0].real, point.p])
        count, normal_limits = len(self._intact.branches), self._normal_limits.copy()
        normal_limits[:, :, count:] = while_running(normal_limits[:, :, count:], self._intact, point)
        worst: dict[int, tuple[float, LodfColumn]] = {}
        for lodf in self._columns(chosen):
            violations = self._violations(lodf, before, normal_limits, allowed.get(lodf.outage))
            for limit in np.flatnonzero(violations > VIOLATED).tolist():
                if violations[limit] > worst.get(limit, (0.0,))[0]:
                    worst[limit] = float(violations[limit]), lodf
        return [self._row(lodf, limit) for limit, (_, lodf) in worst.items()]

    def _violations(self, lodf: LodfColumn, before: Array, normal_limits: Array, allowed: Array | None) -> Array:
        """By value, its violation in the worst period."""
        width = before.shape[1]
        values = before[:, lodf.causes] @ lodf.factors.T
        values[:, :width] += before
        for place, share in lodf.own.items():
            values[:, place] += (share - 1) * before[:, place]
        violations = np.zeros_like(values)
        violations[:, :width] = np.maximum(normal_limits[0] - values[:, :width], values[:, :width] - normal_limits[1])
        for place, (low, high) in lodf.limits.items():
            violations[:, place] = np.maximum(low - values[:, place], values[:, place] - high)
        violations[:, lodf.is_gone] = -np.inf
        return (violations if allowed is None else violations - allowed[:, None]).max(axis=0)

    def _row(self, lodf: LodfColumn, limit: int) -> LodfRow:
        count, weights = len(self._intact.branches), {}
        if limit < self._normal_limits.shape[2]:
            weights[limit] = lodf.own.get(limit, 1.0)
        for cause, factor in zip(lodf.causes.tolist(), lodf.factors[limit].tolist(), strict=True):
            weights[cause] = weights.get(cause, 0.0) + factor
        kept = {place: weight for place, weight in weights.items() if abs(weight) > NEGLIGIBLE}
        return LodfRow(
            lodf.outage,
            limit,
            flows=tuple((place, weight) for place, weight in kept.items() if place < count),
            outputs=tuple((place - count, weight) for place, weight in kept.items() if place >= count),
            limits=lodf.limits[limit] if limit in lodf.limits else self._normal_limits[:, :, limit],
            committable=limit - count if limit - count in self._intact.committable else None,
        )

    def _columns(self, chosen: Sequence[int]) -> Iterator[LodfColumn]:
        single = [n for n in chosen if n not in self._general_columns and self._outages[n].is_single_branch]
        others = sorted(set(chosen) - set(single))
        for first in range(0, len(single), BATCH_SIZE):
            numbers = single[first : first + BATCH_SIZE]
            branches = [min(self._outages[n].branches) for n in numbers]
            flows, outputs, _ = self._ptdf.changes(self._ptdf.incidence[branches].T.toarray())
            factors, parallel_shares = np.vstack([flows, outputs]).T.copy(), 1 - flows[branches, range(len(branches))]
            for n, k, own, share in zip(numbers, branches, factors, parallel_shares.tolist(), strict=True):
                if abs(share) < ISLANDING_SHARE:
                    others.append(n)
                else:
                    lost = np.array([k])
                    yield LodfColumn(n, lost, own[:, None] / share, own={}, limits={}, is_gone=lost)
        for n in others:
            if n not in self._general_columns:
                self._general_columns[n] = self._general_column(n)
            yield self._general_columns[n]

    def _general_column(self, n: int) -> LodfColumn:
        intact, outage = self._intact, self._outages[n]
        post_outage, count, width = self._after(outage), len(intact.branches), self._normal_limits.shape[2]
        if not post_outage.generators:
            self.without_units.add(n)
            return LodfColumn(n, np.empty(0, dtype=np.intp), np.zeros((width, 0)), {}, {}, is_gone=np.arange(width))
        ptdf = Ptdf(post_outage, self._cover)
        branches, units = survivors(intact, post_outage, "branches"), survivors(intact, post_outage, "generators")
        places = np.append(branches, count + units)
        own = {k: 1 - 1 / intact.branches[k].circuits for k in outage.circuits if k in branches}
        lost = [*((k, 1.0) for k in outage.branches), *((k, 1 / intact.branches[k].circuits) for k in outage.circuits)]
        injected = np.zeros((len(post_outage.buses) + 1, len(lost) + len(outage.units)))  # the last row: any bus gone
        for column, (k, share) in enumerate(lost):
            injected[post_outage.position.get(intact.branches[k].from_bus, -1), column] += share
            injected[post_outage.position.get(intact.branches[k].to_bus, -1), column] -= share
        for column, g in enumerate(outage.units, start=len(lost)):
            injected[post_outage.position.get(intact.generators[g].bus, -1), column] = -1.0
        flows, outputs, imbalance = ptdf.changes(injected[:-1])
        stores = [
            g for g, unit in enumerate(post_outage.generators) if unit.stores and abs(outputs[g]).max() > NEGLIGIBLE
        ]
        must_be_zero = np.vstack([imbalance, outputs[stores]])  # no store covers an outage
        factors = np.zeros((width + len(must_be_zero), injected.shape[1]))
        factors[places], factors[width:] = np.vstack([flows, outputs]), must_be_zero
        limits = {place: np.zeros((2, intact.periods)) for place in range(width, len(factors))}
        if own:
            by_value = self._limits(ptdf)
            limits |= {k: by_value[:, :, branches.tolist().index(k)] for k in own}
        causes = np.array([*(k for k, _ in lost), *(count + g for g in outage.units)], dtype=np.intp)
        return LodfColumn(n, causes, factors, own=own, limits=limits, is_gone=np.setdiff1d(np.arange(width), places))
