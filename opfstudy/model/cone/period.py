"""The relaxed network of one period: its flows, its balances and its limits."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.flows import zip_parts
from opfstudy.grid.network import Feature, Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.pairs import Pairs
from opfstudy.model.cone.program import ConeProgram
from opfstudy.model.cone.rates import UnitCurve, curve_values
from opfstudy.model.quantities import relaxation_of


class Period:
    """One period of the SOC relaxation. Features may inject power into it, until its buses are balanced."""

    def __init__(
        self,
        program: ConeProgram,
        problem: Problem,
        row: int,
        *,
        pairs: Pairs,
        curves: Mapping[str, Sequence[UnitCurve]],
    ) -> None:
        self.program, self.network, self.row = program, problem.network, row
        self._curves = curves
        self._rates: dict[str, Affine] = {}
        self.penalties: list[Affine] = []  # money per hour that is no unit's cost
        self._surplus = Affine.constant(-self.network.net_demand[row])
        self.feature_variables = {
            name: program.variables(*problem.limits[name][:, row]) for name in self.network.variable_groups
        }
        self.p = program.variables(*self._output_limits(problem))
        self.q = program.variables(*problem.limits["q"][:, row])
        self.products = pairs.add_to(program)
        self.largest_currents = self._largest_currents(problem)
        self.series_flows = self._series_flows()
        self.at_from, self.at_to = self._with_charging(*self.series_flows)
        self.losses = (self.at_from + self.at_to).real.total()
        self._add_units()
        self._add_shunts()
        self._add_zip_loads()
        self._limit_branches()

    def inject(self, power: Affine, buses: ArrayLike) -> None:
        self._surplus += power.summed(buses, len(self.network.buses))

    def balance_buses(self) -> None:
        self.inject(-self.at_from, self.network.from_buses)
        self.inject(-self.at_to, self.network.to_buses)
        self.program.equal(self._surplus.real, 0.0)
        self.program.equal(self._surplus.imag, 0.0)

    def rates(self, quantity: str) -> Affine:
        """A quantity's hourly rate by unit; losses are one rate. Written when first asked for."""
        if quantity not in self._rates:
            relaxation = relaxation_of(quantity) if quantity in QUANTITIES else None
            self._rates[quantity] = relaxation(self) if relaxation else self._from_curves(quantity)
        return self._rates[quantity]

    def _from_curves(self, quantity: str) -> Affine:
        curves = [curve for curve in self._curves[quantity] if not self.network.absent[self.row, curve.unit]]
        count = len(self.p)
        places = [curve.unit if curve.variable == "p" else count + curve.unit for curve in curves]
        values = curve_values(self.program, curves, Affine.stacked([self.p, self.q])[places])
        prices = np.zeros(count)
        if quantity == "cost":
            for g, by_period in self.network.added_prices.items():
                prices[g] = by_period[self.row]
        return values.summed([curve.unit for curve in curves], count) + prices * self.p

    def _output_limits(self, problem: Problem) -> Array:
        """A unit with several segments may run anywhere from its lowest to its highest."""
        limits = problem.limits["p"][:, self.row].copy()
        for g in np.flatnonzero(self.network.has_segments & ~self.network.absent[self.row]).tolist():
            ranges = self.network.unit_curves[g].ranges
            limits[:, g] = max(limits[0, g], ranges.min()), min(limits[1, g], ranges.max())
        return limits

    def _largest_currents(self, problem: Problem) -> Array:
        """By branch, the most that any voltages can drive through its series impedance."""
        impedances = self.network.branch_table.column("impedance", complex)
        if COMPENSATION in problem.limits:
            impedances = impedances - 1j * impedances.imag * problem.limits[COMPENSATION][1, self.row]
        return np.asarray(self._largest_drops / abs(impedances))

    @property
    def _largest_drops(self) -> Array:
        """By branch, the sum of the highest voltages at the ends of its pi section."""
        network, highest = self.network, self.network.voltage_limits[1, self.row]
        return np.asarray(highest[network.from_buses] / network.limits["ratio"][0] + highest[network.to_buses])

    def _series_flows(self) -> tuple[Affine, Affine]:
        """What enters each end of a series admittance y: S = y* (w - W). A feature relaxes one that can change."""
        products, series = self.products, 1 / self.network.branch_table.column("impedance", complex).conj()
        flows = [series * (products.at_from - products.across), series * (products.at_to - products.across.conj())]
        if group := self.network.variable_groups.get(COMPENSATION):
            is_free = np.asarray(group.limits[:, self.row].any(axis=0))
            most = (self._largest_drops * self.largest_currents)[is_free]
            for end, flow in enumerate(flows):
                free = self.program.helpers(-most, most) + 1j * self.program.helpers(-most, most)
                flows[end] = flow * ~is_free + free.summed(np.flatnonzero(is_free), len(is_free))
        return flows[0], flows[1]

    def _with_charging(self, at_from: Affine, at_to: Affine) -> tuple[Affine, Affine]:
        charging_from, charging_to = self.network.branch_table.ends("charging", complex).conj()
        return at_from + charging_from * self.products.at_from, at_to + charging_to * self.products.at_to

    def _add_units(self) -> None:
        self.inject(self.p + 1j * self.q, self.network.unit_buses)
        q_per_p = self.network.unit_table.column("q_per_p")  # None is NaN there
        has_fixed_power_factor = ~np.isnan(q_per_p)
        self.program.equal(
            self.q[has_fixed_power_factor], q_per_p[has_fixed_power_factor] * self.p[has_fixed_power_factor]
        )

    def _add_shunts(self) -> None:
        """A controlled shunt gives anything between its least and its most susceptance times w."""
        network, w = self.network, self.products.at_buses
        self.inject(-network.bus_table.column("shunt", complex).conj() * w, np.arange(len(w)))

        injecting = [i for i, bus in enumerate(network.buses) if bus.susceptance and bus.injecting]
        self.inject(1j * self.program.variables(*network.limits["susceptance"][:, injecting]), injecting)

        controlled = [i for i, bus in enumerate(network.buses) if bus.susceptance and not bus.injecting]
        b_min, b_max = network.limits["susceptance"][:, controlled]
        highest_w = network.voltage_limits[1, self.row, controlled] ** 2
        largest = np.maximum(-b_min, b_max) * highest_w
        injected = self.program.helpers(-largest, largest)
        self.program.at_least(injected, b_min * w[controlled])
        self.program.at_most(injected, b_max * w[controlled])
        self.inject(1j * injected, controlled)

    def _add_zip_loads(self) -> None:
        """A load of constant current follows |V|, which lies below the root of w and above its chord."""
        if (parts := zip_parts(self.network, self.network.demand[[self.row]])) is None:
            return
        (impedance, current), w = parts[:, 0], self.products.at_buses
        self.inject(-impedance * (w - 1.0), np.arange(len(w)))
        buses = np.flatnonzero(current)
        low, high = self.network.voltage_limits[:, self.row, buses].clip(min=0)
        magnitudes = self.program.helpers(low, high)
        self.program.squares_at_most([magnitudes], w[buses], Affine.constant(np.ones(len(buses))))
        self.program.at_least(magnitudes, (w[buses] + low * high) * (1 / (low + high)))
        self.inject(-current[buses] * (magnitudes - 1.0), buses)

    def _limit_branches(self) -> None:
        """At both ends: |p| ≤ P, p² + q² ≤ S², and p² + q² ≤ I² w."""
        network, program, branches = self.network, self.program, self.network.branch_table
        active, apparent = branches.column("max_active"), branches.column("max_apparent")
        program.at_most((self.at_from + self.at_to).real, branches.column("max_loss"))
        ends = zip(
            (self.at_from, self.at_to),
            (network.from_buses, network.to_buses),
            branches.ends("max_current"),
            strict=True,
        )
        for power, buses, current in ends:
            program.between(-active, power.real, active)
            rated = apparent < inf
            program.norm_at_most([power[rated].real, power[rated].imag], most=Affine.constant(apparent[rated]))
            rated = current < inf
            w, rating = self.products.at_buses[buses[rated]], current[rated]
            program.squares_at_most([power[rated].real, power[rated].imag], rating * w, Affine.constant(rating))


Periods = Sequence[Period]


def in_the_units_data(feature: Feature, periods: Periods, network: Network) -> list[str]:
    """For a feature that changes only the units' limits or prices, which every period reads from the network."""
    return []


def without_choices(feature: Feature, periods: Periods, network: Network) -> list[str]:
    """For segments or steps: each period allows all that lies between them."""
    return [feature.title]


def share_periods_between_directions(feature: Feature, periods: Periods, network: Network) -> None:
    """The convex hull of each exclusive pair: forward / its maximum + backward / its maximum ≤ 1."""
    for pair in feature.exclusive_pairs(network):
        for period in periods:
            maxima = {
                direction: network.variable_groups[direction].limits[1, period.row, pair.place]
                for direction in (pair.forward, pair.backward)
            }
            if all(0 < limit < inf for limit in maxima.values()):
                forward, backward = (
                    period.feature_variables[direction][[pair.place]] * (1 / limit)
                    for direction, limit in maxima.items()
                )
                period.program.at_most(forward + backward, 1.0)
