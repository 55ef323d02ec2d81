"""The two-terminal and the VSC DC lines of a PSS/E case, each held at its schedule.

The file gives no range for a line's power. Its losses, and the reactive power that its converters draw, are worked out
for the schedule. Voltages are in kV and currents in kA here, so that their product is in MW.
"""

from dataclasses import replace
from math import acos, copysign, cos, pi, radians, sin, sqrt, tan

from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.grid.feature import VoltageTarget
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.psse.case import RawCase
from opfstudy.readers.psse.records import RawRecord

_BLOCKED, _BY_POWER, _BY_CURRENT = 0, 1, 2  # MDC
_OFF, _HOLDS_DC_VOLTAGE, _HOLDS_POWER = 0, 1, 2  # TYPE of a VSC converter
_HOLDS_AC_VOLTAGE = 1  # its MODE; with 2 it holds a power factor


def from_psse(network: Network, case: RawCase) -> Network:
    found = [_two_terminal_line(case, *entry) for entry in case.file.sections["two-terminal DC"]]
    found += [_vsc_line(case, *entry) for entry in case.file.sections["VSC DC line"]]
    lines = tuple(line for line in found if line)
    for line in lines:
        case.note("A DC line keeps its schedule, unless a row of 'dc_lines' gives it a range:", line.id)
    return network.with_feature(DcLines(lines)) if lines else network


def _two_terminal_line(case: RawCase, line: RawRecord, rectifier: RawRecord, inverter: RawRecord) -> DcLine | None:
    buses = case.bus(rectifier, "IP"), case.bus(inverter, "IP")
    if line.code("MDC", (_BLOCKED, _BY_POWER, _BY_CURRENT), default=_BLOCKED) == _BLOCKED or not case.is_live(*buses):
        return None
    current = _scheduled_current(line)
    inverter_kv = line.positive("VSCHD") - current * line.number("RCOMP", 0.0)
    rectifier_kv = inverter_kv + current * line.number("RDC")
    if min(inverter_kv, rectifier_kv) <= 0:
        raise line.error("SETVL leaves the line no voltage")
    drawn = _converter_power(case, rectifier, rectifier_kv, current)
    drawn_by_inverter = _converter_power(case, inverter, -inverter_kv, current)
    if rectifier.number("XCAP", 0.0) or inverter.number("XCAP", 0.0):
        case.warn("The commutating capacitors, XCAP, are left out of the reactive power of DC line", line.text("NAME"))
    q_ranges = Range.point(-drawn.imag), Range.point(-drawn_by_inverter.imag)
    return _held_line(case, line, buses, sent=drawn.real, received=-drawn_by_inverter.real, q_ranges=q_ranges)


def _scheduled_current(line: RawRecord) -> float:
    """SETVL is amperes, or MW at the rectifier, or below zero MW at the inverter. VSCHD is V_inverter + I RCOMP."""
    order, compounding = line.number("SETVL"), line.number("RCOMP", 0.0)
    if line.integer("MDC") == _BY_CURRENT:
        return abs(order) / 1000
    resistance = line.number("RDC") - compounding if order > 0 else -compounding
    return _current(line, abs(order), line.positive("VSCHD"), resistance)


def _current(line: RawRecord, power: float, kv: float, resistance: float) -> float:
    """The solution of power = (kv + resistance I) I that is nearer to zero."""
    if (discriminant := kv**2 + 4 * resistance * power) < 0:
        raise line.error(f"the line cannot carry {abs(power):g} MW at {kv:g} kV")
    return 2 * power / (kv + sqrt(discriminant))


def _converter_power(case: RawCase, converter: RawRecord, dc_kv: float, current: float) -> complex:
    """What the bridges draw from their bus, at its saved voltage. An inverter has a negative DC voltage.

    With the voltage V0 at no load, and the drop d = 3 X I / π, the firing or extinction angle a has
    V0 cos a = V + d. Commutation ends at the angle b, where V0 cos b = V - d. Then
    Q / P = (2 (b - a) + sin 2a - sin 2b) / (cos 2a - cos 2b).
    """
    bus = case.bus(converter, "IP")

    def positive(name: str, default: float) -> float:
        number = case.or_default(converter, name, default, f"the converter at bus {bus}")
        return number if number > 0 else converter.positive(name)

    bridges = positive("NB", 1.0)
    inner_kv = dc_kv + 2 * bridges * converter.number("RC", 0.0) * current
    drop = 3 / pi * bridges * converter.number("XC") * current
    turns = positive("TR", 1.0) / positive("TAP", 1.0)
    no_load_kv = 3 * sqrt(2) / pi * bridges * case.saved_voltage(bus) * positive("EBAS", case.base_kv(bus)) * turns
    min_angle, max_angle = radians(converter.number("ANMN")), radians(converter.number("ANMX"))
    if not (0 <= min_angle < pi / 2 and 0 <= drop < abs(inner_kv)):
        raise converter.error("ANMN or XC is outside what a converter can work with")
    # If the saved voltage and tap need an angle beyond its limits, the tap is taken to move.
    start = max(min_angle, min(max_angle, acos(min((abs(inner_kv) + drop) / no_load_kv, 1.0))))
    end = acos(cos(start) * (abs(inner_kv) - drop) / (abs(inner_kv) + drop))
    if end - start < 1e-6:
        q_per_p = tan(start)
    else:
        q_per_p = (2 * (end - start) + sin(2 * start) - sin(2 * end)) / (cos(2 * start) - cos(2 * end) or 1e-12)
    return complex(inner_kv * current, abs(inner_kv) * current * q_per_p)


