"""The tap changers and switched shunts of a converted case."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import radians

from opfstudy.grid.elements import Adjustable, Branch
from opfstudy.grid.ranges import Range
from opfstudy.readers.powsybl.case import Cells, ConvertedCase, given, label, target_kv

SIDES = {"ONE": "1", "TWO": "2", "THREE": "3"}
_KINDS = ("ratio", "phase")


def take_solved_positions(case: ConvertedCase) -> None:
    """Put taps and shunts where the solved state has them. It must come before their tables are read."""
    grid, names = case.grid, case.facts.name
    for table, start, solved in (
        (grid.get_ratio_tap_changers, "tap", "solved_tap_position"),
        (grid.get_phase_tap_changers, "tap", "solved_tap_position"),
        (grid.get_shunt_compensators, "section_count", "solved_section_count"),
    ):
        frame = table(attributes=[start, solved])
        for element in frame.index[frame[solved].notna() & (frame[solved] != frame[start])]:
            remark = "A tap or a shunt stands where the solved state (SV) has it, and not where SSH starts it:"
            case.remarks.note(remark, names(element) or element)
    grid.apply_solved_tap_position_and_section_count_values()


def adjustable(values: list[float], saved: float) -> Adjustable:
    """From every value that it can take."""
    values = sorted(set(values))
    gaps = [high - low for low, high in pairwise(values)]
    limits = Range(values[0], values[-1])
    if not gaps or max(gaps) - min(gaps) < 1e-6 * max(gaps):
        return Adjustable(limits, saved, frozenset(gaps[:1]))
    return Adjustable(limits, saved, frozenset(gaps), positions=tuple(values))


def regulating(case: ConvertedCase, row: Cells, control: Adjustable) -> Adjustable:
    """With the band that it keeps, if it regulates a voltage. The dead band is the whole width."""
    if not row["regulating"]:
        return control
    bus, target = case.node(row["regulating_bus_id"]), target_kv(row)
    if row["regulation_mode"] != "VOLTAGE" or not bus or target <= 0:
        case.remarks.warn("It regulates, but no voltage of a bus in service, and so stays as saved:", label(row))
        return control
    half = given(row, "target_deadband", 0.0) / 2
    return control._replace(band=Range(target - half, target + half).times(1 / bus.base_kv), regulated_bus=bus.id)


class TapChangers:
    """By transformer, and by winding where it has three."""

    def __init__(self, case: ConvertedCase) -> None:
        self._case = case
        self._changers: dict[tuple[str, str, str], Cells] = {}
        self._steps: dict[tuple[str, str, str], dict[int, Cells]] = defaultdict(dict)
        for kind in _KINDS:
            for row in case.rows(f"{kind}_tap_changers"):
                self._changers[kind, row["id"], SIDES.get(row["side"], "")] = row
            for row in case.rows(f"{kind}_tap_changer_steps"):
                self._steps[kind, row["id"], SIDES.get(row["side"], "")][row["position"]] = row

    def added_to(self, branch: Branch, transformer: Cells, winding: str = "") -> Branch:
        """Only a tap that moves under load can become a control."""
        for kind in _KINDS:
            key = kind, transformer["id"], winding
            if (row := self._changers.get(key)) and (row["oltc"] or row["regulating"]) and len(self._steps[key]) > 1:
                add = self._with_ratio if kind == "ratio" else self._with_shift
                branch = add(branch, row | {"name": label(transformer)}, self._steps[key])
        return branch

    def _with_ratio(self, branch: Branch, row: Cells, steps: dict[int, Cells]) -> Branch:
        if min(step["rho"] for step in steps.values()) <= 0:
            raise self._case.error(row, "a position of its tap has a ratio that is not above zero")
        self._note_what_is_held(row, steps, "x")
        ratios = [branch.ratio * steps[row["tap"]]["rho"] / step["rho"] for step in steps.values()]
        return replace(branch, tap_changer=regulating(self._case, row, adjustable(ratios, branch.ratio)))

    def _with_shift(self, branch: Branch, row: Cells, steps: dict[int, Cells]) -> Branch:
        if row["regulating"]:
            self._case.remarks.warn("In a power flow, a tap that regulates a flow is held as saved:", label(row))
        self._note_what_is_held(row, steps, "x", "rho")
        shifts = [branch.shift - radians(step["alpha"] - steps[row["tap"]]["alpha"]) for step in steps.values()]
        return replace(branch, phase_shifter=adjustable(shifts, branch.shift))

    def _note_what_is_held(self, row: Cells, steps: dict[int, Cells], *columns: str) -> None:
        if any(len({step[column] for step in steps.values()}) > 1 for column in columns):
            remark = "The impedance, and a phase shifter's ratio, stay those of the saved tap if it moves, for"
            self._case.remarks.note(remark, label(row))
