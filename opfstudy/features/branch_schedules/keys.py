"""The series `max_mw` and `max_mva`. `case.outages` has the dated outages."""

import re
from dataclasses import replace
from functools import partial
from math import inf

from opfstudy.errors import counted
from opfstudy.features.availability.keys import derated
from opfstudy.features.branch_schedules.data import BranchSchedules
from opfstudy.grid.elements import Ratings
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import SeriesColumn, Sets, as_label, row_at
from opfstudy.schema.section import Section
from opfstudy.schema.selectors import BranchSelector, labelled

_BUSES = re.compile(r"(\d+) ?- ?(\d+)")


def _with_maximum(network: Network, column: SeriesColumn) -> Network:
    label = as_label(column.name)
    is_unit, is_branch = (column.of in (None, kind) and labelled(network, kind, label) for kind in ("unit", "branch"))
    if is_unit and is_branch:
        raise column.place.error("is the id of a unit and of a branch; give the series 'of: unit' or 'of: branch'")
    return derated(network, column) if is_unit or column.of == "unit" else _rated("active", network, column)


def _rated(kind: str, network: Network, column: SeriesColumn) -> Network:
    """The series replaces all of the branch's ratings. Those after an outage keep their ratio to it."""
    column.refuse(column.values <= 0, "is no rating; a branch that is out at times stands under 'outages'")
    ends = None if labelled(network, "branch", as_label(column.name)) else _BUSES.fullmatch(column.name)
    keys = {"between": [int(ends[1]), int(ends[2])]} if ends else {"id": as_label(column.name)}
    with column.matching():
        (k,) = row_at(column.place, BranchSelector, **keys).find(network)
    branches, most = list(network.branches), float(column.values.max())
    old, new = branches[k], Ratings(active=most) if kind == "active" else Ratings(apparent=most)
    ratio = old.emergency.tightest / old.rating if old.emergency and old.rating < inf else None
    new = new.times(1 / network.base_mva)
    branches[k] = replace(old.with_ratings(new, new.times(ratio) if ratio else None), unused_rating=False)
    schedules = BranchSchedules.of(network).changed(old.id, shares=tuple((column.values / most).tolist()))
    return replace(network, branches=tuple(branches)).with_feature(schedules)


SERIES = (
    Sets("max_mw", _with_maximum, of=("branch", "unit")),
    Sets("max_mva", partial(_rated, "apparent"), of=("branch",), same_as="max_mw"),
)


def completed(network: Network, file: Section) -> Network:
    for branch, own in BranchSchedules.of(network).by_branch.items():
        if count := next((len(values) for values in own if len(values) not in (0, network.periods)), None):
            raise file.error(
                "demand", f"has {network.periods} periods, but the schedule of branch {branch} has {count}"
            )
    if (split := network.split_periods).size:
        when = f"{counted(len(split), 'period')}, first{network.in_period(int(split[0]))}"
        network = network.warned(f"The dated outages split the network in {when}. Each part must then balance alone.")
    return network
