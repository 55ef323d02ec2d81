"""`scenario: tie-line-planning`."""

from itertools import combinations
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from opfstudy.case.areas import NewCircuit, TieRow
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import EVERY_NEED, Ability, Ask
from opfstudy.scenarios.circuits import PLAN
from opfstudy.scenarios.loadability.keys import INITIAL, LOADABILITY, MAXIMUM, LoadGrowth, require_area
from opfstudy.schema.regions import Buses, bus_set
from opfstudy.schema.section import Count, NonNegativeInt, OneOrMore, Positive, Row, Rows, Text

_ONE_SMOOTH_PERIOD = EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT, Need.DIRECTION, Need.LINKED_PERIODS, Need.MONEY}
Floor = Annotated[Positive, Field(le=2)]


class Candidate(TieRow, NewCircuit):
    """Its own data, where given, replaces that of `tie`."""


class Loading(Row):
    name: Text = Field(description="Its runs are `NAME before` and `NAME after`.")
    at_maximum: OneOrMore[Text] = Field([], description="The areas at their maximum load, or `all`.")
    min_voltage_pu: Floor | None = Field(None, description="In place of the scenario's, with the ties.")
    switching: bool = Field(True, description="`false` keeps every new tie closed.")


class TieLinePlanning(LoadGrowth):
    """Loadability, then the ties to build for the maximum load, then the ties to close at each loading."""

    ask = Ask.SWITCHING
    abilities: ClassVar = {"tie-line-planning": Ability(_ONE_SMOOTH_PERIOD, formulations=("ac",))}
    compared = INITIAL, MAXIMUM, PLAN

    kind: Literal["tie-line-planning"] = Field(description="`tie-line-planning`.")
    tie: NewCircuit = Field(default_factory=NewCircuit, description="The data of every new circuit.")
    candidate_buses: Buses | None = Field(None, description="In place of the strong and the weak buses.")
    candidates: Annotated[Rows[Candidate], Field(min_length=1)] = Field(
        [], description="In place of every pair of those buses in different areas."
    )
    plan: Annotated[Rows[Candidate], Field(min_length=1)] = Field([], description="Takes these ties as built.")
    max_parallel: Count = Field(2, description="The most new circuits between two buses, unless a candidate says.")
    max_circuits: Count | None = Field(None, description="The most new circuits in all.")
    min_between_areas: NonNegativeInt = Field(
        1, description="The least circuits between two areas that have candidates."
    )
    hours: Positive = Field(1.0, description="The hours of fuel at maximum load that weigh against the investment.")
    min_voltage_pu: Floor | None = Field(None, description="The voltage floor with the new ties.")
    no_worse: bool = Field(True, description="The plan's cost and emission are at most those without it.")
    loadings: Rows[Loading] = Field(
        [Loading(name="initial"), Loading(name="maximum", at_maximum=["all"])],
        description="Where the ties are switched; by default at the initial and at the maximum load.",
    )

    def labels(self, network: Network) -> list[str]:
        switched = [f"{each.name} {when}" for each in self.loadings for when in ("before", "after")]
        return [INITIAL, LOADABILITY, MAXIMUM, PLAN, *switched]

    def examine(self) -> None:
        sources = self.given("plan", "candidates", "candidate_buses")
        if len(sources) > 1:
            raise self.error(sources[1], f"cannot go with '{sources[0]}'")
        if self.plan and (keys := self.given("max_parallel", "max_circuits", "min_between_areas", "no_worse")):
            raise self.error(keys[0], "has no effect on a 'plan' that is given")
        if not (self.plan or self.candidates) and self.tie.r_pu == self.tie.x_pu == 0:
            raise self.error("tie", "needs 'tie' with the data of a circuit, such as {x_pu: 0.01, investment: 1e6}")
        for n, loading in enumerate(self.loadings):
            if loading.name in [earlier.name for earlier in self.loadings[:n]]:
                raise loading.error("name", f"the name '{loading.name}' is taken")

    def check_against(self, network: Network) -> None:
        super().check_against(network)
        if len(set(network.area_of.values())) < 2:
            raise self.error("kind", "plans ties between areas, and the case does not have two 'areas'")
        for tie in self.ties(network, []):
            tie.added(network)
        if self.candidate_buses and not self.ties(network, []):
            raise self.error("candidate_buses", "all are in one area, and a tie joins two")
        for loading in self.loadings:
            for name in set(loading.at_maximum) - {"all"}:
                require_area(name, network, loading, "at_maximum")
        floored: list[TieLinePlanning | Loading] = [self, *self.loadings]
        for section in floored:
            floor = section.min_voltage_pu or 0
            if low := [bus for bus in network.buses if bus.voltage.high < floor]:
                raise section.error("min_voltage_pu", f"is above the highest voltage of {low[0]}")

    def ties(self, network: Network, ranked: list[int]) -> list[Candidate]:
        """The ties of the plan or the candidates, each with its full data and its number of circuits."""
        usual = {key: getattr(self.tie, key) for key in self.tie.model_fields_set}
        usual["circuits"] = 1 if self.plan else self.max_parallel
        if rows := self.plan or self.candidates:
            return [row.model_copy(update={k: v for k, v in usual.items() if not row.given(k)}) for row in rows]
        buses = bus_set(self.candidate_buses, network, self, "candidate_buses") if self.candidate_buses else ranked
        pairs = combinations(sorted(map(int, buses)), 2)
        return [Candidate(between=[a, b], **usual) for a, b in pairs if network.area_of[a] != network.area_of[b]]
