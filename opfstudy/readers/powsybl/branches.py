"""The lines and transformers of a converted case.

pypowsybl's transformer is a ratio `rho` and an angle `alpha` at side 1, and then an impedance and a magnetising
admittance, both as seen from side 2. Half of that admittance stands at each end here, which is what the solved states
of ENTSO-E's conformity sets show.
"""

from cmath import rect
from collections.abc import Iterator
from dataclasses import replace
from math import radians

from opfstudy.grid.elements import Branch, Bus
from opfstudy.grid.ranges import Range
from opfstudy.readers.powsybl.case import BASE_MVA, Cells, ConvertedCase, given, label, name_of, own_id, phasor
from opfstudy.readers.powsybl.controls import TapChangers
from opfstudy.readers.powsybl.ratings import OperationalLimits
from opfstudy.readers.psse.branches import LEAST_REACTANCE

_ANY_VOLTAGE = Range(0.0, 2.0)


def read_branches(case: ConvertedCase, limits: OperationalLimits) -> Iterator[Branch]:
    taps, levels = TapChangers(case), {row["id"]: row["nominal_v"] for row in case.rows("voltage_levels")}
    for table in ("lines", "2_windings_transformers"):
        for row in case.rows(table):
            if not (case.bus(row, "1") or case.bus(row, "2")):
                continue
            one, two = (end_of(case, row, side, levels[row[f"voltage_level{side}_id"]]) for side in "12")
            if table == "lines":
                r, x, g1, b1, g2, b2 = case.numbers_of(row, "r", "x", "g1", "b1", "g2", "b2")
                branch = pi_section(case, row, (one, two), complex(r, x), (complex(g1, b1), complex(g2, b2)))
            else:
                branch = taps.added_to(_winding(case, row, (one, two)), row)
                branch = replace(branch, rated_voltage=(row["rated_u1"] / one.base_kv, row["rated_u2"] / two.base_kv))
            guess_voltages(case, branch)
            yield limits.added_to(branch, row["id"], ("1", one.base_kv), ("2", two.base_kv))
    for row in case.rows("3_windings_transformers"):
        if not (live := [bus for side in "123" if (bus := case.bus(row, side))]):
            continue
        kv = row["rated_u0"]
        saved = phasor(given(row, "v"), given(row, "angle"), kv)
        star = case.add(Bus(f"star of {own_id(row)}", _ANY_VOLTAGE, saved_voltage=saved, base_kv=kv, area=live[0].area))
        for side in "123":
            bus = end_of(case, row, side, levels[row[f"voltage_level{side}_id"]])
            branch = taps.added_to(_winding(case, row, (bus, star), side), row, side)
            branch = replace(
                branch,
                id=f"{own_id(row)} {side}",
                name=name_of(row) and f"{name_of(row)} {side}",
                device=own_id(row),
                rated_voltage=(row[f"rated_u{side}"] / bus.base_kv, 1.0),
            )
            guess_voltages(case, branch)
            yield limits.added_to(branch, row["id"], (side, bus.base_kv), None)


def end_of(case: ConvertedCase, row: Cells, side: str, kv: float) -> Bus:
    """An open end is a node of its own, since the branch still draws its charging current."""
    if bus := case.bus(row, side):
        return bus
    case.remarks.note("Open at one end, and still charged from the other:", label(row))
    area = beside.area if (beside := case.bus_beside(row, side)) else ""
    return case.add(Bus(f"open end {side or 1} of {own_id(row)}", _ANY_VOLTAGE, base_kv=kv, area=area))


def pi_section(
    case: ConvertedCase, row: Cells, ends: tuple[Bus, Bus], ohms: complex, siemens: tuple[complex, complex]
) -> Branch:
    """In per unit of the second bus. A line between two base voltages needs a ratio for that."""
    one, two = ends
    base_ohms = two.base_kv**2 / BASE_MVA
    if abs(impedance := ohms / base_ohms) < 1e-12:
        case.remarks.warn(f"A branch with no impedance is given a reactance of {LEAST_REACTANCE:g} pu:", label(row))
        impedance = 1j * LEAST_REACTANCE
    charging = siemens[0] * base_ohms, siemens[1] * base_ohms
    return Branch(own_id(row), one.id, two.id, impedance, charging, two.base_kv / one.base_kv, name=name_of(row))


def _winding(case: ConvertedCase, row: Cells, ends: tuple[Bus, Bus], side: str = "") -> Branch:
    columns = [f"{name}{side}_at_current_tap" for name in "rxgb"]
    r, x, g, b, rho, alpha = case.numbers_of(row, *columns, f"rho{side}", f"alpha{side}")
    if rho <= 0:
        raise case.error(row, f"its tap gives it a ratio of {rho:g}")
    branch = pi_section(case, row, ends, complex(r, x), (complex(g, b) / 2, complex(g, b) / 2))
    return replace(branch, ratio=branch.ratio / rho, shift=-radians(alpha))


def guess_voltages(case: ConvertedCase, branch: Branch) -> None:
    """Give an inner node the voltage that it has at no load, so that a flow can start from the saved state."""
    one, two, tap = case.buses[branch.from_bus], case.buses[branch.to_bus], rect(branch.ratio, branch.shift)
    if not one.numbers and not one.saved_voltage:
        case.change(one, saved_voltage=two.saved_voltage * tap)
    if not two.numbers and not two.saved_voltage:
        case.change(two, saved_voltage=one.saved_voltage / tap)
