"""The statistics of a sampled sweep."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.report.sweep_table import has_several_runs_per_point
from opfstudy.results.layouts.listing import Column, listing
from opfstudy.results.layouts.totals import amount, amount_heading, is_schedule
from opfstudy.results.records import Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for, spelled

QUANTILES = {"min": 0.0, "q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95, "max": 1.0}
_HEADINGS = ("Mean", "Deviation", "Least", "5 %", "25 %", "Median", "75 %", "95 %", "Most")


def groups(runs: list[Run], drawn: Collection[str]) -> dict[str, list[Run]]:
    """The runs that differ only in what was drawn, by the values of the other swept keys and by their own label."""
    found, has_several = dict[str, list[Run]](), has_several_runs_per_point(runs)
    for run in runs:
        words = [f"{key}={spelled(value)}" for key, value in run.details["sweep"].items() if key not in drawn]
        found.setdefault(" ".join(words + [run.details["run"]] * has_several), []).append(run)
    return found


def totals_of(runs: list[Run]) -> dict[str, Array]:
    """Each total that the study has, over the runs that have a point."""
    with_points, scheduled = [run for run in runs if run.periods], is_schedule(runs)
    totals = {name: [amount(run, name, scheduled) for run in with_points] for name in ("cost", "emission", *QUANTITIES)}
    totals["objective"] = [run.details["objective"] if "weights" in run.details else None for run in with_points]
    return {name: np.array(values) for name, values in totals.items() if None not in values and any(values)}


def heading_of(name: str, runs: list[Run]) -> str:
    unit = next((run.details["emission_unit"] for run in runs if run.periods), "")
    return "Weighted sum" if name == "objective" else amount_heading(name, unit, is_schedule(runs))


def statistics(runs: list[Run], drawn: Collection[str]) -> list[dict[str, Any]]:
    """For summary.json, with an entry for each group."""
    found, failing = [], {run.details["point"] for run in runs if run.is_side_case and not run.solved}
    for group, own in groups([run for run in runs if not run.is_side_case], drawn).items():
        unsolved = sum(not run.periods for run in own)
        counts = {"breaking_limits": sum(bool(run.periods) and not run.solved for run in own)}
        if any(run.is_side_case for run in runs):
            counts["with_failed_outages"] = sum(run.details["point"] in failing for run in own)
        inputs = {key: np.array([run.details["sweep"][key] for run in own]) for key in drawn}
        found.append(
            {"group": group, "points": len(own), "unsolved": unsolved, "unsolved_share": unsolved / len(own)}
            | counts
            | {"drawn": {key: _described(values) for key, values in inputs.items()}}
            | {"totals": {name: _described(values) for name, values in totals_of(own).items()}}
        )
    return found


def _described(values: Array) -> dict[str, float | None]:
    deviation = float(values.std(ddof=1)) if len(values) > 1 else None
    quantiles = np.quantile(values, list(QUANTILES.values())).tolist()
    return {"mean": float(values.mean()), "standard_deviation": deviation} | dict(
        zip(QUANTILES, quantiles, strict=True)
    )


def sample_tables(runs: list[Run], drawn: Collection[str]) -> Iterator[Table]:
    entries, rows = statistics(runs, drawn), list[list[Cell]]()
    first = 0 if any(entry["group"] for entry in entries) else 1  # a single group needs no name
    for entry in entries:
        described = entry["drawn"] | {heading_of(name, runs): own for name, own in entry["totals"].items()}
        for name, own in described.items():
            decimals = decimals_for(own.values(), 6)
            cells: list[Cell] = [entry["group"], name, *(Fixed(value, decimals) for value in own.values())]
            rows.append(cells[first:])
    title = "The sample" + "; totals are of the points that have any" * any(not run.periods for run in runs)
    yield Table("sample", title, ["Group", "", *_HEADINGS][first:], rows)
    columns: list[Column] = [
        ("group", "Group", None),
        ("points", "Points", None),
        ("unsolved", "With no solution", None),
    ]
    further = {"breaking_limits": "Breaking limits", "with_failed_outages": "With an outage that is not survived"}
    columns += [
        ("percent", "Share (%)", 2),
        *((key, text, None) for key, text in further.items() if any(each.get(key) for each in entries)),
    ]
    outcomes = [each | {"percent": 100 * each["unsolved_share"]} for each in entries]
    yield listing("sample_outcomes", "Points with no solution", outcomes, columns)
