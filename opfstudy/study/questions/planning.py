"""`scenario: loadability` and `scenario: tie-line-planning`."""

from itertools import combinations
from typing import Annotated, Literal

from pydantic import Field

from opfstudy.case.areas import Circuit, TieRow
from opfstudy.errors import suggest
from opfstudy.grid.network import Network
from opfstudy.schema.regions import Buses, bus_set
from opfstudy.schema.section import Count, NonNegative, OneOrMore, Positive, Row, Rows, Section, Text, Whole
from opfstudy.study.questions.base import Question, require_data

INITIAL, LOADABILITY, MAXIMUM, PLAN = "initial load", "loadability", "maximum load", "plan"
Floor = Annotated[Positive, Field(le=2)]


class _Stress(Question):
    kind: str
    power_factor: Annotated[Positive, Field(le=1)] = Field(
        0.8, description="The lowest power factor of a grown load. One that is lower already may keep its own."
    )
    starts: Count = Field(20, description="Starting points for the maximum loadability, which has many local optima.")
    share: Annotated[Positive, Field(le=0.5)] = Field(
        0.4, description="The share of each area's buses that count as strong, and as many as weak."
    )
    count: dict[str, Count] = Field(
        {}, description="In place of `share`, by area: how many are strong, and as many weak."
    )

    def suit(self, network: Network) -> None:
        require_data(network, "cost", self, "kind")
        if network.profile:
            raise self.error("kind", "takes one loading, and the case has a demand profile")
        self.require_ability(self.kind, network, key="kind")
        if not (network.demand.real > 0).any():
            raise self.error("kind", "the case has no load that could grow")
        for name in self.count:
            _require_area(name, network, self, "count")


def _require_area(name: str, network: Network, section: Section, key: str) -> None:
    if name not in (names := dict.fromkeys(network.area_of.values())):
        raise section.error(key, f"there is no area '{name}'{suggest(name, names)}")


class Loadability(_Stress):
    """The least cost at the initial load, the maximum loadability point, and the least cost there."""

    kind: Literal["loadability"] = Field(description="`loadability`.")

    def labels(self, network: Network) -> list[str]:
        return [INITIAL, LOADABILITY, MAXIMUM]


class NewCircuit(Circuit):
    investment: NonNegative = Field(0.0, description="The cost of building it.")


class Candidate(TieRow, NewCircuit):
    """Its own data, where given, replaces that of `tie`."""


class Loading(Row):
    name: Text = Field(description="Its runs are `NAME before` and `NAME after`.")
    at_maximum: OneOrMore[Text] = Field([], description="The areas at their maximum load, or `all`.")
    min_voltage_pu: Floor | None = Field(None, description="In place of the scenario's, with the ties.")
    switching: bool = Field(True, description="`false` keeps every new tie closed.")


class Planning(_Stress):
    """Loadability, then the ties to build for the maximum load, then the ties to close at each loading."""

    kind: Literal["tie-line-planning"] = Field(description="`tie-line-planning`.")
    tie: NewCircuit = Field(default_factory=NewCircuit, description="The data of every new circuit.")
    candidate_buses: Buses | None = Field(None, description="In place of the strong and the weak buses.")
    candidates: Annotated[Rows[Candidate], Field(min_length=1)] = Field(
        [], description="In place of every pair of those buses in different areas."
    )
    plan: Annotated[Rows[Candidate], Field(min_length=1)] = Field([], description="Takes these ties as built.")
    max_parallel: Count = Field(2, description="The most new circuits between two buses, unless a candidate says.")
    max_circuits: Count | None = Field(None, description="The most new circuits in all.")
    min_between_areas: Whole = Field(1, description="The least circuits between two areas that have candidates.")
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

    def suit(self, network: Network) -> None:
        super().suit(network)
        if len(set(network.area_of.values())) < 2:
            raise self.error("kind", "plans ties between areas, and the case does not have two 'areas'")
        for tie in self.ties(network, []):
            tie.added(network)
        if self.candidate_buses and not self.ties(network, []):
            raise self.error("candidate_buses", "all are in one area, and a tie joins two")
        for loading in self.loadings:
            for name in set(loading.at_maximum) - {"all"}:
                _require_area(name, network, loading, "at_maximum")
        floored: list[Planning | Loading] = [self, *self.loadings]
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
