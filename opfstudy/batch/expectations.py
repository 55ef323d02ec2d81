"""Figures read from results, and held against `expect`."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from opfstudy.grid.network import Network
from opfstudy.report.records import Expected, Result, Run
from opfstudy.study.expect import FACTS, Expectation, Reading
from opfstudy.study.load import Study


def run_of(reading: Reading, runs: list[Run]) -> Run | None:
    """The last run of that name. A point of a sweep also goes by its whole label."""
    return next((run for run in reversed(runs) if reading.run in (None, _own(run), run.label)), None)


def read(reading: Reading, runs: list[Run], network: Network) -> list[Any]:
    """The figure: one total, or a value for each period. Nothing where the run is unsolved or a cell is empty."""
    run = run_of(reading, runs)
    if run is None or not run.answered:
        return []
    if reading.quantity in FACTS:
        values = [run.summary().get(reading.quantity)]
        return [] if None in values else values
    table, column, match = reading.locate(network)
    values = [
        row.get(column)
        for row in getattr(run, table)
        if reading.period in (None, row["period"]) and all(row[key] == value for key, value in match.items())
    ]
    if None in values:
        return []
    return [sum(values)] if values and reading.is_amount(network) else values


def expected(study: Study, result: Result) -> list[Expected]:
    """In a sweep, each expectation must hold at every point that it is for, and the first miss stands for all."""
    points: dict[int, list[Run]] = defaultdict(list)
    principal = study.file.scenario.principal
    for run in sorted(result.readable, key=lambda run: (_own(run) == principal, "polish_of" not in run.details)):
        points[run.details.get("point", 1) - 1].append(run)
    found = []
    for each in study.file.expect:
        outcomes = []
        for n in sorted(n for n in points if not study.sweep or each.applies(study.sweep.values(n))):
            outcome = _compare(each, points[n], study, n)
            outcomes.append(
                replace(outcome, what=f"{outcome.what} at {study.sweep.label(n)}") if study.sweep else outcome
            )
            if not outcome.holds:
                break
        others = f", and at {len(outcomes) - 1} other points," * (outcomes[-1].holds and len(outcomes) > 1)
        found.append(replace(outcomes[-1], what=outcomes[-1].what + others))
    return found


def _own(run: Run) -> str:
    return run.details.get("run", run.label)


def _compare(expectation: Expectation, runs: list[Run], study: Study, point: int) -> Expected:
    """Of a value for each period, the one that is furthest out counts."""
    low, high = expectation.accepted
    values = read(expectation, runs, study.point(point).network) if any(run.answered for run in runs) else []
    found = max(values, key=lambda value: max(low - value, value - high), default=None)
    if expectation.value is None:
        wanted = " and ".join(f"{key} {getattr(expectation, key):.10g}" for key in expectation.given("min", "max"))
    else:
        wanted = f"{expectation.value:.10g} within {(high - low) / 2:.3g}"
    what = f"{expectation} of {expectation.run}" if expectation.run else str(expectation)
    return Expected(what, wanted, found, found is not None and low <= found <= high)
