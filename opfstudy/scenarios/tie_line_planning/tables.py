"""The plan, and what its ties do at each loading (Pourakbari-Kasmaei 2015, Tables 14-34)."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.layouts.areas import area_totals, cost_and_emission, tie_names
from opfstudy.results.layouts.listing import Column, listing, pivot
from opfstudy.results.records import Result, Row, Run
from opfstudy.results.table import Table
from opfstudy.scenarios.circuits import PLAN
from opfstudy.scenarios.loadability import tables as loadability
from opfstudy.scenarios.tie_line_planning.keys import TieLinePlanning


def tables(scenario: TieLinePlanning, network: Network, result: Result) -> Iterator[Table]:
    yield from loadability.tables(scenario, network, result)
    yield from (plans([run]) for run in result.answers if run.label == PLAN)
    switched = [
        run.changed(label=run.details["stage"], details=run.details | {"row": run.details["loading"]})
        for run in result.answers
        if "loading" in run.details
    ]
    if switched:
        yield from (area_totals(switched), spreads(switched))


def spreads(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        rows = []
        for level, name in (("sub_areas", "Sub-areas"), ("areas", "Areas")):
            if f"cost_spread_{level}" in run.details:
                cost = run.details[f"cost_spread_{level}"]
                emission = run.details.get(f"emission_spread_{level}")
                rows.append({"line": name, "cost": cost, "emission": emission})
        return rows

    title = "Standard deviation of cost and emission"
    return pivot("spread", title, lines="Among", runs=runs, records=records, columns=cost_and_emission(runs, records))


def plans(runs: list[Run]) -> Table:
    rows = []
    for run in runs:
        row = run.summary() | {"ties": tie_names(run.details["ties"])}
        finished = run.details.get("search_finished")
        if finished is not None:
            row["search"] = "finished" if finished else "not finished"
        rows.append(row)
    columns: list[Column] = [
        ("label", "Run", None),
        ("ties", "Ties built", None),
        ("investment", "Investment", 0),
        *cost_and_emission(runs, lambda run: [run.summary()]),
        ("plans_tried", "Plans tried", None),
        ("search", "Search", None),
    ]
    return listing("plan", "The plan, at the maximum load", rows, columns)


LAYOUTS = (plans, spreads)
