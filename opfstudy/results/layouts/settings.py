"""The controls with their limits, and a column for each run, as papers on the OPF print them."""

from opfstudy.grid.quantities import LOSSES, QUANTITIES
from opfstudy.results.layouts.listing import heading
from opfstudy.results.records import Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for

MOST_RUNS, MOST_CONTROLS = 30, 400
DECIMALS = 4


def control_settings(runs: list[Run]) -> Table:
    """For single periods. A limit is shown where all runs agree on it."""
    runs = [run for run in runs if run.periods == 1 and 0 < len(run.columns("settings")) <= MOST_CONTROLS]
    runs = runs if len(runs) <= MOST_RUNS else []
    by_run = [{row["title"]: row for row in run.columns("settings").rows} for run in runs]
    rows: list[list[Cell]] = []
    for title in dict.fromkeys(title for own in by_run for title in own):
        limits = [{own[title][end] for own in by_run if title in own} for end in ("min", "max")]
        values = [Fixed(own[title]["value"] if title in own else None, DECIMALS) for own in by_run]
        rows.append([title, *(_short(*each) if len(each) == 1 else "" for each in limits), *values])
    for title, totals in _totals(runs).items() if runs else ():
        if any(total is not None for total in totals):
            rows.append([title, "", "", *(Fixed(total, max(decimals_for(totals, 6), 2)) for total in totals)])
    headings = ["Control", "Min", "Max", *(run.label for run in runs)]
    return Table("settings", "Controls and their limits", headings, rows)


def _short(limit: float | None) -> Fixed:
    return Fixed(limit, next((n for n in range(DECIMALS) if abs(round(limit or 0, n) - (limit or 0)) < 1e-9), DECIMALS))


def _totals(runs: list[Run]) -> dict[str, list[float | None]]:
    unit = runs[0].details["emission_unit"]
    names = ["cost", "emission", LOSSES.name, *(name for name, each in QUANTITIES.items() if not each.is_power)]
    totals = {heading(name, unit): [run.total(name) for run in runs] for name in names}
    return totals | {"Weighted sum": [run.details["objective"] if "weights" in run.details else None for run in runs]}
