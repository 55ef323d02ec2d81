"""The key `solver`."""

from math import inf
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from opfstudy.errors import suggest
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.methods.base import Settings
from opfstudy.solvers.base import SolverUnavailable
from opfstudy.solvers.registry import EXTERNAL, probe
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.planning import Planning
from opfstudy.study.questions.single import Single
from opfstudy.study.section import Count, Positive, Section, Text, Whole, shown
from opfstudy.study.swarm import SWARM_KEYS, SwarmKeys

NAMES = ("auto", "ipopt", "bonmin", "area-by-area", "pso")
OWNERS = dict.fromkeys(SWARM_KEYS, "pso") | dict.fromkeys(("precision", "max_rounds"), "area-by-area")
"""The keys that only one solver takes."""
BESIDE_A_SWARM = 2000  # nodes, for the exact result


def _option(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float | str):
        raise ValueError(f"should be a number or a word, not {shown(value)}")
    return float(value) if isinstance(value, float) else value


class _Common(Section):
    shorthand: ClassVar[str] = "name"
    name: Text = Field(
        "auto",
        description="`auto`, `ipopt`, `bonmin`, `area-by-area`, `pso`, or `pyomo:NAME` for any that Pyomo finds.",
    )
    time_limit_s: Positive | None = Field(None, description="The most seconds of solving for each run.")
    starts: Count = Field(1, description="How many starting points to try; the best checked result is kept.")
    seed: Whole = Field(0, description="Seeds the random starting points, and the swarm.")
    options: dict[str, Annotated[int | float | str, BeforeValidator(_option)]] = Field(
        {}, description="Passed to the solver as they are. Bonmin's own start with `bonmin.`."
    )

    search_width: Count | None = Field(
        None,
        description="For planning: the most plans in one step of the search; by default 2500 / buses, at least 30.",
    )
    precision: Positive = Field(1e-4, description="For `area-by-area`: how closely the borders must agree, in pu.")
    max_rounds: Count = Field(2000, description="For `area-by-area`: the most exchanges of border values.")

    gap: Positive = Field(1e-7, description="For interval branching: the relative gap at which it has finished.")
    max_nodes: Count = Field(20_000, description="For interval branching: the most nodes; 2000 beside a swarm.")


class Solver(SwarmKeys, _Common):
    def examine(self) -> None:
        if self.name not in NAMES and not (self.name.startswith(EXTERNAL) and self.name != EXTERNAL):
            raise self.error("name", f"'{self.name}' is not a solver{suggest(self.name, [*NAMES, 'pyomo:NAME'])}")
        if misplaced := [key for key in self.options if key in OWNERS and not self.name.startswith(EXTERNAL)]:
            raise self.error("options", f"'{misplaced[0]}' stands beside 'name'; 'options' go to Ipopt")

    def settings(self, scenario: Scenario, network: Network) -> Settings:
        """The settings with `auto` decided, once it is known that the solver can honour the study here."""
        planning = isinstance(scenario, Planning)
        name = ("bonmin" if planning else "ipopt") if self.name == "auto" else self.name
        if keys := [key for key in self.given(*OWNERS) if OWNERS[key] != name]:
            raise self.error(keys[0], f"belongs to the solver '{OWNERS[keys[0]]}'")
        if self.search_width and not planning:
            raise self.error("search_width", "belongs to the scenario 'tie-line-planning'")
        if (keys := self.given("gap", "max_nodes")) and (name == "bonmin" or not network.discrete):
            raise self.error(keys[0], "belongs to interval branching, which this study does not use")
        if network.discrete and (planning or name == "area-by-area"):
            what = "tie-line planning" if planning else "'area-by-area'"
            cause = f"{what} cannot honour zones, fuels, valve points, non-convex offers or stepped controls"
            raise (scenario if planning else self).error(None, cause)
        if name == "area-by-area":
            self._require_separable(scenario, network)
        if name == "pso":
            self._require_swarm(scenario, network)
        try:
            probe(name, self.options)
        except SolverUnavailable as error:
            raise self.error("name" if name.startswith(EXTERNAL) else "options", str(error)) from None
        same = self.model_dump(exclude={"name", "time_limit_s", *SWARM_KEYS})
        if name == "pso" and not self.given("max_nodes"):
            same["max_nodes"] = BESIDE_A_SWARM
        return Settings(name, self.time_limit_s or inf, swarm=self.swarm, **same)

    def _require_swarm(self, scenario: Scenario, network: Network) -> None:
        if not isinstance(scenario, Single | Compromise):
            raise self.error("name", f"'pso' cannot solve the scenario '{scenario.kind}'")
        if self.given("starts"):
            raise self.error("starts", "a swarm is repeated with 'trials'")
        if not (self.compare or self.polish) and (keys := self.given("options", "gap", "max_nodes")):
            raise self.error(keys[0], "is for the exact solver, which runs only with 'compare' or 'polish'")
        self.require_flyable(network)

    def _require_separable(self, scenario: Scenario, network: Network) -> None:
        if not isinstance(scenario, Single):
            raise self.error("name", f"'area-by-area' cannot solve the scenario '{scenario.kind}'")
        if not network.ties:
            raise self.error("name", "'area-by-area' needs 'areas' with a tie between them")
        for cap in network.caps:
            if cap.buses is None or len({network.area_of[bus] for bus in cap.buses}) > 1:
                raise self.error("name", f"'area-by-area' cannot honour the limit '{cap}', which spans several areas")
        for tie in (network.branches[k] for k in network.ties):
            if tie.angle != FREE:
                raise self.error("name", f"'area-by-area' cannot honour the angle limit of {tie}, a tie")
