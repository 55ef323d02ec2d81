"""The tables of AlRashidi (2007): dispatches against their objectives, and the statistics of trials."""

from opfstudy.results.layouts.dispatches import unit_output_columns, unit_outputs
from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Table, decimals_for


def _summaries(runs: list[Run]) -> list[Row]:
    return [run.summary() | {"row": run.details.get("row", "")} for run in runs]


def statistics(runs: list[Run]) -> Table:
    """Each run's trials, beside the exact result (Tables 6.5 and 6.6)."""
    swarm_runs = [run for run in runs if run.trials]
    rows = _summaries(swarm_runs)
    for run, row in zip(swarm_runs, rows, strict=True):
        row["gap"] = None if row.get("gap") is None else 100 * row["gap"]
        row["iteration_ms"] = 1000 * run.seconds["solve"] / max(row["iterations"], 1)
        row["trials"] = f"{row['feasible_trials']} of {row['trials']}"
        row["exact_status"] = "" if row.get("exact_status") == "optimal" else row.get("exact_status")
    decimals = max((digits([row], "best", 7) for row in rows), default=0)
    figures = {"best": "Best", "mean": "Mean", "worst": "Worst", "standard_deviation": "Standard deviation"}
    is_proven = all(row.get("exact_proven") for row in rows)
    figures |= {"polished_objective": "Polished", "exact_objective": "Proven optimum" if is_proven else "Exact"}
    columns: list[Column] = [("row", "", None), ("label", "Run", None), ("trials", "Feasible trials", None)]
    columns += [(key, name, decimals) for key, name in figures.items()]
    columns += [("exact_status", "Exact status", None), ("gap", "Gap (%)", 5), ("iteration_ms", "Iteration (ms)", 1)]
    return listing("swarm", "The swarm's objective over its trials", rows, columns)


def objectives(runs: list[Run], outputs: bool = False, weighted_sum: bool = False) -> Table:
    """A row per run, with the cost and each pollutant."""
    rows = _summaries(runs)
    first = runs[0]
    columns: list[Column] = [("row", "", None), ("label", "Run", None)]
    if outputs:
        columns += unit_output_columns(first)
    pollutants = list(first.details["pollutants"])
    totals = ["cost", *pollutants] if len(pollutants) > 1 else ["cost", "emission"]
    if outputs:
        totals.append("losses")
    for name in totals:
        decimals = decimals_for((run.total(name) for run in runs), 4 if name == "losses" else 8)
        columns.append((f"total {name}", heading(name, first.details["emission_unit"]), min(decimals, 6)))
        for run, row in zip(runs, rows, strict=True):
            total = run.total(name)
            row[f"total {name}"] = None if total == 0 else total
    for run, row in zip(runs, rows, strict=True):
        row |= unit_outputs(run)
    if weighted_sum:
        columns.append(("objective", "Weighted sum", 2))
    return listing("objectives", "Objectives", rows, columns)


def outputs_and_objectives(runs: list[Run]) -> Table:
    return objectives(runs, outputs=True)


def objectives_and_sum(runs: list[Run]) -> Table:
    return objectives(runs, weighted_sum=True)
