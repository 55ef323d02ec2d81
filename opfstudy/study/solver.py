"""The key `solver`."""

from math import inf
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from opfstudy.case.horizon import Horizon
from opfstudy.errors import suggest
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import SOLVERS, commitment_refusals
from opfstudy.methods.base import Settings, Windows
from opfstudy.schema.section import Count, Positive, Section, Text, Whole, shown
from opfstudy.solvers.base import OptionRefused, SolverUnavailable
from opfstudy.solvers.registry import EXTERNAL, LINEAR, probe
from opfstudy.study.bound import bound_objections
from opfstudy.study.objections import is_linear_program, maximises, objections
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.expansion import Expansion
from opfstudy.study.questions.planning import Planning
from opfstudy.study.questions.single import Single
from opfstudy.study.swarm import SWARM_KEYS, SwarmKeys
from opfstudy.study.two_stage import TWO_STAGE_KEYS, TwoStageKeys

NAMES = ("auto", *SOLVERS)
OWNERS = (
    dict.fromkeys(SWARM_KEYS, "pso")
    | dict.fromkeys(TWO_STAGE_KEYS, "two-stage-lp")
    | dict.fromkeys(("precision", "max_rounds"), "area-by-area")
)
"""The keys that only one solver takes."""
BESIDE_A_SWARM = 2000  # nodes, for the exact result
FOR_A_MAXIMUM = 20  # starts, since a convex curve has a local maximum at each end


def _option(value: Any) -> Any:
    if not isinstance(value, int | float | str):
        raise ValueError(f"should be a number or a word, not {shown(value)}")
    return float(value) if isinstance(value, float) else value


class _Common(Section):
    shorthand: ClassVar[str] = "name"
    name: Text = Field(
        "auto",
        description=f"{', '.join(f'`{name}`' for name in NAMES)}, or `pyomo:NAME` for any solver that Pyomo finds.",
    )
    time_limit_s: Positive | None = Field(
        None, description="The most seconds of solving for each run. By default only a search has a limit."
    )
    starts: Count = Field(
        1, description="How many starting points to try, by default 20 for `maximise`; the best checked result is kept."
    )
    seed: Whole = Field(0, description="Seeds the random starting points, and the swarm.")
    options: dict[str, Annotated[bool | int | float | str, BeforeValidator(_option)]] = Field(
        {}, description="Passed to the solver as they are. Bonmin's own start with `bonmin.`."
    )

    search_width: Count | None = Field(
        None,
        description="For planning: the most plans in one step of the search; by default 2500 / buses, at least 30.",
    )
    precision: Positive = Field(1e-4, description="For `area-by-area`: how closely the borders must agree, in pu.")
    max_rounds: Count = Field(2000, description="For `area-by-area`: the most exchanges of border values.")

    bound: Literal["soc"] | None = Field(
        None, description="`soc` also solves the cone relaxation of an AC study, for a proven `bound` and `gap`."
    )
    gap: Positive = Field(
        1e-7,
        description="The relative gap at which a search has finished: of `milp`, a commitment, a plan, or branching.",
    )
    max_nodes: Count = Field(
        20_000,
        description="For those searches: the most nodes; fewer by default beside a swarm, or if ways are not linear.",
    )


