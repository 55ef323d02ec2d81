"""Each unit's ramp rates, and the output that it starts from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.feature import Need, Requirement, Window
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range


@dataclass(frozen=True)
class Ramp:
    per_hour: Range = FREE  # the change of output in an hour
    initial: float | None = None  # the output before the first period
    is_listed_in_case: bool = False  # the case file has a rate, which is not taken as a limit

    def rebased(self, factor: float) -> Self:
        initial = None if self.initial is None else factor * self.initial
        return replace(self, per_hour=self.per_hour.times(factor), initial=initial)


@dataclass(frozen=True)
class Ramps(UnitFeature[Ramp]):
    title = "ramps"
    may_need = frozenset({Need.LINKED_PERIODS})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        if network.periods > 1:
            yield Requirement(Need.LINKED_PERIODS)

    def windowed(self, window: Window) -> Self:
        """A later window starts from the outputs before it, or freely if those are not known."""
        if window.is_first:
            return self
        before = {}
        if window.before:
            before = dict(zip(window.whole.unit_position, window.before[-1].p[-1].tolist(), strict=True))
        by_unit = {unit: replace(ramp, initial=before.get(unit)) for unit, ramp in self.by_unit.items()}
        return replace(self, by_unit=by_unit)

    def first_outputs(self, network: Network) -> dict[int, Range]:
        outputs = {}
        for g, ramp in self.at(network).items():
            if ramp.initial is not None:
                fall, rise = ramp.per_hour.times(network.period_hours)
                outputs[g] = Range(ramp.initial + fall, ramp.initial + rise)
        return outputs
