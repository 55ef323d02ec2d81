"""reserves.csv."""

from opfstudy.features.reserves.data import Reserves
from opfstudy.features.tables import Cells, Row, Summary, SummaryColumn, shadow_prices
from opfstudy.grid.check import BINDING
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution

SUMMARY = Summary(
    "Spinning reserve",
    (
        SummaryColumn("name", "Reserve"),
        SummaryColumn("period", "Period"),
        SummaryColumn("reserve_mw", "Held (MW)", decimals=2),
        SummaryColumn("min_mw", "Least (MW)", decimals=2),
        SummaryColumn("shadow_price", "Shadow price", decimals=4),
    ),
)


def table(reserves: Reserves, solution: Solution, point: Point) -> Cells:
    base, spinning = solution.problem.network.base_mva, reserves.spinning(solution.problem.network)
    held = spinning.held(solution.problem.network, point)
    binding = held - spinning.least <= BINDING
    prices = shadow_prices(solution, "reserves", spinning.names, binding) / base
    return Cells(
        labels=[{"name": name} for name in spinning.names],
        values={"reserve_mw": held * base, "min_mw": spinning.least * base, "shadow_price": prices, "binding": binding},
    )


def summary_row(rows: list[Row], hours: float) -> Row:
    """The period in which the reserve is dearest or, if it never binds, scarcest."""
    return max(rows, key=lambda row: (row["shadow_price"] or 0, row["min_mw"] - row["reserve_mw"]))
