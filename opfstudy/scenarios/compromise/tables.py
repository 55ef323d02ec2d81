"""Runs compared by their objectives."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.layouts import usual
from opfstudy.results.layouts.built import sizes
from opfstudy.results.layouts.listing import Column, digits, heading, listing, pivot
from opfstudy.results.layouts.totals import (
    POWERS,
    bounds,
    is_schedule,
    power_columns,
    summary_row,
    total_decimals,
    totals_listing,
    unserved,
    weighted_sums,
)
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table
from opfstudy.scenarios.compromise.keys import Compromise

_OF_A_PLAN = {"investment": "Investment", "operating_cost": "Operation", "total_cost": "Together"}


def tables(scenario: Compromise, network: Network, result: Result) -> Iterator[Table]:
    totals, obstacles = usual.overview(result)
    yield tradeoff("compromise", "Compromise", result.runs, scenario.names) if result.answers else totals
    yield from (
        indicator_table(scenario.summary_fields(result)),
        obstacles,
        sizes(result.answers),
        *usual.details(network, result),
    )


def indicator_table(fields: Row) -> Table:
    """The front's hypervolume, beside that of the other front if there is one."""
    rows = [fields | {"front": "opfstudy", "points": fields["front_points"]}] if fields else []
    if theirs := fields.get("against"):
        rows[0] |= {"igd": theirs["igd_of_ours"], "dominated": theirs["ours_dominated"]}
        rows.append(theirs | {"front": "the other", "dominated": theirs["dominated_by_ours"]})
    columns: list[Column] = [
        ("front", "Front", None),
        ("points", "Points", None),
        ("hypervolume", "Hypervolume", digits(rows, "hypervolume", 6)),
        ("hypervolume_share", "Share of its box", 5),
        ("igd", "IGD from the other", 5),
        ("dominated", "Dominated by the other", None),
    ]
    reference = ", ".join(f"{name} {value:.6g}" for name, value in fields.get("reference_point", {}).items())
    return listing("indicators", f"The hypervolume, up to {reference}", rows, columns)


def further_tables(scenario: Compromise, network: Network, result: Result) -> Iterator[Table]:
    if result.front:
        yield tradeoff("front", "The front", result.front, scenario.names)


def tradeoff(name: str, title: str, runs: list[Run], objectives: list[str]) -> Table:
    """Each run's objectives, their change from the first run, and the cost that it wastes against the front."""
    rows = [summary_row(run) for run in runs]
    unit = runs[0].details["emission_unit"]
    for run, row in zip(runs, rows, strict=True):
        for i, objective in enumerate(objectives):
            value, first = run.total(objective), runs[0].total(objective)
            row[f"total {i}"] = value
            row[f"change {i}"] = 100 * (value - first) / abs(first) if first and value is not None else None
    columns: list[Column] = [("label", "Run", None), ("status", "Status", None)]
    for i, objective in enumerate(objectives):
        if objective in POWERS:
            columns += power_columns(objective, total_decimals(runs, objective), is_schedule(runs))
        else:
            columns.append((f"total {i}", heading(objective, unit), total_decimals(runs, objective)))
        without_unit, _, _ = heading(objective, "").partition(" (")
        columns.append((f"change {i}", f"{without_unit} change (%)", 2))
    columns += [("wasted_cost", "Wasted cost", max(digits(rows, "total 0", 6), 2)), ("same_as", "Same as", None)]
    columns += [(key, title, digits(rows, "total_cost", 6)) for key, title in _OF_A_PLAN.items()]
    columns += [*weighted_sums(rows), *bounds(rows), *unserved(rows)]
    return totals_listing(name, title, runs=runs, rows=rows, columns=columns)


def comparison(runs: list[Run]) -> Table:
    """Cost and emission, with each run's `row` down and its label across (Pourakbari-Kasmaei 2015, Table 6)."""
    unit = runs[0].details["emission_unit"]
    columns: list[Column] = [(name, heading(name, unit), total_decimals(runs, name)) for name in ("cost", "emission")]

    def records(run: Run) -> list[Row]:
        return [run.summary() | {"line": ""}]

    return pivot("comparison", "Comparison", lines="", runs=runs, records=records, columns=columns)


LAYOUTS = (comparison,)
