"""`scenario: compromise`."""

from math import inf
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt

from opfstudy.case.measurable import require_data
from opfstudy.errors import enumerated
from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import OBJECTIVES, QUANTITIES
from opfstudy.methods.abilities import Ask, Question
from opfstudy.readers.tables.records import read_table
from opfstudy.results.records import Result
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.building import ready_to_build, require_one_segment
from opfstudy.scenarios.compromise.other_front import USUAL_HEADINGS, other_front
from opfstudy.schema.document import Keys, flat_rows
from opfstudy.schema.section import NonNegative, OneOrMore, Positive, Text, existing_file

Weights = dict[str, float]
BEST = "best compromise"
INDICATORS = ("hypervolume", "hypervolume_share", "reference_point", "front_points", "against")
POINTS_OF_A_SURFACE = 50
MANY_POINTS = 25  # more are worth the workers


class Compromise(Scenario):
    """Solves the extreme of each objective, and then a compromise for each weight."""

    ask = Ask.TRADE_OFF
    solves_only_runs = False

    kind: Literal["compromise"] = Field(description="`compromise`.")
    method: Literal["mopcc", "unbp", "weighted", "price-penalty", "pareto"] = Field(
        "pareto", description="`mopcc`, `unbp`, `weighted`, `price-penalty` or `pareto`."
    )
    objectives: Annotated[list[Text], Field(min_length=2)] | None = Field(
        None,
        description="Any of cost, emission, the pollutants, losses, reactive, voltage_deviation and l_index; "
        "by default those of `weights`, or else cost and emission.",
    )
    k: OneOrMore[NonNegative] = Field([1.0], description="The second objective's weight against the first; or a list.")
    weights: OneOrMore[dict[str, NonNegative]] | None = Field(
        None,
        description="In place of `k`: a weight for each objective, like `{cost: 0.7, nox: 0.3}`; or a list.",
    )
    normalise: bool = Field(
        False, description="For `weighted`: divide each objective by its span between the extremes."
    )
    prices: dict[str, NonNegative] = Field(
        {},
        description="For `price-penalty`: the price of each objective but the first; by default found by rule.",
    )
    points: Annotated[StrictInt, Field(ge=0, le=1000)] = Field(
        11,
        description="Points of the front, with its ends; for more than two objectives the most, and by default 50. "
        "With another method than `pareto`, 0 skips the front.",
    )
    spacing: Literal["epsilon", "length"] = Field(
        "epsilon", description="Spread the front in equal steps of the second objective, or of its `length`."
    )
    against: Annotated[list[dict[str, Any]], Field(min_length=1)] | str | None = Field(
        None, description="For `pareto`: another method's front, as rows or a table with a column for each objective."
    )
    hours: Positive = Field(8760.0, description="Beside `build`: the hours of operation that weigh against it.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        if isinstance(against := data.get("against"), str):
            path = existing_file(against, data.places["against"])
            data["against"] = flat_rows(read_table(path, keys=(*OBJECTIVES, *USUAL_HEADINGS)))

    @property
    def other_front(self) -> Array | None:
        return other_front(self._keys["against"], self.names) if self.against else None

    @property
    def has_front(self) -> bool:
        return bool(self.points) and (len(self.names) == 2 or self.method == "pareto")

    @property
    def point_count(self) -> int:
        return POINTS_OF_A_SURFACE if len(self.names) > 2 and not self.given("points") else self.points

    @property
    def is_divisible(self) -> bool:
        return self.has_front and self.point_count > MANY_POINTS

    def summary_fields(self, result: Result) -> dict[str, Any]:
        details = next((run.details for run in result.runs if run.label == BEST), {})
        return {key: details[key] for key in INDICATORS if key in details}

    @property
    def names(self) -> list[str]:
        """The objectives. Cost leads wherever it takes part, unless the user has given an order."""
        if self.objectives or not self.weights:
            return self.objectives or ["cost", "emission"]
        return sorted(dict.fromkeys(name for each in self.weights for name in each), key=lambda name: name != "cost")

    @property
    def quantities(self) -> list[str]:
        return self.names

    @property
    def question(self) -> Question:
        return super().question._replace(limits_totals=bool(self.points))

    @property
    def weightings(self) -> dict[str, Weights]:
        """Each run's weights, by its label."""
        names = self.names
        if self.weights:
            full = [{name: each.get(name, 0.0) for name in names} for each in self.weights]
            return {f"{self.method} " + " ".join(f"{n}={w:g}" for n, w in each.items()): each for each in full}
        return {f"{self.method} k={k:g}": dict.fromkeys(names, k) | {names[0]: 1.0} for k in self.k}

    def labels(self, network: Network) -> list[str]:
        extremes = [f"min {name}" for name in self.names]
        if self.method == "pareto":
            return [*extremes, *(f"pareto {n}" for n in range(1, self.point_count + 1)), BEST]
        return [*extremes, *self.weightings]

    def examine(self) -> None:
        owners = {"normalise": "weighted", "prices": "price-penalty", "against": "pareto"}
        for key in self.given(*owners):
            if self.method != owners[key]:
                raise self.error(key, f"belongs to the method '{owners[key]}', not '{self.method}'")
        if self.method == "pareto" and (keys := self.given("k", "weights")):
            raise self.error(keys[0], "the method 'pareto' takes no weights; name another 'method'")
        if len(self.given("k", "weights")) == 2:
            raise self.error("weights", "give either 'k' or 'weights', not both")
        if self.points < 3 and (self.points or self.method == "pareto"):
            raise self.error("points", "a front needs 3 points or more")
        self._examine_objectives()
        _ = self.other_front

    def _examine_objectives(self) -> None:
        names, key = self.names, "objectives" if self.objectives else "weights"
        if len(set(names)) < max(len(names), 2):
            raise self.error(key, "a compromise needs two or more different objectives")
        most, in_words = {"mopcc": (2, "two"), "unbp": (2, "two"), "pareto": (4, "two to four")}.get(
            self.method, (inf, "")
        )
        if len(names) > most:
            raise self.error(key, f"the method '{self.method}' takes {in_words} objectives, not {len(names)}")
        if len(names) > 2 and self.given("spacing"):
            raise self.error("spacing", "is for two objectives only; more are always spread over the front itself")
        if self.points and self.given("points") and not self.has_front:
            raise self.error("points", "beside weights, a front is drawn for two objectives only")
        if self.method == "pareto" and self.point_count < len(names):
            raise self.error("points", f"a front of {len(names)} objectives needs as many points, or more")
        if self.method in ("mopcc", "unbp") and (names[0] != "cost" or names[1] in QUANTITIES):
            raise self.error(key, f"the method '{self.method}' weighs cost, first, against emission or a pollutant")
        for each in self.weights or []:
            if unknown := [name for name in each if name not in names]:
                raise self.error("weights", f"'{unknown[0]}' is not one of the objectives: {enumerated(names)}")
            if not any(each.values()):
                raise self.error("weights", "at least one weight must be above zero")
        if unknown := [name for name in self.prices if name not in names[1:]]:
            raise self.error("prices", f"'{unknown[0]}' cannot have a price; only {enumerated(names[1:])} can")
        if len(self.weightings) < len(self.weights or self.k):
            raise self.error("weights" if self.weights else "k", "holds the same weight twice")

    def extended(self, network: Network, emergency_scale: float | None) -> Network:
        if self.given("hours") and not network.feature(Sizes):
            raise self.error("hours", "belongs with sizes, and nothing has a 'build'")
        if network.feature(Sizes) and "cost" not in self.names:
            raise self.error("objectives", "sizes are chosen against the cost, so it must be one of them")
        return ready_to_build(network, self.hours, self)

    def check_against(self, network: Network) -> None:
        require_one_segment(network, self)
        for name in self.names:
            require_data(network, name, self, "objectives" if self.objectives else "weights")
        by_rule = self.method in ("mopcc", "price-penalty")
        for name in self.names[1:]:
            for unit, curves in zip(network.generators, network.unit_curves, strict=True):
                if by_rule and name not in self.prices and curves.has(name) and curves.capacity == inf:
                    raise self.error("method", f"prices pollution at maximum output, and {unit} has none; set p_mw")
