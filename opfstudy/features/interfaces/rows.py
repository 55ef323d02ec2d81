"""interfaces.csv."""

from opfstudy.features.interfaces.data import Interfaces
from opfstudy.features.tables import Cells, Plot, Row, Summary, SummaryColumn, shadow_prices
from opfstudy.grid.check import BINDING
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.solution import Solution

COLUMNS = ("p_mw", "shadow_price")
PLOTS = (Plot("interfaces", "Flow of interfaces", table="interfaces", column="p_mw", unit="MW", element="Interface"),)
SUMMARY = Summary(
    "Interfaces",
    (
        SummaryColumn("name", "Interface"),
        SummaryColumn("period", "Period"),
        SummaryColumn("p_mw", "Sum (MW)", decimals=2),
        SummaryColumn("min_mw", "Least (MW)", decimals=2),
        SummaryColumn("max_mw", "Most (MW)", decimals=2),
        SummaryColumn("shadow_price", "Shadow price", decimals=4),
    ),
)


def labels(interfaces: Interfaces, network: Network) -> list[Row]:
    return [{"name": each.name} for each in interfaces.interfaces]


def table(interfaces: Interfaces, solution: Solution, point: Point) -> Cells:
    network = solution.problem.network
    base, sums = network.base_mva, interfaces.sums(network, point)
    names = [each.name for each in interfaces.interfaces]
    low, high = ends(each.limits for each in interfaces.interfaces)
    at_least, at_most = sums - low < BINDING, high - sums < BINDING
    of_maximum = shadow_prices(solution, "interface_maxima", names, at_most)
    of_minimum = shadow_prices(solution, "interface_minima", names, at_least)
    return Cells(
        labels(interfaces, network),
        values={
            "p_mw": sums * base,
            "min_mw": low * base,
            "max_mw": high * base,
            "shadow_price": abs(of_maximum - of_minimum) / base,
            "binding": at_least | at_most,
        },
    )


def summary_row(rows: list[Row], hours: float) -> Row:
    """The period in which the limit is dearest or, if it never binds, the sum is largest."""
    return max(rows, key=lambda row: (round(row["shadow_price"] or 0, 6), abs(row["p_mw"])))