class Solver(TwoStageKeys, SwarmKeys, _Common):
    def examine(self) -> None:
        if self.name not in NAMES and not (self.name.startswith(EXTERNAL) and self.name != EXTERNAL):
            raise self.error("name", f"'{self.name}' is not a solver{suggest(self.name, [*NAMES, 'pyomo:NAME'])}")
        if misplaced := [key for key in self.options if key in OWNERS and not self.name.startswith(EXTERNAL)]:
            raise self.error("options", f"'{misplaced[0]}' stands beside 'name'; 'options' go to Ipopt or HiGHS")

    def settings(self, scenario: Scenario, network: Network, horizon: Horizon) -> Settings:
        """The settings with `auto` decided, once it is known that the solver can honour the study here."""
        if not scenario.optimises:
            if self.model_fields_set and self.model_dump(exclude_unset=True) != {"name": "auto"}:
                raise self.error(None, "a power flow optimises nothing, so it takes no solver")
            return Settings("a power flow")
        if Need.COMMITMENT in network.needs:
            for obstacle in commitment_refusals(network, set(scenario.quantities)):
                raise scenario.error(None, f"unit commitment {obstacle}")
        name = self._chosen(scenario, network) if self.name == "auto" else self.name
        self._require_effect(name, scenario, network)
        for objection in objections(name, scenario, network):
            raise self.error("name", f"'{name}' {objection}")
        if self.bound and name == "pso":
            raise self.error(
                "bound", "a swarm's gap is to the exact solver; ask for the bound in a study without 'pso'"
            )
        for objection in bound_objections(scenario, network) if self.bound else ():
            raise self.error("bound", f"the cone relaxation {objection}")
        try:
            probe(name, self.options)
        except SolverUnavailable as error:
            raise self.error("options" if isinstance(error, OptionRefused) else "name", str(error)) from None
        same = self.model_dump(exclude={"name", "time_limit_s", *SWARM_KEYS, *TWO_STAGE_KEYS})
        if name == "pso" and not self.given("max_nodes"):
            same["max_nodes"] = BESIDE_A_SWARM
        if maximises(scenario) and not self.given("starts") and not is_linear_program(scenario, network):
            same["starts"] = FOR_A_MAXIMUM
        if self.given("max_nodes"):
            same["way_nodes"] = self.max_nodes
        if horizon.window:
            _require_windows(name, scenario, horizon)
            same["windows"] = Windows(horizon.window, step=horizon.step or horizon.window)
        same["exact_by_milp"] = name == "pso" and self._may_prove(scenario, network)
        return Settings(name, self.time_limit_s or inf, swarm=self.swarm, two_stage=self.two_stage(network), **same)

    def remarked(self, network: Network) -> Network:
        warning = f"solver.gap is a share, so {self.gap:g} allows {100 * self.gap:g} %; 0.01 is one per cent."
        return network.warned(warning) if self.gap >= 0.5 else network

    def _chosen(self, scenario: Scenario, network: Network) -> str:
        if isinstance(scenario, Planning):
            return "bonmin"
        if _has_own_program(scenario, network):
            return "ipopt" if network.formulation == "ac" else "milp"
        if is_linear_program(scenario, network) and not self.given("options", "starts"):
            return "highs"
        return "milp" if self._may_prove(scenario, network) else "ipopt"

    def _may_prove(self, scenario: Scenario, network: Network) -> bool:
        """`options`, `starts` and `max_nodes` speak to Ipopt and to interval branching."""
        if not network.discrete or self.given("options", "starts", "max_nodes"):
            return False
        return not any(objections("milp", scenario, network))

    def _require_effect(self, name: str, scenario: Scenario, network: Network) -> None:
        if keys := [key for key in self.given(*OWNERS) if OWNERS[key] != name]:
            raise self.error(keys[0], f"belongs to the solver '{OWNERS[keys[0]]}'")
        if self.search_width and not (isinstance(scenario, Planning | Expansion) and network.formulation == "ac"):
            raise self.error("search_width", "belongs to the scenario 'tie-line-planning', and to 'expansion' in AC")
        branches = network.discrete and name != "bonmin"
        is_mixed = _has_own_program(scenario, network)
        if (keys := self.given("gap", "max_nodes")) and not (branches or network.opposed_flows or is_mixed):
            raise self.error(keys[0], "belongs to interval branching, which this study does not use")
        if (name == "milp" or is_mixed) and self.given("max_nodes"):
            raise self.error("max_nodes", "belongs to interval branching; 'milp' stops at 'gap' or 'time_limit_s'")
        if self.starts > 1 and name in ("pso", *LINEAR):
            raise self.error(
                "starts", "a swarm is repeated with 'trials'" if name == "pso" else f"'{name}' has one start"
            )
        if name == "pso" and not (self.compare or self.polish) and (keys := self.given("options", "gap", "max_nodes")):
            raise self.error(keys[0], "is for the exact solver, which runs only with 'compare' or 'polish'")


def _has_own_program(scenario: Scenario, network: Network) -> bool:
    """Whether HiGHS makes the study's choices, whichever solver dispatches them."""
    return Need.COMMITMENT in network.needs or isinstance(scenario, Expansion)


def _require_windows(name: str, scenario: Scenario, horizon: Horizon) -> None:
    if name in ("pso", "two-stage-lp", "area-by-area"):
        raise horizon.error("window", f"the solver '{name}' takes a schedule whole")
    if isinstance(scenario, Compromise) and scenario.points:
        cause = "a front limits a total over all periods, which no window sees"
        raise horizon.error("window", f"{cause}; choose a weighted 'method' with 'points: 0', or solve it whole")
    if not isinstance(scenario, Single | Compromise):
        raise horizon.error("window", f"the scenario '{scenario.kind}' takes a schedule whole")
