"""Figures read from results, and compared with `expect`."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from opfstudy.grid.network import Network
from opfstudy.results.outcomes import in_the_mean
from opfstudy.results.records import Expected, Result, Run
from opfstudy.study.expect import Expectation, Reading
from opfstudy.study.load import Study


def run_of(reading: Reading, runs: list[Run]) -> Run | None:
    """The last run with the label that a reading names. A point of a sweep also goes by its full label."""
    return next((run for run in reversed(runs) if reading.run in (None, _own_label(run), run.label)), None)


def read(reading: Reading, runs: list[Run], network: Network) -> list[Any]:
    """The figure: one total, or a value for each period. Nothing where the run is unsolved or a cell is empty."""
    run = run_of(reading, runs)
    if run is None or not run.answered:
        return []
    if reading.is_of_the_summary:
        values = [run.summary().get(reading.quantity)]
        return [] if None in values else values
    table, column, match = reading.locate(network)
    columns = in_the_mean(run).columns(table)
    labels = {key: columns.labels(key) for key in match}
    elements = [n for n in range(columns.elements) if all(labels[key][n] == match[key] for key in match)]
    periods = slice(reading.period - 1, reading.period) if reading.period else slice(None)
    values = columns.subset(periods, elements).flat(column)
    if None in values:
        return []
    return [sum(values)] if values and reading.is_amount(network) else values


def expected(study: Study, result: Result) -> list[Expected]:
    """Compare each expectation with the result.

    In a sweep it must hold at every point that it is for, and only the first failure is reported.
    """
    expectations, sweep = study.file.expect, study.sweep
    comparisons: list[list[Expected]] = [[] for _ in expectations]
    for n, runs in _by_point(study, result):
        network = None
        for expectation, so_far in zip(expectations, comparisons, strict=True):
            if (so_far and not so_far[-1].holds) or (sweep and not expectation.applies(sweep.values(n))):
                continue
            if network is None and any(run.answered for run in runs):
                network = study.point(n).network
            comparison = _compare(expectation, read(expectation, runs, network) if network else [])
            so_far.append(replace(comparison, what=f"{comparison.what} at {sweep.label(n)}") if sweep else comparison)
    return [_combined(each) for each in comparisons]


def _by_point(study: Study, result: Result) -> list[tuple[int, list[Run]]]:
    """The runs by point of the sweep. Within a point, the run that an expectation reads by default stands last."""
    points: dict[int, list[Run]] = defaultdict(list)
    principal = study.file.scenario.principal
    for run in sorted(result.readable, key=lambda run: (_own_label(run) == principal, "polish_of" not in run.details)):
        points[run.details.get("point", 1) - 1].append(run)
    return sorted(points.items())


def _combined(comparisons: list[Expected]) -> Expected:
    *others, last = comparisons
    return replace(last, what=f"{last.what}, and at {len(others)} other points,") if last.holds and others else last


def _own_label(run: Run) -> str:
    return run.details.get("run", run.label)


def _compare(expectation: Expectation, values: list[float]) -> Expected:
    """Compare the values with what is accepted. Of a value for each period, the one furthest out counts."""
    low, high = expectation.accepted
    found = max(values, key=lambda value: max(low - value, value - high), default=None)
    if expectation.value is None:
        wanted = " and ".join(f"{key} {getattr(expectation, key):.10g}" for key in expectation.given("min", "max"))
    else:
        wanted = f"{expectation.value:.10g} within {(high - low) / 2:.3g}"
    what = f"{expectation} of {expectation.run}" if expectation.run else str(expectation)
    return Expected(what, wanted, found, found is not None and low <= found <= high)
