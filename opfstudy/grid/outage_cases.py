"""Many outages of one period as one network, so that they are solved, checked and recorded together."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from opfstudy.grid.elements import Indices, Phasors
from opfstudy.grid.equipment import OutOfService
from opfstudy.grid.network import Network
from opfstudy.grid.outages import survivors
from opfstudy.grid.point import Point
from opfstudy.grid.unit_schedule import UnitSchedule

_SHARED = (
    *("position", "unit_buses", "from_buses", "to_buses", "limits", "island_of", "reference_angles", "slack_units"),
    *("unit_curves", "has_segments", "pollutants", "priced", "unit_losses"),
)
"""The cached properties that every case has in common with the intact network."""


@dataclass(frozen=True, eq=False, kw_only=True)
class OutageCases(Network):
    """It has every element of the intact network, and its rows are outages where a schedule has periods."""

    intact: Network
    out: OutOfService

    @classmethod
    def of(cls, intact: Network, outages: Sequence[int | Network]) -> "OutageCases":
        """Each is the position of a branch in a loop, or else what the outage leaves, which `fits`."""
        tables = {
            name: np.zeros((len(outages), len(getattr(intact, name))), dtype=bool) for name in OutOfService._fields
        }
        for row, outage in enumerate(outages):
            if isinstance(outage, Network):
                for name, is_out in tables.items():
                    is_out[row] = True
                    is_out[row, survivors(intact, outage, name)] = False
            else:
                tables["branches"][row, outage] = True
        own = {each.name: getattr(intact, each.name) for each in fields(Network)}
        cases = cls(**own, intact=intact, out=OutOfService(**tables))
        vars(cases).update({name: getattr(intact, name) for name in _SHARED})
        return cases

    @staticmethod
    def can_hold(intact: Network) -> bool:
        """A feature has its own rules for what an outage does to it, and a store may not be the slack."""
        has_a_store_as_slack = intact.unit_table.column("stores", bool)[intact.slack_units].any()
        return intact.periods == 1 and not intact.features and not has_a_store_as_slack

    @staticmethod
    def fits(intact: Network, post_outage: Network) -> bool:
        """Whether an outage only takes elements away, and leaves the islands their slacks and reference angles."""
        if not post_outage.generators or post_outage.island_of.max() != intact.island_of.max():
            return False
        units, buses = survivors(intact, post_outage, "generators"), survivors(intact, post_outage, "buses")
        references = {int(buses[i]): angle for i, angle in post_outage.reference_angles.items()}
        return references == intact.reference_angles and {*units[post_outage.slack_units]} == {*intact.slack_units}

    @property
    def out_of_service(self) -> OutOfService:
        return self.out

    @property
    def periods(self) -> int:
        return len(self.out.buses)

    def period_number(self, row: int) -> int:
        return self.intact.period_number(0)

    def in_period(self, row: int) -> str:
        return self.intact.in_period(0)

    @cached_property
    def demand(self) -> Phasors:
        return self._where_in_service(self.intact.demand)

    @cached_property
    def net_demand(self) -> Phasors:
        return self._where_in_service(self.intact.net_demand)

    def _where_in_service(self, by_bus: Phasors) -> Phasors:
        return np.where(self.out.buses, 0.0, by_bus)

    @cached_property
    def unit_schedule(self) -> UnitSchedule:
        ranges, is_out = self.intact.ranges_when_on, self.out.generators
        lost: Indices = np.flatnonzero(is_out.any(axis=0))
        absences = {g: is_out[:, g] for g in lost.tolist()}
        return UnitSchedule(np.broadcast_to(ranges, (2, *is_out.shape)), absences=absences)

    def start_from(self, before: Point) -> Point:
        """The point before the outages, in every row, with no output from the units that are lost."""
        rows = {name: np.broadcast_to(row, (self.periods, row.shape[1])) for name, row in before.variables.items()}
        return Point.of(rows | {name: np.where(self.out.generators, 0.0, before[name]) for name in ("p", "q")})
