"""The machines of a PSS/E case, as units."""

from dataclasses import replace
from math import acos, copysign, tan

from opfstudy.grid.elements import Generator, Id
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.psse.case import LOAD_BUS, SWING_BUS, RawCase
from opfstudy.readers.psse.records import RawRecord

NO_LIMIT = 9999.0  # PSS/E's default, in MW or Mvar
_LIMITS_BY_POWER_FACTOR, _FIXED_POWER_FACTOR, _INFEED = 2, 3, 4  # of WMOD


def read_machines(case: RawCase) -> tuple[list[Generator], set[Id]]:
    """All the units, and the ids of those that are out of service."""
    units, off = [], set()
    for record in case.file.records("generator"):
        bus = case.bus(record, "I")
        is_on = record.is_in_service and case.is_live(bus)
        unit = _in_its_mode(case, record, _unit(case, record, bus, is_on))
        if is_on:
            _warn_of_odd_data(case, record, unit, bus)
        else:
            off.add(unit.id)
        units.append(_with_voltage(case, record, unit, bus))
    return units, off


def _unit(case: RawCase, record: RawRecord, bus: int, is_on: bool) -> Generator:
    machine, bus_name = record.text("ID", "1"), case.buses[bus].text("NAME")
    name = case.own_id(f"G{bus}-{machine}")

    def limits(low_item: str, high_item: str) -> Range:
        low, high = record.number(low_item, -NO_LIMIT), record.number(high_item, NO_LIMIT)
        if low > high and is_on:
            case.warn(f"{low_item} is above {high_item}, and is lowered to it: unit", name)
        elif low > high:
            case.note(f"Out of service, with {low_item} above {high_item} and so lowered to it: unit", name)
        return Range(min(low, high) / case.base, high / case.base)

    return Generator(
        name,
        bus,
        p=limits("PB", "PT"),
        q=limits("QB", "QT"),
        set_point=record.number("PG", 0.0) / case.base,
        set_q=record.number("QG", 0.0) / case.base,
        name=f"{bus_name} {machine}" if bus_name else "",
        local_id=machine,
    )


def _in_its_mode(case: RawCase, record: RawRecord, unit: Generator) -> Generator:
    """Apply WMOD: the reactive output of a wind or solar machine may follow from its power factor, WPF."""
    mode = record.code("WMOD", range(5), default=0)
    if mode == _INFEED:
        case.warn("An infeed machine (WMOD 4) keeps its saved reactive output: unit", unit.id)
        return replace(unit, q=Range.point(unit.set_q))
    if mode not in (_LIMITS_BY_POWER_FACTOR, _FIXED_POWER_FACTOR):
        return unit
    if not 0 < abs(power_factor := case.or_default(record, "WPF", 1.0, f"unit {unit.id}")) <= 1:
        raise record.error(f"WPF should be a power factor, from -1 to 1 and not zero, and is {power_factor:g}")
    q_per_p = copysign(tan(acos(abs(power_factor))), power_factor)
    if mode == _FIXED_POWER_FACTOR:
        return replace(unit, q=FREE, q_per_p=q_per_p, set_q=q_per_p * unit.set_point)
    case.warn("The reactive limits are those of WPF at the saved output, and do not follow it, for unit", unit.id)
    most = abs(q_per_p * unit.set_point)
    return replace(unit, q=Range(-most, most))


def _with_voltage(case: RawCase, record: RawRecord, unit: Generator, bus: int) -> Generator:
    """The unit with its voltage set point, or with none if it acts as at a PQ bus.

    VS is the voltage of the bus IREG.
    """
    voltage, bus_type = record.number("VS", 1.0), case.bus_types[bus]
    unit = replace(unit, set_voltage=voltage if voltage > 0 else None)
    if bus_type == SWING_BUS:
        return unit
    if bus_type == LOAD_BUS or unit.q_per_p is not None:
        return replace(unit, regulating=False)
    if unit.q.low == unit.q.high:
        if record.is_in_service:
            case.note("QT equals QB, so it gives that reactive power and holds no voltage: unit", unit.id)
        return replace(unit, regulating=False, set_q=unit.q.low)
    remote = case.remote_bus(record, "IREG", bus)
    return replace(unit, regulated_bus=remote, q_share=case.q_share(record, f"unit {unit.id}"))


def _warn_of_odd_data(case: RawCase, record: RawRecord, unit: Generator, bus: int) -> None:
    if case.bus_types[bus] == LOAD_BUS:
        case.warn("In service at a load bus (type 1), so it gives its power and holds no voltage: unit", unit.id)
    if record.number("PB", -NO_LIMIT) <= -NO_LIMIT or record.number("PT", NO_LIMIT) == NO_LIMIT:
        case.warn(
            "PT or PB is 9999 MW or more, which stands for no limit; for an optimisation give 'p_mw' to unit", unit.id
        )
    if record.integer("BASLOD", 0):
        case.note("Marked as base load, but dispatched like any other: unit", unit.id)
