"""Warnings and notes about a valid study: data that is missing, and data that has no effect."""

from collections.abc import Iterator
from math import inf

from opfstudy.errors import enumerated
from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.methods.security.set_points import as_saved
from opfstudy.scenarios.base import Scenario
from opfstudy.study.slacks import assumed_slacks


def with_remarks(network: Network, scenario: Scenario) -> Network:
    at_set_points = scenario.runs_at_set_points and network.formulation != "balance"
    for warning in (
        *_missing_curves(network, scenario),
        *_missing_ratings(network),
        *_missing_minimums(network, scenario),
        *scenario.warnings(network),
        *(_missing_set_points(network) if at_set_points else _unused_references(network)),
        *(assumed_slacks(network) if at_set_points else _unheld_targets(network, scenario)),
    ):
        network = network.warned(warning)
    for note in (
        *_missing_voltage_limits(network),
        *_constant_generation(network),
        *scenario.notes(network),
    ):
        network = network.noted(note)
    return network


def _missing_curves(network: Network, scenario: Scenario) -> Iterator[str]:
    """Warn of units with no cost or emission curve, since they look better than all that have one."""
    units = zip(network.generators, network.unit_curves, strict=True)
    dispatchable = [(unit, curves) for unit, curves in units if unit.p.low < unit.p.high and not unit.stores]
    free = [unit for unit, curves in dispatchable if not curves.has("cost")]
    if free and "cost" in scenario.quantities and network.priced:
        yield f"No cost is given for {enumerated(free)}: that output is free. If so, give it a cost of 0."
    weighed = {*scenario.quantities, *(limit.quantity for limit in EmissionLimits.of(network).limits)}
    clean = [unit for unit, curves in dispatchable if unit.p.high > 0 and not curves.pollutants]
    if clean and weighed & {"emission", *network.pollutants}:
        yield f"No emission is given for {enumerated(clean)}: that output is clean. If so, give it a curve of 0."


def _missing_minimums(network: Network, scenario: Scenario) -> Iterator[str]:
    machines = (unit for unit in network.generators if unit.slack is False and not (unit.stores or unit.exchange))
    if scenario.optimises and (unlimited := [unit.id for unit in machines if unit.p.low == -inf and unit.p.high > 0]):
        yield f"With no least output, these units may also consume any power: {enumerated(unlimited)}."


def _constant_generation(network: Network) -> Iterator[str]:
    fixed = sum(bus.injection.real for bus in network.buses if not bus.injection_schedule) * network.base_mva
    if network.periods > 1 and fixed > 1e-6:
        yield f"{fixed:.4g} MW of fixed generation is the same in every period. A series that names an sgen varies it."


def _missing_ratings(network: Network) -> Iterator[str]:
    unused = [branch.id for branch in network.branches if branch.unused_rating]
    remedy = "Give them a row under 'limits.branches', or give lines and transformers max_loading_percent."
    if any((branch.emergency or branch.ratings).tightest < inf for branch in network.branches):
        if unused:
            yield f"Rated but not limited, so they may be overloaded: {enumerated(unused)}. {remedy}"
    elif unused:
        yield f"No branch has a limit, so any may be overloaded: a rating such as max_i_ka is none by itself. {remedy}"


def _missing_set_points(network: Network) -> Iterator[str]:
    units = [unit for unit in network.generators if not unit.slack]
    if len(units) > 1 and not any(unit.set_point for unit in network.generators):
        yield "No unit has a set point, so the slack gives all the power. Give the units 'set_point'."
    saved = as_saved(network)
    pairs = enumerate(zip(network.generators, saved.generators, strict=True))
    unset = [
        unit.id
        for g, (unit, saved_unit) in pairs
        if unit.regulating != saved_unit.regulating and g not in saved.slack_units
    ]
    if unset and network.formulation == "ac":
        yield f"With no 'set_point.vm_pu', these units give no reactive power in a power flow: {enumerated(unset)}."
    if network.formulation == "ac":
        yield from _idle_converters(network)
    if stores := [unit.id for unit in network.generators if unit.stores]:
        yield f"In a power flow, a store keeps its set point, whatever energy that takes: {enumerated(stores)}."


def _idle_converters(network: Network) -> Iterator[str]:
    idle = [
        (line.id, q)
        for line in DcLines.of(network).lines
        for q, target in zip((line.q_from, line.q_to), line.targets, strict=True)
        if q.low < q.high and not target
    ]
    if idle:
        lines = enumerated(dict.fromkeys(name for name, _ in idle))
        yield f"In a power flow, converters with no set voltage give no reactive power, and hold no voltage: {lines}."
    if forced := dict.fromkeys(name for name, q in idle if q.low * q.high > 0):
        yield f"A converter whose reactive range excludes zero stands at its nearer end: {enumerated(forced)}."


def _unheld_targets(network: Network, scenario: Scenario) -> Iterator[str]:
    """The set voltages belong to the case's own point. A flow from any other point keeps what that point has."""
    if network.formulation != "ac" or not scenario.runs_flows_from_a_dispatch:
        return
    where = "In a flow that is not at the case's own set points,"
    if remote := [unit.id for unit in network.generators if unit.holds_remote_bus]:
        yield f"{where} these units hold their own bus, and not their regulated one: {enumerated(remote)}."
    if converters := network.converters:
        yield f"{where} these converters keep their reactive power, and hold no voltage: {enumerated(converters)}."


def _unused_references(network: Network) -> Iterator[str]:
    if network.formulation != "balance" and not network.areas and network.references == "island":
        held = network.reference_angles
        if free := [bus.id for i, bus in enumerate(network.buses) if bus.reference is not None and i not in held]:
            yield f"An island holds only its first reference angle, so the angle of bus {enumerated(free)} is free."


def _missing_voltage_limits(network: Network) -> Iterator[str]:
    bands = zip(network.buses, network.limits["vm"].T.tolist(), strict=True)
    if unlimited := [bus.id for bus, band in bands if bus.numbers and band == [0.0, 2.0]]:
        yield f"With no voltage limits, bus {enumerated(unlimited)} may lie between 0 and 2 pu; set limits.voltage_pu."
