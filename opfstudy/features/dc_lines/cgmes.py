"""The HVDC links of a CGMES set, each held at its schedule."""

from math import acos, tan

from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.grid.elements import Bus
from opfstudy.grid.feature import VoltageTarget
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.powsybl.case import BASE_MVA, Cells, ConvertedCase, given, label, own_id, power_range
from opfstudy.readers.powsybl.units import voltage_target


def from_cgmes(network: Network, case: ConvertedCase) -> Network:
    stations = {row["id"]: row for kind in ("vsc", "lcc") for row in case.rows(f"{kind}_converter_stations")}
    lines = tuple(line for row in case.rows("hvdc_lines") if (line := _line(case, row, stations)))
    return network.with_feature(DcLines(lines)) if lines else network


def _line(case: ConvertedCase, row: Cells, stations: dict[str, Cells]) -> DcLine | None:
    """The schedule is what the rectifier draws. Each converter loses a percentage, and the line I²R at its rated kV."""
    rectifier, inverter = stations[row["converter_station1_id"]], stations[row["converter_station2_id"]]
    if row["converters_mode"] != "SIDE_1_RECTIFIER_SIDE_2_INVERTER":
        rectifier, inverter = inverter, rectifier
    one, other = case.bus(rectifier), case.bus(inverter)
    if not (one and other):
        if one or other:
            case.remarks.warn("Left out, with both converters, since one is not connected, is DC line", label(row))
        return None
    if one.id == other.id:
        raise case.error(row, f"joins {one} to itself")
    sent, ohms, kv = case.numbers_of(row, "target_p", "r", "nominal_v")
    direct = sent * (1 - given(rectifier, "loss_factor", 0.0) / 100)
    received = (direct - ohms * (direct / kv) ** 2) * (1 - given(inverter, "loss_factor", 0.0) / 100)
    if sent and not 0 < received <= sent:
        raise case.error(row, f"its losses leave {received:g} MW of the {sent:g} MW that it is to carry")
    case.remarks.note("A DC line keeps its schedule, unless a row of 'dc_lines' gives it a range:", own_id(row))
    q_from, from_target = _converter(case, rectifier, one, sent)
    q_to, to_target = _converter(case, inverter, other, received)
    return DcLine(
        own_id(row),
        from_bus=one.id,
        to_bus=other.id,
        p=Range.point(sent / BASE_MVA),
        loss_share=1 - received / sent if sent else 0.0,
        q_from=q_from,
        q_to=q_to,
        set_point=sent / BASE_MVA,
        targets=(from_target, to_target),
    )


def _converter(case: ConvertedCase, station: Cells, bus: Bus, mw: float) -> tuple[Range, VoltageTarget | None]:
    """Its reactive output, which is fixed unless it holds a voltage."""
    if "power_factor" in station:
        if not 0 < abs(station["power_factor"]) <= 1:
            raise case.error(station, f"has a power factor of {station['power_factor']:g}")
        return Range.point(-mw * tan(acos(abs(station["power_factor"]))) / BASE_MVA), None
    output = given(station, "local_target_q", 0.0)
    if station["regulating"] and station["regulation_mode"] == "REACTIVE_POWER":
        output = -given(station, "regulation_value", -output)  # with a load's sign
    elif station["regulating"] and (target := voltage_target(case, station, bus)):
        return power_range(station, "min_q_at_target_p", "max_q_at_target_p"), target
    return Range.point(output / BASE_MVA), None
