"""What the relaxation makes of each feature. One that is not in `STATEMENTS` is refused.

A statement may allow more than its feature does, but never less. It returns the names of what it has relaxed.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from opfstudy.features.availability.data import Availability
from opfstudy.features.capability_curves.data import Capability, CapabilityCurves
from opfstudy.features.dc_lines.data import PARTS, DcLines
from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.features.interfaces.data import Interfaces
from opfstudy.features.prices.data import UnitPrices
from opfstudy.features.ramps.data import Ramps
from opfstudy.features.reserves.data import Reserves
from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.storage.data import Storage
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.feature import Feature
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import ends
from opfstudy.grid.totals import magnitude
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Period

Periods = Sequence[Period]


def _in_the_units_data(feature: Feature, periods: Periods, network: Network) -> list[str]:
    """It changes only the units' limits or prices, which every period reads from the network."""
    return []


def _without_choices(feature: Feature, periods: Periods, network: Network) -> list[str]:
    """Each period allows all that lies between the segments or steps."""
    return [feature.title]


def _ramps(ramps: Ramps, periods: Periods, network: Network) -> list[str]:
    program, by_unit = periods[0].program, ramps.at(network)
    first_outputs = network.unit_schedule.first_outputs
    least, most = ends(first_outputs.values())
    program.between(least, periods[0].p[list(first_outputs)], most)
    fall, rise = ramps.changes(network)
    for before, period in pairwise(periods):
        program.between(fall[period.row], (period.p - before.p)[list(by_unit)], rise[period.row])
    return []


def _reserves(reserves: Reserves, periods: Periods, network: Network) -> list[str]:
    spinning = reserves.spinning(network)
    for period in periods:
        outputs = Affine.stacked([period.p[units].total() for units in spinning.holders])
        period.program.at_most(outputs, spinning.capacity[period.row] - spinning.least[period.row])
    return []


def _emission_limits(feature: EmissionLimits, periods: Periods, network: Network) -> list[str]:
    """Each row is divided by its limit, so that tons and kilograms solve alike."""
    for period, by_limit in zip(periods, feature.most(network), strict=True):
        for limit, most in zip(feature.limits, by_limit, strict=True):
            if most < inf:
                emitted = period.rates(limit.quantity)[network.units_in(limit.buses)].total()
                period.program.at_most((emitted - most) * (1 / magnitude(most)), 0.0)
    return []


def _interfaces(interfaces: Interfaces, periods: Periods, network: Network) -> list[str]:
    """The relaxation has no angles, so it drops an interface that counts one."""
    dropped = []
    for interface in interfaces.interfaces:
        terms = list(interface.located(network))
        if any(term.kind == "angle" for term, _ in terms):
            dropped.append(f"the {interface}")
            continue
        for period in periods:
            values = {"from": period.at_from.real, "to": period.at_to.real, "output": period.p}
            weighted = Affine.stacked([term.weight * values[term.kind][[position]] for term, position in terms])
            period.program.between(interface.limits.low, weighted.total(), interface.limits.high)
    return dropped


def _capability_curves(curves: CapabilityCurves, periods: Periods, network: Network) -> list[str]:
    by_unit = curves.at(network)
    for period in periods:
        for g, own in by_unit.items():
            if network.absent[period.row, g]:
                continue
            for line in own.lines:
                period.program.at_most(line.per_p * period.p[[g]] + line.per_q * period.q[[g]], line.most)
            if own.curve:
                _limit_machine(period, g, own.curve)
    return ["the field limits of capability curves"] if any(own.curve for own in by_unit.values()) else []


def _limit_machine(period: Period, g: int, curve: Capability) -> None:
    """Within the armature's circle, the field allows most at the lowest voltage. So it is taken at that voltage."""
    network, program, p, q = period.network, period.program, period.p[[g]], period.q[[g]]
    program.norm_at_most([p, q], most=Affine.constant(curve.rating))
    lowest_voltage = max(network.voltage_limits[0, period.row, network.unit_buses[g]], 0.0)
    centre, (rated_p, rated_q) = -(lowest_voltage**2) / curve.reactance, curve.rated
    program.norm_at_most([p, q - centre], most=Affine.constant(np.hypot(rated_p, rated_q - centre)))
    least_q = network.generators[g].q.low
    if slope := curve.underexcited_slope(least_q):
        program.at_most(p, slope * (q - least_q))


def _dc_lines(dc_lines: DcLines, periods: Periods, network: Network) -> list[str]:
    lines = dc_lines.lines
    loss, arrives = np.array([line.loss for line in lines]), np.array([1 - line.loss_share for line in lines])
    for period in periods:
        forward, backward, q_from, q_to = (period.parts[name] for name in PARTS)
        at_from, at_to = arrives * backward - forward, arrives * forward - backward - loss
        period.inject(at_from + 1j * q_from, [network.position[line.from_bus] for line in lines])
        period.inject(at_to + 1j * q_to, [network.position[line.to_bus] for line in lines])
        period.losses -= (at_from + at_to).total()
    _share_periods_between_ways(dc_lines, periods, network)
    return ["the rule that a DC line carries power one way at a time"] if dc_lines.opposed_flows(network) else []


def _storage(storage: Storage, periods: Periods, network: Network) -> list[str]:
    program, stores, hours = periods[0].program, storage.at(network), network.period_hours
    retained = np.array([store.retained(hours) for store in stores.values()])
    charge_efficiency = np.array([store.charge_efficiency for store in stores.values()])
    discharge_efficiency = np.array([store.discharge_efficiency for store in stores.values()])
    before = program.variables(*ends(store.start or store.energy for store in stores.values()))
    ends_as_it_began = [store.start is None for store in stores.values()]
    program.equal(before[ends_as_it_began], periods[-1].parts["stored"][ends_as_it_began])
    for period, inflow in zip(periods, storage.inflows(network), strict=True):
        charge, discharge, spill, stored = (period.parts[name] for name in ("charge", "discharge", "spill", "stored"))
        program.equal(period.p[list(stores)], discharge - charge)
        gain = charge_efficiency * charge - discharge * (1 / discharge_efficiency) + inflow - spill
        program.equal(stored, retained * before + hours * gain)
        before = stored
    _share_periods_between_ways(storage, periods, network)
    return ["the rule that a store does not charge and discharge at once"] if storage.opposed_flows(network) else []


def _share_periods_between_ways(feature: Feature, periods: Periods, network: Network) -> None:
    """Opposed flows may overlap, as far as their shares of their own limits add up to no more than one."""
    for pair in feature.opposed_flows(network):
        for period in periods:
            most = {
                way: network.feature_parts[way].limits[1, period.row, pair.place]
                for way in (pair.forward, pair.backward)
            }
            if all(0 < limit < inf for limit in most.values()):
                forward, backward = (period.parts[way][[pair.place]] * (1 / limit) for way, limit in most.items())
                period.program.at_most(forward + backward, 1.0)


STATEMENTS: dict[type[Feature], Callable[[Any, Periods, Network], list[str]]] = {
    Availability: _in_the_units_data,
    CapabilityCurves: _capability_curves,
    DcLines: _dc_lines,
    EmissionLimits: _emission_limits,
    Interfaces: _interfaces,
    Ramps: _ramps,
    Reserves: _reserves,
    SteppedControls: _without_choices,
    Storage: _storage,
    UnitPrices: _in_the_units_data,
    ZonesAndFuels: _without_choices,
}
