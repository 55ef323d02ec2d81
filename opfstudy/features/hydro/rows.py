"""hydro.csv, in the study's own unit of water."""

import numpy as np

from opfstudy.features.hydro.data import DISCHARGE, GROUPS, SPILL, VOLUME, Hydro
from opfstudy.features.tables import Cells, Plot, Row, Summary, SummaryColumn, shadow_prices
from opfstudy.grid.check import BINDING
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import outside
from opfstudy.grid.solution import Solution

COLUMNS = ("p_mw", "discharge", "spill", "volume", "water_value", "inflow", "arriving")
PLOTS = (
    Plot("reservoirs", "Volume", table="hydro", column="volume", unit="", element="plant", is_level=True),
    Plot("discharge", "Discharge per hour", table="hydro", column="discharge", unit="", element="plant"),
)
SUMMARY = Summary(
    "Hydro plants",
    (
        SummaryColumn("id", "Plant"),
        SummaryColumn("energy_mwh", "Energy (MWh)", decimals=2, digits=3),
        SummaryColumn("discharged", "Discharged", decimals=2, digits=4),
        SummaryColumn("spilled", "Spilled", decimals=2, digits=4, digits_of="discharged"),
        SummaryColumn("least", "Least volume", decimals=2, digits=4, digits_of="most"),
        SummaryColumn("most", "Most volume", decimals=2, digits=4),
        SummaryColumn("volume", "Final volume", decimals=2, digits=4, digits_of="most"),
        SummaryColumn("first_value", "Water value at the start", decimals=2, digits=4),
    ),
    key="id",
)


def labels(hydro: Hydro, network: Network) -> list[Row]:
    return [{"id": plant.id} for plant in hydro.plants]


def table(hydro: Hydro, solution: Solution, point: Point) -> Cells:
    """The water value is how far the objective falls with one more unit of water in the reservoir."""
    network, limits = solution.problem.network, solution.problem.limits
    sizes, units = np.array([plant.size for plant in hydro.plants]), hydro.units(network)
    water = {name: point[name] for name in GROUPS}
    for name, values in water.items():  # a solver passes each bound slightly
        water[name] = np.where(outside(values, limits[name]) < 1e-7, values.clip(*limits[name]), values)
    p = np.zeros(water[VOLUME].shape)
    p[:, list(units)] = point.p[:, list(units.values())]
    values = shadow_prices(solution, "water", map(str, range(len(sizes))), np.full(p.shape, True))
    return Cells(
        labels(hydro, network),
        values={
            "p_mw": p * network.base_mva,
            "discharge": water[DISCHARGE] * sizes,
            "spill": water[SPILL] * sizes,
            "volume": water[VOLUME] * sizes,
            "water_value": values * network.period_hours / sizes,
            "inflow": hydro.inflows(network) * sizes,
            "arriving": hydro.arrivals(network, water[DISCHARGE] + water[SPILL]) * sizes,
            "binding": outside(water[VOLUME], limits[VOLUME]) > -BINDING,
        },
    )


def summary_row(rows: list[Row], hours: float) -> Row:
    volumes = [row["volume"] for row in rows]
    sums = {"energy_mwh": "p_mw", "discharged": "discharge", "spilled": "spill"}
    totals = {name: hours * sum(row[column] for row in rows) for name, column in sums.items()}
    return rows[-1] | totals | {"least": min(volumes), "most": max(volumes), "first_value": rows[0]["water_value"]}
