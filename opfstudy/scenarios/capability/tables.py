"""The table of capacities."""

from collections.abc import Iterator

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network
from opfstudy.results.layouts.listing import Column, listing
from opfstudy.results.layouts.totals import obstacles, summary_row
from opfstudy.results.records import Result
from opfstudy.results.table import Table
from opfstudy.scenarios.capability.keys import CapabilityScenario


def tables(scenario: CapabilityScenario, network: Network, result: Result) -> Iterator[Table]:
    rows = [summary_row(run) | {"limits": enumerated(run.details.get("binding", ()), most=3)} for run in result.runs]
    columns: list[Column] = [
        ("label", "Run", None),
        ("status", "Status", None),
        ("capacity_mw", "Capacity (MW)", 2),
        ("intact_capacity_mw", "With no outage (MW)", 2),
        ("gap_percent", "Gap (%)", 5),
        ("unsurvived", "Outages not survived", 0),
        ("limits", "Binding limits", None),
    ]
    yield from (listing("capacity", f"{scenario.kind.capitalize()} capacity", rows, columns), obstacles(result.runs))
