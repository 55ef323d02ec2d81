"""The one-line diagram of the two areas, with its flows (Figures 24-26, 28-30, 32-34 and 39-42).

In each area one bus, the hub, has a line to each of the other four, which form a row. The rows face each other, and
each tie has a lane of its own between them, so that no two labels meet.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from opfstudy.report.published.base import Exhibit
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.records import Row, Run

Position = tuple[float, float]

LINE, TIE, UNIT, AT_LIMIT = "#444444", COLOURS[0], COLOURS[2], COLOURS[1]
COLUMNS = (17, 40, 63, 86)  # the middles of the buses of a row, on a sheet 100 wide
HALF_BAR = 7.5
HUB_ENDS = (2, 94)
ROW_TO_HUB = 16
LANE = 4.5  # the distance between two ties
CLEARANCE = 11.5  # beside a row, for its units and loads
FULL = 99.99  # percent of a limit


class _DrawnArea(NamedTuple):
    name: str
    hub: int
    row: tuple[int, ...]
    outwards: int  # 1 for the upper area, and -1 for the lower


AREAS = (_DrawnArea("1", hub=2, row=(1, 3, 5, 4), outwards=1), _DrawnArea("2", hub=7, row=(6, 8, 10, 9), outwards=-1))
AREA_OF = {bus: area for area in AREAS for bus in (area.hub, *area.row)}


def two_area_flows(exhibits: list[Exhibit], options: Mapping[str, Any]) -> Figure:
    (exhibit,) = exhibits
    caption = (
        "Figures are MW (Mvar). A flow is taken where its active power enters the branch, in the arrow's direction. "
        "Units are green, loads are triangles, ties are blue, and orange marks a binding limit on active power or "
        "emission."
    )
    figure = Figure("flows", caption)
    with drawing(figure, "", "") as axes:
        _Diagram(axes, exhibit.run).draw()
    return figure


def _sending_end(branch: Row) -> tuple[bool, float, float]:
    """Whether active power enters at the from end, and the MW and Mvar that enter with it."""
    if branch["p_from_mw"] >= branch["p_to_mw"]:
        return True, branch["p_from_mw"], branch["q_from_mvar"]
    return False, branch["p_to_mw"], branch["q_to_mvar"]


def _power(p: float, q: float) -> str:
    return f"{p:z.1f} ({q:z.1f})"


def _arrow_marker(start: Position, end: Position) -> str:
    """The marker that points along a vertical or horizontal step."""
    (x0, y0), (x1, y1) = start, end
    if x1 == x0:
        return "^" if y1 > y0 else "v"
    return ">" if x1 > x0 else "<"


class _Diagram:
    def __init__(self, axes: Axes, run: Run) -> None:
        self._axes, self._run = axes, run
        self._ties = [row for row in run.branches if AREA_OF[row["from_bus"]] != AREA_OF[row["to_bus"]]]
        self._half_gap = CLEARANCE + LANE * len(self._ties) / 2
        self._ties_at: Counter[int] = Counter()

    def draw(self) -> None:
        top = self._half_gap + ROW_TO_HUB + 15
        self._axes.figure.set_size_inches(6.3, 0.052 * 2 * top)  # type: ignore[union-attr]
        self._axes.set(xlim=(-2, 102), ylim=(-top, top))
        self._axes.set_axis_off()
        for bus in self._run.buses:
            self._bus(bus)
        for unit in self._run.generators:
            self._unit(unit)
        for branch in self._run.branches:
            if branch in self._ties:
                self._tie(branch)
            else:
                self._line(branch)
        for area in AREAS:
            self._emissions(area, y=area.outwards * (top - 2))

    def _middle(self, bus: int) -> Position:
        area = AREA_OF[bus]
        if bus == area.hub:
            return sum(HUB_ENDS) / 2, area.outwards * (self._half_gap + ROW_TO_HUB)
        return COLUMNS[area.row.index(bus)], area.outwards * self._half_gap

    def _write(self, x: float, y: float, text: str, colour: str, align: str = "center", **style: Any) -> None:
        self._axes.text(x, y, text, color=colour, fontsize=8, ha=align, va="center", **style)

    def _bus(self, row: Row) -> None:
        bus = row["bus"]
        x, y = self._middle(bus)
        left, right = HUB_ENDS if bus == AREA_OF[bus].hub else (x - HALF_BAR, x + HALF_BAR)
        self._axes.plot([left, right], [y, y], color="black", linewidth=3.5, solid_capstyle="butt", zorder=3)
        self._write(left - 0.7, y, str(bus), "black", align="right", weight="bold")
        if row["load_mw"] or row["load_mvar"]:
            points_up = self._free_side(bus) > 0
            text = _power(row["load_mw"], row["load_mvar"])
            self._attach(bus, text, marker="^" if points_up else "v", colour="black", along_hub=12)

    def _unit(self, row: Row) -> None:
        colour = AT_LIMIT if 100 * row["p_mw"] >= FULL * row["p_limit_mw"] else UNIT
        self._attach(row["bus"], _power(row["p_mw"], row["q_mvar"]), marker="o", colour=colour, along_hub=-12)

    def _free_side(self, bus: int) -> int:
        """Up or down: the side of a bus that the area's own lines leave free."""
        area = AREA_OF[bus]
        return area.outwards if bus == area.hub else -area.outwards

    def _attach(self, bus: int, text: str, marker: str, colour: str, along_hub: float) -> None:
        """Draw a unit or a load at its bus. Only a hub has both, so `along_hub` shifts them apart there."""
        x, y = self._middle(bus)
        side = self._free_side(bus)
        x += along_hub if bus == AREA_OF[bus].hub else -6
        self._axes.plot([x, x], [y, y + 4 * side], color=colour, marker=marker, markersize=7, markevery=[1])
        self._write(x, y + 7.3 * side, text, colour)

    def _line(self, branch: Row) -> None:
        area = AREA_OF[branch["from_bus"]]
        (x0, y0), (x1, y1) = self._middle(branch["from_bus"]), self._middle(branch["to_bus"])
        if area.hub in (branch["from_bus"], branch["to_bus"]):
            x = x1 if branch["from_bus"] == area.hub else x0
            y = area.outwards * (self._half_gap + 0.72 * ROW_TO_HUB)
            self._flow(branch, [(x, y0), (x, y), (x, y1)], label_at=(x + 1.5, y), align="left", colour=LINE)
        else:
            inset = 5 if x1 > x0 else -5
            y = y0 + 3.5 * area.outwards
            middle = (x0 + x1) / 2
            path = [(x0 + inset, y0), (x0 + inset, y), (middle, y), (x1 - inset, y), (x1 - inset, y1)]
            self._flow(branch, path, label_at=(middle, y + 2.6 * area.outwards), align="center", colour=LINE)

    def _tie(self, branch: Row) -> None:
        y = LANE * ((len(self._ties) - 1) / 2 - self._ties.index(branch))
        (x0, y0), (x1, y1) = self._tie_end(branch["from_bus"]), self._tie_end(branch["to_bus"])
        path = [(x0, y0), (x0, y), ((x0 + x1) / 2, y), (x1, y), (x1, y1)]
        if abs(x1 - x0) > 2 * HALF_BAR:
            self._flow(branch, path, label_at=(min(x0, x1) + 11, y + 2), align="center", colour=TIE)
        else:
            self._flow(branch, path, label_at=(max(x0, x1) + 1, y), align="left", colour=TIE)

    def _tie_end(self, bus: int) -> Position:
        """Each tie has a place of its own on the bar, and those from above and from below never line up."""
        x, y = self._middle(bus)
        earlier = self._ties_at[bus]
        self._ties_at[bus] += 1
        if bus == AREA_OF[bus].hub:
            return HUB_ENDS[0] + 0.5 + earlier, y
        return x + (3 if y > 0 else 5.8) + 1.4 * earlier, y

    def _flow(self, branch: Row, path: list[Position], label_at: Position, align: str, colour: str) -> None:
        """Draw a branch with its flow. The path runs from the from end, and its middle point takes the arrow."""
        forwards, p, q = _sending_end(branch)
        if (branch["loading_percent"] or 0) >= FULL:
            colour = AT_LIMIT
        self._axes.plot(*zip(*path, strict=True), color=colour, linewidth=1)
        middle = len(path) // 2
        x, y = path[middle]
        ahead = path[middle + 1] if forwards else path[middle - 1]
        self._axes.plot(x, y, _arrow_marker((x, y), ahead), color=colour, markersize=4.5)
        backdrop = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
        self._write(*label_at, _power(p, q), colour, align=align, bbox=backdrop)

    def _emissions(self, area: _DrawnArea, y: float) -> None:
        binding = {row["name"] for row in self._run.emission_limits if row["binding"]}
        rows = [row for row in self._run.areas if area.name in (row["area"], row["within"])]
        for row, x in zip(rows, (2, 38, 70), strict=True):
            kind = "sub-area" if row["within"] else "area"
            name = f"{kind} {row['area']}"
            text = f"{name.capitalize()} emits {row['emission']:.1f} kg/h"
            colour = AT_LIMIT if any(limit.split()[-1] == row["area"] for limit in binding) else "black"
            self._write(x, y, text, colour, align="left", weight="normal" if row["within"] else "bold")
