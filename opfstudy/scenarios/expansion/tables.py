"""What an expansion builds, and what that comes to."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from opfstudy.grid.network import Network
from opfstudy.results.layouts import usual
from opfstudy.results.layouts.built import sizes
from opfstudy.results.layouts.listing import Column, digits, listing
from opfstudy.results.layouts.totals import bounds, summary_row
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table
from opfstudy.scenarios.expansion.keys import Expansion


def tables(scenario: Expansion, network: Network, result: Result) -> Iterator[Table]:
    totals, obstacles = usual.overview(result)
    if result.answers:
        notes = _hours_notes(scenario, network)
        yield from (replace(plans(result.answers), notes=notes), circuits(result.answers), sizes(result.answers))
    else:
        yield totals
    yield from (obstacles, *usual.details(network, result))


def sweep_tables(scenario: Expansion, network: Network, result: Result) -> Iterator[Table]:
    if result.answers:
        yield from (plans(result.answers), circuits(result.answers), sizes(result.answers))


def _hours_notes(scenario: Expansion, network: Network) -> list[str]:
    planned, solved = scenario.hours, network.periods * network.period_hours
    if not planned or isclose(planned, solved):
        return []
    return [
        f"The operation is that of {planned:,g} h. The other tables are for the {solved:,g} h that were solved, "
        "and their profits are before investment."
    ]


def plans(runs: list[Run]) -> Table:
    rows = [summary_row(run) | ({} if run.details["candidates"] else {"circuits": None}) for run in runs]
    decimals = digits(rows, "objective", 5)
    columns: list[Column] = [
        ("label", "Run", None),
        ("status", "Status", None),
        ("circuits", "New circuits", 0),
        ("investment", "Investment", decimals),
        ("operating_cost", "Operation", decimals),
        ("objective", "Together", decimals),
        *((key, title, decimals if key == "bound" else own) for key, title, own in bounds(rows)),
        ("outages_survived", "Outages survived", 0),
    ]
    return listing("plan", "The plan", rows, columns)


def circuits(runs: list[Run]) -> Table:
    """A row for each pair of buses, with the highest loading of its new circuits in any period."""
    rows: dict[tuple[str, str], Row] = {}
    for run in runs:
        branches = run.columns("branches").rows
        for circuit in run.details["built"]:
            between = "-".join(map(str, circuit["between"]))
            first = {"run": run.label if len(runs) > 1 else "", "between": between, "circuits": 0, "investment": 0.0}
            row = rows.setdefault((run.label, between), first)
            row["circuits"], row["investment"] = row["circuits"] + 1, row["investment"] + circuit["investment"]
            loadings = [each["loading_percent"] for each in branches if each["id"] == circuit["id"]]
            row["loading"] = max((each for each in (row.get("loading"), *loadings) if each is not None), default=None)
    columns: list[Column] = [
        ("run", "Run", None),
        ("between", "Between", None),
        ("circuits", "Circuits", 0),
        ("investment", "Investment", digits(rows.values(), "investment", 4)),
        ("loading", "Highest loading (%)", 1),
    ]
    return listing("circuits", "Circuits to build", list(rows.values()), columns)


LAYOUTS = (circuits,)
