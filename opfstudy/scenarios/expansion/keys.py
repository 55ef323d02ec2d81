"""`scenario: expansion`."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from opfstudy.case.areas import NewCircuit
from opfstudy.case.elements import unused_name
from opfstudy.case.measurable import require_data
from opfstudy.case.outages import OutageList
from opfstudy.features.interfaces.data import Interfaces
from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.abilities import EVERY_NEED, Ability, Ask, Question
from opfstudy.methods.search.support import unsupported
from opfstudy.model.terms.switches.big_m import max_flows
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.building import ready_to_build, require_one_segment
from opfstudy.scenarios.circuits import PLAN
from opfstudy.schema.section import Count, NonNegative, Pair, Rows
from opfstudy.schema.selectors import UsedIds

MOST_CIRCUITS = 100


class Corridor(NewCircuit):
    between: Pair = Field(description="Its two buses. One may have no supply until it is built.")
    circuits: Annotated[Count, Field(le=MOST_CIRCUITS)] = Field(1, description="The most new circuits of this kind.")
    investment: NonNegative = Field(description="The cost of building one circuit.")

    def examine(self) -> None:
        if self.r_pu == self.x_pu == 0:
            raise self.error("x_pu", "a candidate needs an impedance: give it x_pu")


class Expansion(Scenario):
    """The circuits and the sizes to build, for the least investment and cost of operation at the study's own demand."""

    ask = Ask.PLAN
    abilities: ClassVar = {"expansion": Ability(EVERY_NEED, formulations=("ac", "dc"))}

    kind: Literal["expansion"] = Field(description="`expansion`.")
    candidates: Rows[Corridor] = Field([], description="The circuits that could be built, beside what has a `build`.")
    hours: NonNegative = Field(
        8760.0, description="The hours of operation that weigh against the investment. A PyPSA network has its own."
    )
    max_circuits: Count | None = Field(None, description="The most new circuits in all.")
    outages: OutageList | None = Field(None, description="After each, some dispatch must still serve all load.")
    ratings: Literal["normal", "emergency"] = Field("emergency", description="Which hold after an outage.")

    def examine(self) -> None:
        if self.given("ratings") and self.outages is None:
            raise self.error("ratings", "belongs with 'outages'")

    @property
    def question(self) -> Question:
        """Sizes alone need no search of plans."""
        return super().question._replace(ask=Ask.PLAN if self.candidates else Ask.OPTIMUM)

    @property
    def takes_outcomes(self) -> bool:
        return True

    def labels(self, network: Network) -> list[str]:
        return [PLAN]

    def extended(self, network: Network, emergency_scale: float | None) -> Network:
        if not (self.candidates or network.feature(Sizes)):
            raise self.error(None, "needs 'candidates', or a unit, store, branch or DC line that has a 'build'")
        network = ready_to_build(network, self.hours, self)
        if not self.candidates:
            return network
        if network.formulation == "balance":
            raise self.error("kind", "needs a network, and the case has only units and a demand")
        taken, circuits = UsedIds(network.branches), []
        for row in self.candidates:
            circuit = replace(row.branch(network, row.between), investment=row.investment)
            if circuit.from_bus == circuit.to_bus:
                raise row.error("between", "a candidate joins two different buses")
            if emergency_scale:
                circuit = replace(circuit, emergency=circuit.ratings.times(emergency_scale))
            for _ in range(row.circuits):
                circuits.append(replace(circuit, id=unused_name("N", circuit.from_bus, circuit.to_bus, taken)))
                taken.note(circuits[-1].id)
        if network.feature(Interfaces):
            network = network.warned("An interface sums only the branches that it names, and no new circuit.")
        return replace(network, branches=(*network.branches, *circuits)).with_twins_marked()

    def listed(self, network: Network) -> list[Outage]:
        return self.outages.found(network) if self.outages else []

    def notes(self, network: Network) -> Iterator[str]:
        return self.outages.notes(network) if self.outages else iter(())

    def check_against(self, network: Network) -> None:
        require_one_segment(network, self)
        if self.candidates:
            self.require_ability("expansion", network, key="kind")
        if self.outages and network.formulation == "ac" and network.discrete and Need.SIZES in network.needs:
            raise self.error("outages", "in AC, sizes that must survive outages cannot honour segments or steps")
        if self.candidates and not any(branch.investment is not None for branch in network.branches):
            raise self.error("candidates", "no unit reaches any of them, even with all built")
        if network.priced:
            require_data(network, "cost", self, "kind")
        if self.outages and not self.listed(network):
            raise self.error("outages", "names no element to take out")
        if self.candidates and network.formulation == "dc":
            for obstacle in unsupported(network, {"cost"}):
                raise self.error("kind", f"expansion {obstacle}")
            if max_flows(network).max() == inf:
                cause = "nothing limits the flows, as some branches have no rating and several units no range"
                raise self.error("kind", f"{cause}; give the units 'p_mw'")
