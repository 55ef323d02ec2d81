"""The key `uncertainty`: outcomes, each with its probability and with what it changes in the study."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import isclose
from typing import Annotated, Any

from pydantic import Field

from opfstudy.errors import InputError, enumerated
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.copies import Risk
from opfstudy.grid.network import Network
from opfstudy.methods.base import Settings
from opfstudy.methods.copies.uncertainty import Outcome, Uncertainty
from opfstudy.schema.document import Items, Keys
from opfstudy.schema.paths import assign, duplicate
from opfstudy.schema.section import NonNegative, Positive, Row, Rows, Section, Text, existing_file
from opfstudy.study.sweep import table_points

ROUNDING = 1e-4  # by which the probabilities may miss one, as three of 0.3333 do
_OF_ALL_OUTCOMES = ("scenario", "formulation", "solver", "uncertainty", "sweep", "variants", "expect", "output")


class OutcomeRow(Row):
    """A table has the columns `name` and `probability`, and one for each path that it sets."""

    name: Text = Field(description="It stands in the column `outcome` of the results.")
    probability: Positive = Field(description="Its weight. All of them sum to one.")
    set: dict[str, Any] = Field({}, description="What it changes, by the paths of a sweep, such as `series[2].file`.")
    series: list[dict[str, Any]] = Field([], description="Rows of `series` that only this outcome has.")

    def applied(self, study: Keys) -> Keys:
        keys, written = duplicate(study), self._keys.get("set", {})
        del keys["uncertainty"]
        for path, value in written.items():
            place, first = written.places[path], path.replace("[", ".").partition(".")[0]
            if first in _OF_ALL_OUTCOMES:
                raise place.error(f"'{first}' is the same for all outcomes")
            assign(keys, path, value, place)
        for n, row in enumerate(own := self._keys.get("series", ())):
            keys.places.setdefault("series", self.place("series"))
            if not isinstance(rows := keys.setdefault("series", Items()), Items):
                raise self.error("series", "can join only a list of series; set 'series' instead")
            rows.places[len(rows)] = own.places[n]
            rows.append(duplicate(row))
        return keys


class RiskKeys(Section):
    """It minimises (1 - weight) x the mean + weight x the mean of the worst 1 - level, which is the CVaR."""

    level: Annotated[NonNegative, Field(lt=1)] = Field(description="With 0.9, the worst tenth counts.")
    weight: Annotated[NonNegative, Field(le=1)] = Field(1.0, description="Of that, against the mean.")


class UncertaintyKeys(Section):
    """Who is on, and what is built, is decided before the outcome is known, and all else after."""

    outcomes: Annotated[Rows[OutcomeRow], Field(min_length=1)] = Field(description="The futures that may come.")
    risk: RiskKeys | None = Field(None, description="By default the mean is minimised.")
    known_at_commitment: bool = Field(False, description="Each outcome commits its own units, as a typical day does.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        if isinstance(name := data.get("outcomes"), str):
            data["outcomes"] = _rows_of_a_table(name, data)

    def examine(self) -> None:
        seen: dict[str, OutcomeRow] = {}
        for row in self.outcomes:
            if (first := seen.setdefault(row.name, row)) is not row:
                raise row.error("name", f"repeats the outcome {first.place().mention}")
        if abs((total := sum(row.probability for row in self.outcomes)) - 1) > ROUNDING * (1 + 1e-9):
            raise self.error("outcomes", f"the probabilities sum to {total:.6g}, and should sum to one")

    def loaded(self, study: Keys, load: Callable[[Keys], tuple[Network, Settings]]) -> Uncertainty:
        outcomes, total = list[Outcome](), sum(row.probability for row in self.outcomes)
        for row in self.outcomes:
            keys = row.applied(study)
            try:
                outcomes.append(Outcome(row.name, row.probability / total, *load(keys)))
            except InputError as error:
                raise InputError(f"{error} (in the outcome '{row.name}')") from None
        risk = Risk(self.risk.level, self.risk.weight) if self.risk else Risk()
        uncertainty = Uncertainty(tuple(outcomes), risk, self.known_at_commitment)
        for n, (row, outcome) in enumerate(zip(self.outcomes, outcomes, strict=True)):
            for other in outcomes[:n]:
                for what in _differences(outcome.network, other.network, self.known_at_commitment):
                    raise row.error("set", f"'{row.name}' and '{other.name}' differ in {what}")
        return uncertainty


def _rows_of_a_table(name: str, data: Keys) -> Items:
    rows = Items()
    for changes in table_points(existing_file(name, data.places["outcomes"])):
        place = replace(changes[0].place, key="") if changes else data.places["outcomes"]
        row, own = Keys(place), Keys(place)
        row["set"], row.places["set"] = own, place
        for path, value, cell in changes:
            holder, key = (row, path.lower()) if path.lower() in ("name", "probability") else (own, path)
            holder[key], holder.places[key] = value, cell
        rows.places[len(rows)] = place
        rows.append(row)
    return rows


def _differences(one: Network, other: Network, is_known_at_commitment: bool) -> Iterator[str]:
    """What two outcomes must have in common. Each completes "They differ in ..."."""
    early = "which is decided before the outcome is known"
    if one.periods != other.periods or not isclose(one.period_hours, other.period_hours):
        yield "their periods, which should be as many and as long"
    if one.base_mva != other.base_mva:
        yield "the base of their cases"
    sizes = [[replace(size, existing=0.0, added=0.0) for size in Sizes.of(each).sizes] for each in (one, other)]
    if sizes[0] != sizes[1]:
        changed = dict.fromkeys(
            str(size) for size in (*sizes[0], *sizes[1]) if size not in sizes[0] or size not in sizes[1]
        )
        yield f"the 'build' of {enumerated(changed)}, {early}"
    candidates = [[each.id for each in network.branches if each.investment is not None] for network in (one, other)]
    if candidates[0] != candidates[1]:
        yield f"the circuits that can be built, {early}"
    for g, unit in enumerate(one.generators if not is_known_at_commitment else ()):
        if (h := other.unit_position.get(unit.id)) is None:
            continue
        is_ever_out = g in one.absences or h in other.absences
        if _early_rules(one, g, is_ever_out) != _early_rules(other, h, is_ever_out):
            yield f"the commitment of {unit}, {early}; give it 'fast_start' in all, or one set of rules"


def _early_rules(network: Network, g: int, is_ever_out: bool) -> object:
    """An outage or a lack of availability may keep a unit off, and a fuel's price may change what a start costs."""
    rules = Commitment.of(network).by_unit.get(network.generators[g].id)
    if rules is None or not rules.is_committed or rules.is_fast_start:
        return None
    return rules.min_up_hours, rules.min_down_hours, rules.initial_hours, () if is_ever_out else rules.must_run
