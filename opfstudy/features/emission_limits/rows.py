"""emission_limits.csv."""

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.errors import enumerated
from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.features.tables import Cells, Row, Summary, SummaryColumn, shadow_prices
from opfstudy.grid.check import BINDING
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import magnitude

SUMMARY = Summary(
    "Emission limits",
    (
        SummaryColumn("name", "Limit"),
        SummaryColumn("binds", "Binds"),
        SummaryColumn("period", "Period"),
        SummaryColumn("emission", "Emission per hour", decimals=0, digits=4, digits_of="max"),
        SummaryColumn("max", "Most", decimals=0, digits=4),
        SummaryColumn("total", "In total", decimals=0, digits=6, digits_of="max_total"),
        SummaryColumn("max_total", "Most in total", decimals=0, digits=6),
        SummaryColumn("shadow_price", "Shadow price", decimals=2, digits=5),
    ),
)


def table(feature: EmissionLimits, solution: Solution, point: Point) -> Cells:
    network = solution.problem.network
    emitted, most = feature.emitted(network, point), feature.most(network)
    binding = most - emitted <= BINDING * magnitude(most)
    prices = shadow_prices(solution, "emission_limits", [limit.name for limit in feature.limits], binding)
    labels = [
        {"name": limit.name, "scope": "system" if limit.buses is None else "region", "pollutant": limit.quantity}
        for limit in feature.limits
    ]
    values: dict[str, ArrayLike] = {"emission": emitted, "max": most, "shadow_price": prices, "binding": binding}
    if feature.caps:
        totals, caps = (
            network.period_hours * emitted.sum(axis=0),
            np.array([each.most_in_total for each in feature.limits]),
        )
        is_full = np.broadcast_to(caps - totals <= BINDING * magnitude(caps), binding.shape)
        of_caps = network.period_hours * shadow_prices(solution, "emission_caps", map(str, feature.limits), is_full)
        values |= {"shadow_price": prices + of_caps, "binding": binding | is_full, "total": totals, "max_total": caps}
    return Cells(labels, values)


def summary_fields(rows: list[Row]) -> Row:
    return {"binding_emission_limits": list(dict.fromkeys(row["name"] for row in rows if row["binding"]))}


def summary_row(rows: list[Row], hours: float) -> Row | None:
    """The period in which the limit is dearest or, if it never binds, fullest. One that only reports has no line."""
    limited = [row for row in rows if row["max"] is not None or row.get("max_total") is not None]
    if not limited:
        return None
    worst = max(limited, key=lambda row: (row["shadow_price"] or 0, row["emission"] - (row["max"] or 0)))
    periods = [str(row["period"]) for row in limited if row["binding"]]
    if not periods:
        return worst | {"binds": "no"}
    return worst | {
        "binds": "yes"
        if len(rows) == 1 or (len(periods) == len(rows) and worst.get("max_total"))
        else f"in {enumerated(periods, most=24)}"
    }
