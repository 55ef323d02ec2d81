"""dc_lines.csv."""

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.tables import Cells, Plot, Row, Summary, SummaryColumn
from opfstudy.grid.check import BINDING
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.residuals import outside
from opfstudy.grid.solution import Solution

COLUMNS = ("p_from_mw", "p_to_mw", "loss_mw", "q_from_mvar", "q_to_mvar")
PLOTS = (Plot("dc_lines", "Flow of DC lines", table="dc_lines", column="p_from_mw", unit="MW", element="DC line"),)
SUMMARY = Summary(
    "DC lines, each at its largest flow",
    (
        SummaryColumn("id", "DC line"),
        SummaryColumn("from_bus", "From"),
        SummaryColumn("to_bus", "To"),
        SummaryColumn("period", "Period"),
        SummaryColumn("p_from_mw", "P (MW)", decimals=2),
        SummaryColumn("loss_mw", "Loss (MW)", decimals=2),
        SummaryColumn("q_from_mvar", "Q from (Mvar)", decimals=2),
        SummaryColumn("q_to_mvar", "Q to (Mvar)", decimals=2),
    ),
    key="id",
)


def labels(dc_lines: DcLines, network: Network) -> list[Row]:
    return [{"id": line.id, "from_bus": line.from_bus, "to_bus": line.to_bus} for line in dc_lines.lines]


def table(dc_lines: DcLines, solution: Solution, point: Point) -> Cells:
    """Active power enters the line, as for a branch. Reactive power is what a converter injects, as in its key."""
    network, limits = solution.problem.network, ends(line.p for line in dc_lines.lines)
    base, (at_from, at_to) = network.base_mva, dc_lines.entering(point).real
    return Cells(
        labels(dc_lines, network),
        values={
            "p_from_mw": at_from * base,
            "p_to_mw": at_to * base,
            "loss_mw": (at_from + at_to) * base,
            "q_from_mvar": point["dc_q_from"] * base,
            "q_to_mvar": point["dc_q_to"] * base,
            "p_min_mw": limits[0] * base,
            "p_max_mw": limits[1] * base,
            "binding": outside(at_from, limits) > -BINDING,
        },
    )


def summary_row(rows: list[Row], hours: float) -> Row:
    return max(rows, key=lambda row: round(abs(row["p_from_mw"]), 3))
