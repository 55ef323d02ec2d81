"""The run of several outcomes. Each table has the rows of all of them, and the totals are their means."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from opfstudy.results.columns import Column, Columns
from opfstudy.results.records import Result, Run

OUTCOME = "outcome"
_OF_EACH = ("objective", "unserved_mwh", "curtailed_mwh", "starts")
_NAMING = ("id", "bus", "name", "area")  # the columns that say which element a row is of


def joined_outcomes(runs: Sequence[Run], probabilities: Sequence[float]) -> Run:
    """Each run has the name of its outcome as its label."""
    details = _mean([run.details for run in runs], probabilities)
    details["outcomes"] = [
        {"name": run.label, "probability": probability, "cost": run.cost, "emission": run.emission}
        | {key: run.details[key] for key in _OF_EACH if key in run.details}
        for run, probability in zip(runs, probabilities, strict=True)
    ]
    details.pop("warnings", None)
    if warnings := [
        f"In the outcome '{run.label}': {each}" for run in runs for each in run.details.get("warnings", ())
    ]:
        details["warnings"] = warnings
    totals = {
        name: _mean([getattr(run, name) for run in runs], probabilities) for name in ("cost", "emission", "losses_mw")
    }
    names = dict.fromkeys(name for run in runs for name in run.tables if name != "settings")
    tables = {
        name: _side_by_side([(run.label, run.columns(name)) for run in runs if len(run.columns(name))])
        for name in names
    }
    return Run("", "feasible", "", **totals, details=details).with_tables(tables)


def _mean(values: Sequence[Any], probabilities: Sequence[float]) -> Any:
    """What an outcome lacks counts as zero."""
    known = [each for each in values if each is not None]
    if all(each == values[0] for each in values):
        return values[0]
    if isinstance(known[0], dict):
        keys = dict.fromkeys(key for each in known for key in each)
        return {key: _mean([(each or {}).get(key) for each in values], probabilities) for key in keys}
    if isinstance(known[0], list):
        return list(dict.fromkeys(item for each in known for item in each))
    if isinstance(known[0], int | float):
        return float(np.dot([each or 0.0 for each in values], probabilities))
    return known[0]


def _side_by_side(tables: Sequence[tuple[str, Columns]]) -> Columns:
    if not tables:
        return Columns.of_rows([])
    periods, own = tables[0][1].periods, [table for _, table in tables]
    cells: dict[str, Column] = {OUTCOME: [name for name, table in tables for _ in range(table.elements)]}
    for name in dict.fromkeys(name for table in own for name in table.cells):
        columns = [table.cells.get(name, np.full((1, 1), np.nan)) for table in own]
        if any(isinstance(each, list) for each in columns):
            cells[name] = [cell for table in own for cell in table.labels(name)]
        elif all(np.shape(each)[1] == 1 and np.array_equal(each, columns[0]) for each in columns):
            cells[name] = columns[0]
        else:
            cells[name] = _joined(columns, own, max(map(len, columns)))
    at_limit = _joined([np.array([[False]]) if each.at_limit is None else each.at_limit for each in own], own, periods)
    return Columns(periods, len(cells[OUTCOME]), cells, at_limit)


def _joined(columns: Sequence[Any], tables: Sequence[Columns], periods: int) -> Any:
    return np.hstack(
        [np.broadcast_to(each, (periods, table.elements)) for each, table in zip(columns, tables, strict=True)]
    )


def of_outcome(table: Columns, name: str) -> Columns:
    return table.subset(elements=[n for n, each in enumerate(table.labels(OUTCOME)) if each == name])


def in_the_mean(run: Run) -> Run:
    """The run with one row for each element and period, which has the mean of the outcomes."""
    probabilities = {each["name"]: each["probability"] for each in run.details.get("outcomes", ())}
    tables = {name: table for name, table in run.tables.items() if OUTCOME in table.cells} if probabilities else {}
    return (
        run.with_tables({name: _mean_table(table, probabilities) for name, table in tables.items()}) if tables else run
    )


def result_in_the_mean(result: Result) -> Result:
    return replace(result, runs=list(map(in_the_mean, result.runs)))


def _mean_table(table: Columns, probabilities: dict[str, float]) -> Columns:
    keys = list(zip(*(table.labels(name) for name in _NAMING), strict=True))
    first_of = {key: n for n, key in reversed(list(enumerate(keys)))}
    firsts = sorted(first_of.values())
    places = np.searchsorted(firsts, [first_of[key] for key in keys])
    weights, mean = (
        np.array([probabilities[str(each)] for each in table.labels(OUTCOME)]),
        table.subset(elements=firsts),
    )
    cells = {name: column for name, column in mean.cells.items() if name != OUTCOME}
    for name, column in table.cells.items():
        if isinstance(column, np.ndarray) and column.dtype.kind in "fi" and column.shape[1] > 1:
            sums = np.zeros((len(firsts), len(column)))
            np.add.at(sums, places, (column * weights).T)
            cells[name] = sums.T
    return Columns(mean.periods, mean.elements, cells, mean.at_limit)
