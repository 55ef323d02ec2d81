"""What the rest of the program may ask of a scenario, which is a question such as the least cost or an N-1 screen.

A scenario is a folder. Its `keys.py` holds a subclass of `Scenario`, and the files beside it hold plain functions:

    run.py      answers(scenario, network, work)             the labelled answers, in the order of `labels`
    tables.py   tables(scenario, network, result)            in place of the usual tables; the terminal shows them
                further_tables(scenario, network, result)    only for the files
                sweep_tables(scenario, network, result)      beside the table of a sweep
                LAYOUTS                                      the functions that a publication's tables may name
    figures.py  figures(scenario, network, result)           before the usual figures

Only the first is required. `template.yaml`, or `KIND.yaml` where there are several, is what `opfstudy init` writes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, NamedTuple, Protocol, Self, get_args

from opfstudy.grid.network import Network, module_if_any
from opfstudy.grid.problem import Problem
from opfstudy.methods.abilities import Ability, Ask, Question
from opfstudy.methods.base import Method
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.results.records import Result
from opfstudy.scenarios.cache import Latest
from opfstudy.schema.document import Place
from opfstudy.schema.section import Section


class SideCase(Protocol):
    """One of many runs that can be solved apart from the rest of their study, such as an outage."""

    @property
    def label(self) -> str: ...


class Work(NamedTuple):
    """What a scenario answers with."""

    method: Method
    side_cases: Sequence[Any]  # if there are any, only these are to be answered
    shared: Latest[Any]  # what one task may leave for the next
    spread: Callable[..., Iterable[Any]] = map  # a `map` that uses the workers, if the scenario `is_divisible`
    uncertainty: Uncertainty | None = None


class Scenario(Section):
    shorthand: ClassVar[str] = "kind"

    ask: ClassVar[Ask] = Ask.SEQUENCE
    abilities: ClassVar[dict[str, Ability]] = {}
    """By name, those of its modes that take fewer features than a solver would."""

    compared: ClassVar[tuple[str, ...]] = ()
    """The labels of the runs whose voltages are drawn together, if not the first and the last."""

    solves_only_runs: ClassVar[bool] = True
    """False if it also solves problems that are no runs, so that an interrupted solve may have no label."""

    bounds_claims: ClassVar[bool] = False
    """Whether it has a use for `solver.bound`, although it optimises nothing."""

    kind: str

    @classmethod
    def kinds(cls) -> tuple[str, ...]:
        return get_args(cls.model_fields["kind"].annotation)

    @classmethod
    def file(cls, name: str) -> ModuleType | None:
        """The file of this name in the scenario's folder, if it has one."""
        return module_if_any(cls.__module__.removesuffix("keys") + name)

    @classmethod
    def templates(cls) -> dict[str, Path]:
        folder = Path(import_module(cls.__module__).__file__ or "").parent
        return {
            kind: path
            for kind in cls.kinds()
            for name in ("template", kind)
            if (path := folder / f"{name}.yaml").is_file()
        }

    def shown(self, file: str, function: str, network: Network, result: Result) -> list[Any]:
        """The tables or figures that this function gives, if the scenario has it."""
        own = getattr(self.file(file), function, None)
        return list(own(self, network, result)) if own else []

    # What it asks.

    def labels(self, network: Network) -> list[str]:
        """The labels of the runs, in the order in which they are solved."""
        raise NotImplementedError

    @property
    def quantities(self) -> list[str]:
        """What its runs minimise."""
        return ["cost"]

    @property
    def question(self) -> Question:
        return Question(self.kind, self.ask, self.quantities)

    @property
    def weighs_money(self) -> bool:
        """Whether the cost counts in each of its problems, so that other prices in money can be weighed against it."""
        return "cost" in self.quantities and self.ask is not Ask.TRADE_OFF and not self.question.maximises

    @property
    def optimises(self) -> bool:
        """False if it only runs power flows."""
        return True

    @property
    def runs_at_set_points(self) -> bool:
        """Whether those flows are at the case's own set points."""
        return not self.optimises

    @property
    def runs_flows_from_a_dispatch(self) -> bool:
        """Whether it has flows that hold the voltages of an optimum or of a vector, as after an outage."""
        return False

    @property
    def principal(self) -> str | None:
        """The run that an expectation reads unless it names one; by default the last."""
        return None

    @property
    def takes_outcomes(self) -> bool:
        return False

    @property
    def has_side_cases(self) -> bool:
        return False

    @property
    def is_divisible(self) -> bool:
        """Whether it has so many problems that it hands them to the workers itself."""
        return False

    def summary_fields(self, result: Result) -> dict[str, Any]:
        """What it adds to summary.json, beside the runs."""
        return {}

    def side_cases(self, network: Network) -> Sequence[tuple[SideCase, ...]]:
        """The runs that can be solved apart from the rest of the study, in their order and grouped by task."""
        return []

    def only_problem(self, network: Network) -> Problem:
        """The scenario's one problem, for a user who adds to the model or brings an algorithm."""
        raise self.error("kind", f"'{self.kind}' is not one problem, as 'economic' and 'weighted' are")

    # What it makes of a network.

    def at_given_dispatch(self, place: Place) -> Self:
        """The scenario for a study that takes its dispatch from earlier results."""
        if self.optimises:
            raise place.error(f"leaves '{self.kind}' nothing to decide; take the 'commitment', or ask for a power flow")
        return self

    def extended(self, network: Network, emergency_scale: float | None) -> Network:
        """The network with what the scenario adds, before any bus is left out for having no supply."""
        return network

    def check_against(self, network: Network) -> None:
        """Refuse a network on which this question cannot be asked."""

    def warnings(self, network: Network) -> Iterator[str]:
        """Warnings about what may affect its answer."""
        return iter(())

    def notes(self, network: Network) -> Iterator[str]:
        return iter(())

    def require_ability(self, mode: str, network: Network, key: str) -> None:
        for refusal in self.abilities[mode].refusals(network):
            raise self.error(key, f"'{mode}' {refusal}")
