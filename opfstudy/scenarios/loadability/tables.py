"""Loads, and the ranking of the buses (Pourakbari-Kasmaei 2015, Tables 14-34)."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.layouts import usual
from opfstudy.results.layouts.listing import Column, listing, pivot
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table
from opfstudy.scenarios.loadability.keys import INITIAL, LOADABILITY, MAXIMUM, LoadGrowth


def tables(scenario: LoadGrowth, network: Network, result: Result) -> Iterator[Table]:
    loaded = [run for run in result.answers if run.label in (INITIAL, LOADABILITY)]
    yield from (*usual.overview(result), bus_loads(loaded))
    if loaded and loaded[0].areas:
        yield area_loads(loaded)
    yield from (ranking([run]) for run in result.answers if run.label == MAXIMUM)


def _total_line(rows: list[Row], columns: list[Column]) -> Row:
    totals = {key: sum(row[key] for row in rows) for key, _, _ in columns}
    return {"line": "Total", **totals}


def area_loads(runs: list[Run]) -> Table:
    columns: list[Column] = [
        ("load_mw", "MW", 2),
        ("inductive_mvar", "Inductive Mvar", 2),
        ("capacitive_mvar", "Capacitive Mvar", 2),
    ]

    def records(run: Run) -> list[Row]:
        areas = [row | {"line": row["area"]} for row in run.areas if row["within"] is None]
        return [*areas, _total_line(areas, columns)]

    return pivot("area_loads", "Load by area", lines="Area", runs=runs, records=records, columns=columns)


def bus_loads(runs: list[Run]) -> Table:
    columns: list[Column] = [("load_mw", "MW", 2), ("load_mvar", "Mvar", 2)]

    def records(run: Run) -> list[Row]:
        loaded = [row | {"line": row["bus"]} for row in run.buses if row["load_mw"] or row["load_mvar"]]
        return [*loaded, _total_line(loaded, columns)]

    return pivot("loads", "Load by bus", lines="Bus", runs=runs, records=records, columns=columns)


def ranking(runs: list[Run]) -> Table:
    (run,) = runs
    status = dict.fromkeys(run.details["strong_buses"], "strong") | dict.fromkeys(run.details["weak_buses"], "weak")
    rows = [row | {"status": status.get(row["bus"])} for row in run.buses]
    columns: list[Column] = [("area", "Area", None), ("bus", "Bus", None)]
    columns += [("voltage_change_percent", "Voltage change (%)", 4), ("rank", "Rank", 0), ("status", "Status", None)]
    return listing("ranking", "Voltage change from the initial to the maximum load", rows, columns)


LAYOUTS = (area_loads, bus_loads, ranking)
