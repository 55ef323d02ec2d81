"""The verdicts, the broken limits and the claims."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from opfstudy.grid.network import Network
from opfstudy.results.layouts import usual
from opfstudy.results.layouts.listing import Column
from opfstudy.results.layouts.totals import obstacles, summary_row, total_columns, totals_listing
from opfstudy.results.records import Result, Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for
from opfstudy.scenarios.evaluate.keys import Evaluate

MOST_NOTES = 10


def tables(scenario: Evaluate, network: Network, result: Result) -> Iterator[Table]:
    runs = result.runs
    rows = list(map(summary_row, runs))
    columns: list[Column] = [
        ("label", "Run", None),
        *total_columns(runs, rows),
        ("broken_limits", "Broken limits", None),
    ]
    totals = totals_listing("totals", "Totals", runs=runs, rows=rows, columns=columns)
    explained = [run for run in runs if not run.periods or run.details.get("within_rounding")]
    yield replace(totals, notes=[*totals.notes, *(f"{run.label}: {run.message}" for run in explained[:MOST_NOTES])])
    yield from (replace(obstacles(runs), title="Broken limits"), claims(runs))
    if len(runs) == 1 and runs[0].periods:
        yield from usual.details(network, result)


def sweep_tables(scenario: Evaluate, network: Network, result: Result) -> Iterator[Table]:
    yield claims(result.runs)


def claims(runs: list[Run]) -> Table:
    rows: list[list[Cell]] = []
    for run in runs:
        for name, claim in run.details.get("claims", {}).items():
            decimals = max(decimals_for([claim["claimed"]], 7), 2)
            figures = [Fixed(claim.get(key), decimals) for key in ("claimed", "found", "difference", "bound")]
            rows.append([run.label, name, *figures, _verdict(claim)])
    table = Table("claims", "Claims", ["Run", "Quantity", "Claimed", "Found", "Difference", "Bound", "Claim"], rows)
    return table.with_columns([n for n in range(len(table.columns)) if any(str(row[n]) for row in rows)])


def _verdict(claim: dict[str, Any]) -> str:
    if claim.get("below_bound"):
        return "impossible"
    return {True: "agrees", False: "differs", None: ""}[claim.get("agrees")]
