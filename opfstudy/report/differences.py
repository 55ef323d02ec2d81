"""How runs differ from the first of them: in their totals, and by kind, unit, area and branch."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from opfstudy.errors import enumerated
from opfstudy.report.differences_by_run import RunsByStudy, differences_by_run, last_run_notes
from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.layouts.production import by_area, by_branch, by_kind, by_unit_name
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for

MOST_ELEMENTS, MOST_COMPARED = 15, 24
SAME = 1e-7  # relative: a smaller difference or gap is rounding
_FURTHER = (
    *(("unserved_mwh", "Unserved (MWh)"), ("curtailed_mwh", "Curtailed (MWh)"), ("starts", "Starts")),
    *(("load_payments", "Loads pay"), ("rent", "Rent"), ("uplift", "Uplift")),
)


def difference_tables(runs: list[Run], studies: RunsByStudy) -> Iterator[Table]:
    """`runs` has the last run of each of the `studies`."""
    yield from differences_by_run(studies)
    totals = _totals(runs)
    yield replace(totals, notes=[*last_run_notes(studies), *totals.notes])
    if runs[0].periods and len(runs := [run for run in runs if run.periods]) > 1:
        emission = heading("emission", runs[0].details["emission_unit"])
        of_units = {"mwh": "Energy (MWh)", "cost": "Cost", "emission": emission}
        of_areas = {"net_export_mwh": "Net export (MWh)", "cost": "Cost", "payments": "Loads pay"}
        of_branches = {"hours": "Hours at its limit", "rent": "Rent", "mwh": "Carried (MWh)"}
        yield _differences("kind", "Kind", runs, by_kind, of_units)
        yield _differences("unit", "Unit", runs, by_unit_name, of_units, most=MOST_ELEMENTS)
        yield _differences("area", "Area", runs, by_area, of_areas)
        yield _differences("branch", "Branch", runs, by_branch, of_branches, most=MOST_ELEMENTS)


def _gap(run: Run) -> float:
    """How far its objective may lie above the optimum. In rolling windows, that of each window."""
    shares = [gap for gap in (run.details.get("gap"), *run.details.get("window_gaps", ())) if gap and gap > SAME]
    return max(shares, default=0.0) * abs(run.details.get("objective") or 0.0)


def _totals(runs: list[Run]) -> Table:
    reference, rows = runs[0].summary(), list[Row]()
    for run in runs:
        row: Row = run.summary() | {
            "gap_percent": 100 * _gap(run) / abs(run.details["objective"]) if _gap(run) else None
        }
        for key in ("cost", "objective", "emission") if run is not runs[0] else ():
            if row.get(key) is not None and reference.get(key) is not None:
                row[f"{key} change"] = change = row[key] - reference[key]
                row[f"{key} percent"] = 100 * change / abs(reference[key]) if reference[key] else None
        gaps = _gap(run) + _gap(runs[0])
        rows.append(row | {"unsure": "yes" if abs(row.get("objective change", gaps)) < gaps else None})
    has_objective = any(
        abs((row.get("objective") or 0) - (row["cost"] or 0)) > SAME * abs(row["cost"] or 0) for row in rows
    )
    titles = {"cost": "Cost"} | ({"objective": "Objective"} if has_objective else {})
    titles["emission"] = heading("emission", reference.get("emission_unit", ""))
    columns: list[Column] = [("label", "Run", None), ("status", "Status", None)]
    for key, title in titles.items():
        decimals, name = digits(rows, key, 7), title.partition(" (")[0]
        columns += [
            (key, title, decimals),
            (f"{key} change", f"{name} change", decimals),
            (f"{key} percent", f"{name} change (%)", 2),
        ]
    columns += [("gap_percent", "Gap (%)", 3), ("unsure", "Within the gaps", None)]
    columns += [
        (key, title, 0 if key == "starts" else min(digits(rows, key, 3), 2))
        for key, title in _FURTHER
        if any(row.get(key) for row in rows)
    ]
    table = listing("differences", f"Against {runs[0].label}", rows, columns)
    return replace(table, notes=list(_caveats(runs, [row["label"] for row in rows if row["unsure"]])))


def _caveats(runs: list[Run], unsure: list[str]) -> Iterator[str]:
    if unsure:
        yield (
            f"The difference of {enumerated(unsure, most=20)} is smaller than the runs' gaps, so it may come "
            "from where the searches stopped. A smaller 'solver.gap' would tell."
        )
    if any(map(_gap, runs)):
        yield "Within a gap, schedules of nearly one cost can differ by kind, area and branch."
    hours = {run.label: run.details.get("periods", 1) * run.details["period_h"] for run in runs if run.periods}
    if len(set(hours.values())) > 1:
        yield f"The runs are not equally long: {enumerated(f'{label} has {own:g} h' for label, own in hours.items())}."


def _differences(
    name: str, title: str, runs: list[Run], records: Callable[[Run], list[Row]], measures: dict[str, str], most: int = 0
) -> Table:
    """For each measure, the reference's value and then each other run's change. `most` keeps the largest changes."""
    found = {run.label: {row["name"]: row for row in records(run)} for run in runs}
    first, *others = found.values()
    others = [own for own in others if own] if first else []
    labels = [label for label, own in list(found.items())[1:] if own]
    names = list(dict.fromkeys(each for own in (first, *others) for each in own)) if others else []
    measures = {
        key: text for key, text in measures.items() if any(row[key] for own in found.values() for row in own.values())
    }

    def figures(element: str, key: str) -> list[float]:
        base, *values = (own.get(element, {}).get(key) or 0.0 for own in (first, *others))
        return [base, *(value - base for value in values)]

    if most:
        names.sort(key=lambda each: [-round(max(map(abs, figures(each, key)[1:])), 3) for key in measures])
        names = names[:most]
    rows: list[list[Cell]] = [[element] for element in names]
    for key in measures:
        decimals = min(decimals_for((value for each in names for value in figures(each, key)), 4), 4)
        for element, row in zip(names, rows, strict=True):
            row += [Fixed(value, decimals) for value in figures(element, key)]
    columns = [title, *(label for _ in measures for label in (runs[0].label, *(f"Δ {each}" for each in labels)))]
    groups = ["", *(text for text in measures.values() for _ in range(1 + len(labels)))]
    which = f"The largest changes by {name}" if most else f"The changes by {name}"
    return Table(f"differences_by_{name}", which, columns, rows, groups=groups)
