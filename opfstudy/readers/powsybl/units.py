"""The generators and static var compensators of a converted case, as units, and the choice of slacks."""

from cmath import phase
from dataclasses import replace
from math import isfinite, isnan

from opfstudy.grid.elements import Bus, Generator, Id
from opfstudy.grid.feature import VoltageTarget
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.powsybl.case import (
    BASE_MVA,
    Cells,
    ConvertedCase,
    given,
    label,
    name_of,
    own_id,
    power_range,
    target_kv,
    text,
)

_UCTE_DEFAULT_MW = 9999.0
_AGREEMENT = 0.01  # per unit, between a reactive set point and the solved state


def read_units(case: ConvertedCase) -> tuple[list[Generator], set[Id]]:
    """All the units, and the ids of those that are out of service."""
    units: list[Generator] = []
    off: set[Id] = set()
    shares = case.extension("coordinatedReactiveControl", "q_percent")
    for table, read in (("generators", unit_at), ("static_var_compensators", _compensator)):
        for row in sorted(case.rows(table), key=label):
            if not (bus := case.bus_beside(row)):
                continue
            units.append(replace(read(case, row, bus), q_share=shares.get(row["id"], 100.0) / 100 or 1.0))
            if not case.bus(row):
                off.add(units[-1].id)
    return units, off


def unit_at(case: ConvertedCase, row: Cells, bus: Bus) -> Generator:
    output, p = given(row, "target_p", 0.0) / BASE_MVA, power_range(row, "min_p", "max_p")
    if not isfinite(p.high) and not isfinite(p.low):
        case.remarks.note("The file gives it no active limits, so it keeps its set point: unit", label(row))
        p = Range.point(output)
    elif _UCTE_DEFAULT_MW in (-given(row, "min_p"), given(row, "max_p")):
        case.remarks.warn("An active limit is 9999 MW, or not given; for an optimisation give 'p_mw' to", own_id(row))
    q = power_range(row, "min_q", "max_q")
    if row.get("reactive_limits_kind") == "CURVE":
        q = power_range(row, "min_q_at_target_p", "max_q_at_target_p")
        remark = "The reactive limits are those of the capability curve at the saved output, and stay so, for unit"
        case.remarks.warn(remark, label(row))
    kind = text(row, "energy_source").lower().replace("other", "")
    set_q = given(row, "local_target_q", 0.0) / BASE_MVA
    unit = Generator(own_id(row), bus.id, p, q, set_point=output, set_q=set_q, name=name_of(row), kind=kind)
    return _with_voltage(case, row, unit, bus)


def _compensator(case: ConvertedCase, row: Cells, bus: Bus) -> Generator:
    squared_kv = ((abs(bus.saved_voltage) or 1.0) * bus.base_kv) ** 2
    q = power_range(row, "b_min", "b_max").times(squared_kv)
    case.remarks.note("A static var compensator is a unit, with its limits at the saved voltage:", label(row))
    if given(row, "slope", 0.0) and row["regulating"]:
        case.remarks.warn("The slope is left out of the static var compensator", label(row))
    holds_q = row["regulating"] and row["regulation_mode"] == "REACTIVE_POWER"
    drawn = given(row, "local_target_q", 0.0)
    set_q = -(given(row, "regulation_value", drawn) if holds_q else drawn) / BASE_MVA
    unit = Generator(own_id(row), bus.id, Range.point(0.0), q, set_q=set_q, name=name_of(row), kind="svc")
    return _with_voltage(case, row | {"regulating": row["regulating"] and not holds_q}, unit, bus)


def _with_voltage(case: ConvertedCase, row: Cells, unit: Generator, bus: Bus) -> Generator:
    if not row["regulating"]:
        solved = -given(row, "q") / BASE_MVA
        if not isnan(solved) and abs(solved - unit.set_q) > _AGREEMENT and case.bus(row):
            powers = f"{unit.set_q * BASE_MVA + 0:.1f} against {solved * BASE_MVA:.1f} Mvar"
            remark = "The reactive set point (SSH) is taken, though the solved state (SV) has another, for unit"
            case.remarks.warn(remark, f"{label(row)} ({powers})")
        return replace(unit, regulating=False)
    if not (target := voltage_target(case, row, bus)):
        return replace(unit, regulating=False)
    return replace(unit, set_voltage=target.set_voltage, regulated_bus=target.regulated_bus)


def voltage_target(case: ConvertedCase, row: Cells, bus: Bus) -> VoltageTarget | None:
    """Of a unit or a converter that regulates."""
    target: Bus | None = bus
    if text(row, "regulated_element_id") not in ("", row["id"]):
        target = case.node(row["regulated_bus_breaker_bus_id"]) or case.node(row["regulated_bus_id"])
    if row["regulation_mode"] != "VOLTAGE" or not target:
        case.remarks.warn("It regulates no voltage of a bus in service, so it keeps its reactive power:", label(row))
        return None
    if not 0.5 < (voltage := target_kv(row) / target.base_kv) < 1.5:
        case.remarks.warn("Its target is far from the base voltage, so it keeps its reactive power:", label(row))
        return None
    return VoltageTarget(voltage, None if target.id == bus.id else target.id)


def with_slacks(case: ConvertedCase, network: Network) -> Network:
    """Each island takes the unit that the file names, or one at the bus that it names, or else its largest unit."""
    ranks = dict.fromkeys(case.extension("slackTerminal", "element_id").values(), 0.0)
    ranks |= {unit: rank for unit, rank in case.extension("referencePriorities", "priority").items() if rank > 0}
    ranks = {" ".join(unit.split()): rank for unit, rank in ranks.items()}
    nodes = case.facts.values["TopologicalIsland.AngleRefTopologicalNode"].values()
    references = {bus.id for node in nodes if (bus := case.node(node))}

    def priority(g: int) -> tuple[object, ...]:
        unit = network.generators[g]
        named = (unit.id not in ranks, ranks.get(str(unit.id), 0), unit.bus not in references)
        return (unit.kind == "svc", *named, not unit.regulating, -unit.p.high, -unit.set_point)

    units, buses, chosen = list(network.generators), list(network.buses), set()
    for g in sorted(range(len(units)), key=priority):
        unit, i = units[g], network.unit_buses[g]
        is_named = unit.id in ranks or unit.bus in references
        if network.island_of[i] in chosen or not (is_named or unit.p.high > 0):
            if ranks.get(str(unit.id)) == 0:
                case.remarks.warn("An island has one slack, so this further one keeps its set point: unit", unit.id)
            continue
        chosen.add(network.island_of[i])
        if not is_named:
            case.remarks.note("The file names no slack, so it is the largest unit:", unit.name or unit.id)
        buses[i] = replace(buses[i], reference=phase(buses[i].saved_voltage))
        units[g] = replace(unit, slack=True)
        if not unit.regulating:
            case.remarks.warn("A slack holds its saved voltage, or 1 pu, though it does not regulate:", unit.id)
            units[g] = replace(units[g], regulating=True, set_voltage=abs(buses[i].saved_voltage) or 1.0)
    return replace(network, buses=tuple(buses), generators=tuple(units))
