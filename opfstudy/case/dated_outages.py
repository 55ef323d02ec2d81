"""The key `outages`: the elements that are out of service, in every period or from a date."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from opfstudy.case.horizon import period_or_time
from opfstudy.case.outages import Outages
from opfstudy.features.availability.keys import taken_out
from opfstudy.features.branch_schedules.data import BranchSchedules, ByPeriod
from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.dc_lines.keys import DcLineRow
from opfstudy.grid.elements import Mask
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import row_at
from opfstudy.schema.section import Count, Label, Pair, Row, Rows
from opfstudy.schema.selectors import BranchSelector, UnitSelector


class Dates(Row):
    start: Annotated[Label, BeforeValidator(period_or_time)] | None = Field(
        None, description="Its first period out: a time or a number, as in `horizon`."
    )
    periods: Count | None = Field(None, description="For how many periods; by default all that follow.")

    def is_out(self, network: Network) -> Mask:
        """By period."""
        if not self.given("start", "periods"):
            return np.full(network.periods, True)
        if not network.profile:
            raise self.error(None, "has dates, so it must stand in a file that has periods, or above that file")
        if isinstance(self.start, str):
            since_start = self._periods_since(datetime.fromisoformat(self.start), network)
        else:
            skipped = network.horizon.skipped if network.horizon else 0
            since_start = np.arange(network.periods) + (skipped - (self.start - 1) if self.start else 0.0)
        return np.asarray((since_start > -1) & (since_start < (self.periods or np.inf)))

    def _periods_since(self, start: datetime, network: Network) -> np.ndarray:
        """A start with no UTC offset is on the tables' own clock."""
        if not network.times:
            raise self.error("start", "no table has dates, so give the number of a period")
        if start.tzinfo and not network.times[0].tzinfo:
            raise self.error("start", "has an offset from UTC, and the study's times have none")
        step = timedelta(hours=network.period_hours)
        since = np.array(
            [((time if start.tzinfo else time.replace(tzinfo=None)) - start) / step for time in network.times]
        )
        begun = np.flatnonzero(since > -1)[:1]  # from there on periods are counted, whatever the clock does
        return np.arange(len(since)) - begun[0] + since[begun[0]] if begun.size else since


class UnitOutage(Dates, UnitSelector):
    pass


class BranchOutage(Dates, BranchSelector):
    pass


class DcLineOutage(Dates):
    id: Label | None = Field(None, description="The DC line's id.")
    between: Pair | None = Field(None, description="Its two buses.")


class CaseOutages(Outages):
    """An element with no `start` and no `periods` is out throughout."""

    generators: Rows[UnitOutage] = Field([], description="Units out of service.")  # type: ignore[assignment]
    branches: Rows[BranchOutage] = Field([], description="Branches out of service.")  # type: ignore[assignment]
    dc_lines: Rows[DcLineOutage] = Field([], description="DC lines out of service.")

    def applied(self, network: Network) -> Network:
        for row in (*self.generators, *self.branches, *self.dc_lines):
            if not row.is_out(network).any():
                network = network.noted(f"The outage {row.place().mention} lies outside the horizon.")
        for line in self.dc_lines:
            network = _with_dc_line_out(network, line)
        for unit in (row for row in self.generators if _is_dated(row, network)):
            for g in unit.find(network):
                network = taken_out(network, g, unit.is_out(network))
        for branch in (row for row in self.branches if _is_dated(row, network)):
            network = _with_branch_out(network, branch)
        throughout = {
            key: [row for row in getattr(self, key) if row.is_out(network).all()] for key in Outages.model_fields
        }
        return Outages.model_construct(None, **throughout).outage(network).applied(network)


def _is_dated(row: Dates, network: Network) -> bool:
    return 0 < row.is_out(network).sum() < network.periods


def _with_branch_out(network: Network, row: BranchOutage) -> Network:
    outage, schedules = Outages.model_construct(branches=[row]).outage(network), BranchSchedules.of(network)
    if outage.circuits:
        raise row.error(None, "a dated outage takes all the circuits of one branch; add 'circuit: all'")
    for branch in (network.branches[k].id for k in sorted(outage.branches)):
        is_out = row.is_out(network) | (schedules.by_branch.get(branch, ByPeriod()).is_out or False)
        schedules = schedules.changed(branch, is_out=tuple(is_out.tolist()))
    return network.with_feature(schedules)


def _with_dc_line_out(network: Network, row: DcLineOutage) -> Network:
    lines, keys = DcLines.of(network).lines, {key: getattr(row, key) for key in row.given("id", "between")}
    if not lines:
        raise row.error(None, "the case has no DC line")
    named = row_at(row.place(), DcLineRow, **keys, in_service=False).named(lines, network)
    assert named
    is_out = row.is_out(network) | (named.is_out or False)
    changed = [] if is_out.all() else [replace(named, is_out=tuple(is_out.tolist()) if is_out.any() else ())]
    kept = (each for line in lines for each in (changed if line is named else [line]))
    return network.replacing(DcLines, DcLines().with_only(kept))
