"""storage.csv."""

from opfstudy.features.storage.data import Storage
from opfstudy.features.tables import Cells, Plot, Row, Summary, SummaryColumn
from opfstudy.grid.check import BINDING
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import outside
from opfstudy.grid.solution import Solution

COLUMNS = ("p_mw", "charge_mw", "discharge_mw", "energy_mwh", "soc_percent", "inflow_mw", "spill_mw")
PLOTS = (Plot("state_of_charge", "State of charge", table="storage", column="energy_mwh", unit="MWh", is_level=True),)
SUMMARY = Summary(
    "Storage",
    (
        SummaryColumn("id", "Store"),
        SummaryColumn("bus", "Bus"),
        SummaryColumn("charged_mwh", "Charged (MWh)", decimals=2, digits=3),
        SummaryColumn("discharged_mwh", "Discharged (MWh)", decimals=2, digits=3),
        SummaryColumn("spilled_mwh", "Spilled (MWh)", decimals=2, digits=3),
        SummaryColumn("least_mwh", "Least (MWh)", decimals=2, digits=3, digits_of="most_mwh"),
        SummaryColumn("most_mwh", "Most (MWh)", decimals=2, digits=3),
        SummaryColumn("final_mwh", "Final (MWh)", decimals=2, digits=3, digits_of="most_mwh"),
    ),
    key="id",
)


def labels(storage: Storage, network: Network) -> list[Row]:
    return [{"id": network.generators[g].id, "bus": network.generators[g].bus} for g in storage.at(network)]


def table(storage: Storage, solution: Solution, point: Point) -> Cells:
    network = solution.problem.network
    base, stores, limits = network.base_mva, storage.at(network), solution.problem.limits
    output, stored = point.p[:, list(stores)], point["stored"].clip(*limits["stored"])
    capacity = [store.energy.high or 1.0 for store in stores.values()]
    return Cells(
        labels(storage, network),
        values={
            "p_mw": output * base,
            "charge_mw": -output.clip(max=0) * base,
            "discharge_mw": output.clip(min=0) * base,
            "energy_mwh": stored * base,
            "soc_percent": 100 * stored / capacity,
            "inflow_mw": storage.inflows(network) * base,
            "spill_mw": point["spill"].clip(*limits["spill"]) * base,
            "binding": outside(stored, limits["stored"]) > -BINDING,
        },
    )


def summary_row(rows: list[Row], hours: float) -> Row:
    def energy(column: str) -> float:
        return round(hours * sum(row[column] for row in rows), 4)

    levels = [round(row["energy_mwh"], 4) for row in rows]  # a store that is not built has only rounding in it
    return rows[-1] | {
        "charged_mwh": energy("charge_mw"),
        "discharged_mwh": energy("discharge_mw"),
        "spilled_mwh": energy("spill_mw") if energy("inflow_mw") else None,
        "least_mwh": min(levels),
        "most_mwh": max(levels),
        "final_mwh": levels[-1],
    }
