"""The dated outages and ratings among a report's assumptions."""

from collections.abc import Iterator
from itertools import islice

from opfstudy.errors import counted
from opfstudy.features.branch_schedules.data import BranchSchedules
from opfstudy.grid.network import Network

MOST_LISTED = 12


def assumptions(schedules: BranchSchedules, network: Network) -> Iterator[tuple[str, str]]:
    for k, is_out in islice(network.branch_schedule.absences.items(), MOST_LISTED):
        first = network.in_period(int(is_out.argmax()))
        yield f"Outage of {network.branches[k]}", f"{counted(int(is_out.sum()), 'period')}, first{first}"
    for k, shares in islice(network.branch_schedule.deratings.items(), MOST_LISTED):
        most = network.branches[k].rating * network.base_mva
        yield f"Rating of {network.branches[k]}", f"{shares.min() * most:,.4g} to {shares.max() * most:,.4g}"