def _vsc_line(case: RawCase, line: RawRecord, *converters: RawRecord) -> DcLine | None:
    """One converter holds the DC voltage. The other gives DCSET to its bus, or takes it if that is below zero."""
    buses = [case.bus(converter, "IBUS") for converter in converters]
    types = [converter.code("TYPE", (_OFF, _HOLDS_DC_VOLTAGE, _HOLDS_POWER), _OFF) for converter in converters]
    if line.integer("MDC", 1) == _BLOCKED or types == [_OFF, _OFF] or not case.is_live(*buses):
        return None
    if sorted(types) != [_HOLDS_DC_VOLTAGE, _HOLDS_POWER]:
        cause = "The model leaves out a VSC DC line unless one converter holds its voltage and the other its power:"
        case.warn(cause, f"{line.text('NAME')} (buses {buses[0]} and {buses[1]})".strip())
        return None
    by_voltage, by_power = converters if types[0] == _HOLDS_DC_VOLTAGE else reversed(converters)
    kv, given = by_voltage.positive("DCSET"), by_power.number("DCSET")
    current = 0.0  # towards the converter that holds the power; its loss and the current settle in a few rounds
    for _ in range(5):
        current = _current(line, given + _vsc_loss(by_power, current), kv, -line.number("RDC", 0.0))
    taken = kv * current + _vsc_loss(by_voltage, current)
    ends = [(by_voltage, -taken), (by_power, given)]
    (sender, from_mw), (receiver, to_mw) = ends if given >= 0 else reversed(ends)
    held = _held_line(
        case,
        line,
        (case.bus(sender, "IBUS"), case.bus(receiver, "IBUS")),
        sent=-from_mw,
        received=to_mw,
        q_ranges=(_vsc_mvar(case, sender, from_mw), _vsc_mvar(case, receiver, to_mw)),
    )
    return replace(held, targets=(_vsc_target(case, sender), _vsc_target(case, receiver)))


def _vsc_target(case: RawCase, converter: RawRecord) -> VoltageTarget | None:
    """With MODE 1, ACSET is the voltage of the bus VSREG, which older versions call REMOT."""
    voltage, bus = converter.number("ACSET", 1.0), case.bus(converter, "IBUS")
    if converter.integer("MODE", _HOLDS_AC_VOLTAGE) != _HOLDS_AC_VOLTAGE or voltage <= 0:
        return None
    remote = case.remote_bus(converter, "VSREG" if "VSREG" in converter.positions else "REMOT", bus)
    return VoltageTarget(voltage, remote, case.q_share(converter, f"the converter at bus {bus}"))


def _vsc_loss(converter: RawRecord, current: float) -> float:
    """ALOSS and MINLOSS are in kW, and BLOSS is in kW per ampere."""
    kw = converter.number("ALOSS", 0.0) + converter.number("BLOSS", 0.0) * abs(current) * 1000
    return max(kw, converter.number("MINLOSS", 0.0)) / 1000


def _vsc_mvar(case: RawCase, converter: RawRecord, given_mw: float) -> Range:
    if converter.integer("MODE", _HOLDS_AC_VOLTAGE) == _HOLDS_AC_VOLTAGE:
        low, high = converter.number("MINQ", -9999.0), converter.number("MAXQ", 9999.0)
        if low > high:
            case.warn("MINQ is above MAXQ, and is lowered to it, for the converter at bus", case.bus(converter, "IBUS"))
        return Range(min(low, high), high)
    if not 0 < abs(power_factor := converter.number("ACSET", 1.0)) <= 1:
        raise converter.error(f"with MODE 2, ACSET should be a power factor, and is {power_factor:g}")
    return Range.point(given_mw * copysign(tan(acos(abs(power_factor))), power_factor))


def _held_line(
    case: RawCase,
    line: RawRecord,
    buses: tuple[int, int],
    *,
    sent: float,
    received: float,
    q_ranges: tuple[Range, Range],
) -> DcLine:
    """From MW and Mvar. Its loss is a share of its flow, so that it follows if a study gives the line a range."""
    if buses[0] == buses[1]:
        raise line.error(f"joins bus {buses[0]} to itself")
    if received > sent + 1e-9:
        raise line.error("its resistances or losses are below zero")
    is_flowing = 0 < received < sent
    return DcLine(
        case.own_id(line.text("NAME") or f"DC{buses[0]}-{buses[1]}"),
        from_bus=buses[0],
        to_bus=buses[1],
        p=Range.point(sent / case.base),
        loss=0.0 if is_flowing else (sent - received) / case.base,
        loss_share=1 - received / sent if is_flowing else 0.0,
        q_from=q_ranges[0].times(1 / case.base),
        q_to=q_ranges[1].times(1 / case.base),
        set_point=sent / case.base,
    )
