"""The key `solver`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from opfstudy.case.horizon import Horizon
from opfstudy.errors import quoted, suggest
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import SOLVERS, Ask, ProgramClass, Question, traits_of
from opfstudy.methods.base import Settings, Windows
from opfstudy.methods.bound import relaxation
from opfstudy.methods.refusals import always_has_a_master, commitment_refusals
from opfstudy.methods.solver_choice import automatic, is_linear_program, milp_can_prove, unsupported
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.catalogue import kinds_that_ask
from opfstudy.schema.section import Count, NonNegativeInt, Positive, Section, Text, shown
from opfstudy.solvers.base import OptionRefused, SolverUnavailable
from opfstudy.solvers.registry import EXTERNAL, LINEAR, probe
from opfstudy.study.swarm import SWARM_KEYS, SwarmKeys
from opfstudy.study.two_stage import TWO_STAGE_KEYS, TwoStageKeys

NAMES = ("auto", *SOLVERS)
SOLVER_OF_KEY = (
    dict.fromkeys(SWARM_KEYS, "pso")
    | dict.fromkeys(TWO_STAGE_KEYS, "two-stage-lp")
    | dict.fromkeys(("precision", "max_rounds"), "area-by-area")
)
"""The keys that only one solver takes."""
NODES_BESIDE_SWARM = 2000  # the default `max_nodes` of the exact solve
STARTS_FOR_MAXIMUM = 20  # since a convex curve has a local maximum at each end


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
    seed: NonNegativeInt = Field(0, description="Seeds the random starting points, and the swarm.")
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
        description="For those searches: the most nodes; fewer by default beside a swarm, or for directions of flow.",
    )


class SolverKeys(TwoStageKeys, SwarmKeys, _Common):
    def examine(self) -> None:
        if self.name not in NAMES and not (self.name.startswith(EXTERNAL) and self.name != EXTERNAL):
            raise self.error("name", f"'{self.name}' is not a solver{suggest(self.name, [*NAMES, 'pyomo:NAME'])}")
        if misplaced := [key for key in self.options if key in SOLVER_OF_KEY and not self.name.startswith(EXTERNAL)]:
            raise self.error("options", f"'{misplaced[0]}' stands beside 'name'; 'options' go to Ipopt or HiGHS")

    def settings(self, scenario: Scenario, network: Network, horizon: Horizon) -> Settings:
        """The settings with `auto` decided, once it is known that the solver can honour the study here."""
        if not scenario.optimises:
            return self._for_power_flows(scenario, network)
        if Need.COMMITMENT in network.needs:
            for reason in commitment_refusals(network, set(scenario.quantities)):
                raise scenario.error(None, f"unit commitment {reason}")
        question, given = scenario.question, self.model_fields_set
        name = automatic(question, network, given) if self.name == "auto" else self.name
        self._refuse_unused_keys(name, question, network)
        for reason in unsupported(name, question, network):
            raise self.error("name", f"'{name}' {reason}")
        if self.bound and name == "pso":
            raise self.error(
                "bound", "a swarm's gap is to the exact solver; ask for the bound in a study without 'pso'"
            )
        for reason in _bound_refusals(question, network) if self.bound else ():
            raise self.error("bound", f"the cone relaxation {reason}")
        try:
            probe(name, self.options)
        except SolverUnavailable as error:
            raise self.error("options" if isinstance(error, OptionRefused) else "name", str(error)) from None
        values = self.model_dump(exclude={"name", "time_limit_s", *SWARM_KEYS, *TWO_STAGE_KEYS})
        if name == "pso" and not self.given("max_nodes"):
            values["max_nodes"] = NODES_BESIDE_SWARM
        if question.maximises and not self.given("starts") and not is_linear_program(question, network):
            values["starts"] = STARTS_FOR_MAXIMUM
        if self.given("max_nodes"):
            values["direction_nodes"] = self.max_nodes
        if horizon.window:
            if Need.SIZES in network.needs:
                raise horizon.error("window", "sizes are for the whole schedule, which no window sees")
            _require_rolling_horizon_support(name, question, horizon)
            values["windows"] = Windows(horizon.window, step=horizon.step or horizon.window)
        values["exact_by_milp"] = name == "pso" and milp_can_prove(question, network, given)
        return Settings(name, self.time_limit_s or inf, swarm=self.swarm, two_stage=self.two_stage(network), **values)

    def _for_power_flows(self, scenario: Scenario, network: Network) -> Settings:
        allowed = {"name", "bound", "time_limit_s"} if scenario.bounds_claims else {"name"}
        if self.name != "auto" or self.model_fields_set - allowed:
            but = ", but only its 'bound'" * scenario.bounds_claims
            raise self.error(None, f"a power flow optimises nothing, so it takes no solver{but}")
        for reason in relaxation.refusals(network, []) if self.bound else ():
            raise self.error("bound", f"the cone relaxation {reason}")
        name = "a check of the balance" if network.formulation == "balance" else "a power flow"
        return Settings(name, self.time_limit_s or inf, bound=self.bound)

    def remarked(self, network: Network) -> Network:
        warning = f"solver.gap is a share, so {self.gap:g} allows {100 * self.gap:g} %; 0.01 is one per cent."
        return network.warned(warning) if self.gap >= 0.5 else network

    def for_own_model(self, settings: Settings, fitting: Callable[[], str], has_integers: bool) -> Settings:
        """The settings for `solve_model`. What a user has added to the model can change which solver fits."""
        if settings.bound:
            raise self.error("bound", "is of the study's own model; leave it out for solve_model")
        if settings.program is ProgramClass.ANY:
            return settings
        if self.name in ("ipopt", "bonmin") or (self.name == "auto" and settings.options):  # Ipopt's options
            return replace(settings, solver="bonmin" if has_integers else "ipopt")
        if (name := fitting()) and (self.name == "auto" or (self.name in ("highs", "milp") and name == "highs")):
            return replace(settings, solver=name)
        if self.name == "highs" and not has_integers:  # it also takes a quadratic objective
            return settings
        raise self.error("name", f"'{self.name}' cannot solve this model as it stands; 'auto' takes '{name}'")

    def _refuse_unused_keys(self, name: str, question: Question, network: Network) -> None:
        if keys := [key for key in self.given(*SOLVER_OF_KEY) if SOLVER_OF_KEY[key] != name]:
            raise self.error(keys[0], f"belongs to the solver '{SOLVER_OF_KEY[keys[0]]}'")
        if self.search_width and not (question.ask in (Ask.SWITCHING, Ask.PLAN) and network.formulation == "ac"):
            raise self.error("search_width", "belongs to the scenario 'tie-line-planning', and to 'expansion' in AC")
        uses_branching = network.discrete and name != "bonmin"
        has_master = always_has_a_master(question, network)
        if (keys := self.given("gap", "max_nodes")) and not (
            uses_branching or network.exclusive_pairs or has_master or Need.SIZES in network.needs
        ):
            raise self.error(keys[0], "belongs to interval branching, which this study does not use")
        if (name == "milp" or has_master) and self.given("max_nodes"):
            raise self.error("max_nodes", "belongs to interval branching; 'milp' stops at 'gap' or 'time_limit_s'")
        if self.starts > 1 and name in ("pso", *LINEAR):
            raise self.error(
                "starts", "a swarm is repeated with 'trials'" if name == "pso" else f"'{name}' has one start"
            )
        if name == "pso" and not (self.compare or self.polish) and (keys := self.given("options", "gap", "max_nodes")):
            raise self.error(keys[0], "is for the exact solver, which runs only with 'compare' or 'polish'")


def keys_of_solver(solver: str) -> list[str]:
    return [key for key, owner in SOLVER_OF_KEY.items() if owner == solver]


def _bound_refusals(question: Question, network: Network) -> Iterator[str]:
    """Why the second-order cone (SOC) relaxation gives no bound here. Each completes "The cone relaxation ..."."""
    if question.ask is not Ask.OPTIMUM:
        yield f"bounds the scenarios {quoted(kinds_that_ask(Ask.OPTIMUM))}, and not '{question.kind}'"
    if question.maximises:
        yield "bounds a minimum, and cannot honour 'maximise'"
    yield from relaxation.refusals(network, question.quantities)


def _require_rolling_horizon_support(name: str, question: Question, horizon: Horizon) -> None:
    if traits_of(name).program is ProgramClass.OWN:
        raise horizon.error("window", f"the solver '{name}' takes a schedule whole")
    if question.limits_totals:
        cause = "a front limits a total over all periods, which no window sees"
        raise horizon.error("window", f"{cause}; choose a weighted 'method' with 'points: 0', or solve it whole")
    if question.ask not in (Ask.OPTIMUM, Ask.TRADE_OFF):
        raise horizon.error("window", f"the scenario '{question.kind}' takes a schedule whole")
