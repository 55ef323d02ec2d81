"""The buses of a PSS/E case, with their loads and shunts."""

from cmath import rect
from dataclasses import replace
from math import radians

from opfstudy.grid.elements import ZIP_REMEDY, Bus, SavedZip
from opfstudy.grid.ranges import Range
from opfstudy.readers.psse.case import SWING_BUS, RawCase
from opfstudy.readers.psse.records import RawRecord
from opfstudy.readers.psse.switched_shunts import with_switched

USUAL_BAND = Range(0.9, 1.1)


def read_buses(case: RawCase) -> tuple[list[Bus], float]:
    """The buses in service, and the total load of the isolated ones."""
    area_names = {area.integer("I"): area.text("ARNAME") for area in case.file.records("area")}
    buses = {number: _bus(case, number, area_names) for number in case.buses}
    for section, added in (("load", _with_load), ("fixed shunt", _with_shunt), ("switched shunt", with_switched)):
        for record in case.file.records(section):
            number = case.bus(record, "I")
            if record.is_in_service:
                buses[number] = added(case, buses[number], record)
    for number, records in _loads_by_bus(case).items():
        buses[number] = _with_saved_zip(case, buses[number], records)
    detached_load = 0.0
    for number, bus in buses.items():
        if case.is_live(number):
            continue
        if (load := bus.load.real + bus.shunt_load) > 0:
            detached_load += load
            case.warn("Marked isolated, so its load is not served: bus", number)
        else:
            case.note("Marked isolated, and left out with what stands there: bus", number)
    return [bus for number, bus in buses.items() if case.is_live(number)], detached_load


def _bus(case: RawCase, number: int, area_names: dict[int, str]) -> Bus:
    record = case.buses[number]
    angle, area = radians(record.number("VA", 0.0)), record.integer("AREA", 1)
    normal = _band(case, number, "NVLO", "NVHI", USUAL_BAND)
    emergency = _band(case, number, "EVLO", "EVHI", normal)
    if not record.text("NVHI"):
        case.note("The file has no voltage limits, so they are 0.9 and 1.1 pu, for bus", number)
    if area_names.get(area, "") not in ("", str(area)):
        case.note("An area goes by its number or by its name:", f"{area} is {area_names[area]}")
    return Bus(
        number,
        normal,
        shunt=record.pair("GL", "BL") / case.base,
        reference=angle if case.bus_types[number] == SWING_BUS else None,
        emergency_voltage=None if emergency == normal else emergency,
        saved_voltage=rect(case.saved_voltage(number), angle),
        base_kv=case.base_kv(number),
        name=record.text("NAME"),
        area=str(area),
        area_name=area_names.get(area, ""),
    )


def _band(case: RawCase, number: int, low: str, high: str, usual: Range) -> Range:
    record = case.buses[number]
    band = Range(record.number(low, usual.low), record.number(high, usual.high))
    if band == (0, 0):
        case.warn(f"{low} and {high} are both zero, and are taken as not given, for bus", number)
        return usual
    if band.low > band.high and case.is_live(number):
        case.warn(f"{low} is above {high}, and both are taken as not given, for bus", number)
        return usual
    return band


def _with_load(case: RawCase, bus: Bus, record: RawRecord) -> Bus:
    """The bus with a ZIP load added, whose constant power, current and admittance are each given at 1 pu.

    YQ is a susceptance, so it is negative for an inductive load, unlike QL and IQ.
    """
    current, admittance = record.pair("IP", "IQ"), record.pair("YP", "YQ")
    power = record.pair("PL", "QL") + current * abs(bus.saved_voltage)
    generation = record.pair("DGENP", "DGENQ") if record.integer("DGENF", 0) else 0j
    if current:
        remark = "A load of constant current keeps the power that it has at the saved voltage, at bus"
        case.warn(remark, bus.id, ZIP_REMEDY)
    if admittance:
        case.note("A load of constant admittance is a shunt, and not a part of load_mw, at bus", bus.id, ZIP_REMEDY)
    if record.integer("SCALE", 1) == 0:
        case.note("A load is marked as not scalable, but 'demand' scales it like any other, at bus", bus.id)
    return replace(
        bus,
        load=bus.load + power / case.base,
        injection=bus.injection + generation / case.base,
        shunt=bus.shunt + admittance / case.base,
        shunt_load=bus.shunt_load + admittance.real / case.base,
    )


def _loads_by_bus(case: RawCase) -> dict[int, list[RawRecord]]:
    loads: dict[int, list[RawRecord]] = {}
    for record in (each for each in case.file.records("load") if each.is_in_service):
        loads.setdefault(case.bus(record, "I"), []).append(record)
    return loads


def _with_saved_zip(case: RawCase, bus: Bus, loads: list[RawRecord]) -> Bus:
    power, current, admittance = (
        sum((load.pair(*fields) for load in loads), 0j) / case.base
        for fields in (("PL", "QL"), ("IP", "IQ"), ("YP", "YQ"))
    )
    load = power + current + admittance.conjugate()
    if not (saved := SavedZip.of(load=load, impedance=admittance.conjugate(), current=current)):
        return bus
    return replace(
        bus, saved_zip=saved._replace(load_as_read=bus.load, added_load=load - bus.load, admittance=admittance)
    )


def _with_shunt(case: RawCase, bus: Bus, record: RawRecord) -> Bus:
    return replace(bus, shunt=bus.shunt + record.pair("GL", "BL") / case.base)
