"""The key `demand`: how large the loads are, and how they change from period to period."""

from collections import defaultdict
from dataclasses import replace
from typing import Annotated, ClassVar

from pydantic import Field, StrictInt

from opfstudy.grid.elements import Bus, scaled
from opfstudy.grid.network import Network
from opfstudy.study.section import Count, NonNegative, Number, Positive, Row, Rows, Section
from opfstudy.study.selectors import bus_position, require_unshared

MOST_PERIODS, MOST_LOADS = 100_000, 30_000_000
Factors = Annotated[list[NonNegative], Field(min_length=1)]


class Scaling(Section):
    scale: NonNegative = Field(1.0, description="Multiplies the loads, active and reactive.")
    scale_p: NonNegative = Field(1.0, description="Multiplies the active loads, on top of `scale`.")
    scale_q: NonNegative = Field(1.0, description="Multiplies the reactive loads, on top of `scale`.")

    @property
    def factors(self) -> complex:
        return self.scale * complex(self.scale_p, self.scale_q)


class Step(Scaling, Row):
    """One period of the system's profile or, with `bus`, of that bus's own. A bare number is `scale`."""

    shorthand: ClassVar[str] = "scale"
    period: Count | None = Field(None, description="From 1; by default the rows count in order.")
    bus: StrictInt | None = Field(None, description="This bus follows its own rows instead of the system's.")
    load_mw: Number | None = Field(None, description="With `bus`: its active load, in place of a factor.")
    load_mvar: Number | None = Field(None, description="Its reactive load; by default at its usual power factor.")

    def examine(self) -> None:
        absolute, relative = self.given("load_mw", "load_mvar"), self.given("scale", "scale_p", "scale_q")
        if absolute and self.bus is None:
            raise self.error(absolute[0], "needs 'bus'; the whole system takes 'scale'")
        if bool(absolute) == bool(relative):
            raise self.error(None, "needs either a factor (scale) or a load (load_mw), not both or neither")

    def load(self, bus: Bus, base_mva: float) -> complex:
        require_unshared(bus, self, "bus")
        usual = scaled(bus.load, self.factors)
        p = usual.real if self.load_mw is None else self.load_mw / base_mva
        if self.load_mvar is not None:
            return complex(p, self.load_mvar / base_mva)
        return usual * (p / usual.real) if usual.real else complex(p, usual.imag)


class Demand(Scaling):
    """A profile replaces any profile of the case beneath."""

    total_mw: NonNegative | None = Field(
        None, description="First scales all loads to this sum. With no loads, it is the load of the first bus."
    )
    profile: Annotated[Rows[Step], Field(min_length=1)] = Field([], description="One factor per period, or rows.")
    profile_p: Factors = Field([], description="One factor per period, on the active loads alone.")
    profile_q: Factors = Field([], description="One factor per period, on the reactive loads alone.")
    periods: Annotated[Count, Field(le=MOST_PERIODS)] | None = Field(
        None,
        description="The number of periods, which every profile must have; by default that of the profiles.",
    )
    period_h: Positive | None = Field(None, description="The length of a period in hours; 1 by default.")

    def applied(self, network: Network) -> Network:
        if self.total_mw is not None:
            network = self._totalled(network, self.total_mw / network.base_mva)
        if self.given("profile", "profile_p", "profile_q") or (self.periods and not network.profile):
            network = self._scheduled(network)
        elif self.periods not in (None, network.periods):
            raise self.error("periods", f"is {self.periods}, but the case's profile has {network.periods}")
        return replace(_times(network, self.factors), period_hours=self.period_h or network.period_hours)

    def _totalled(self, network: Network, total: float) -> Network:
        first, *others = network.buses
        if not any(bus.load.real or bus.schedule for bus in network.buses):
            return replace(network, buses=(replace(first, load=first.load + total), *others))
        if (present := sum(bus.load.real for bus in network.buses)) <= 0:
            raise self.error("total_mw", "the case's loads have no positive sum that could be scaled to it")
        return _times(network, total / present * (1 + 1j))

    def _scheduled(self, network: Network) -> Network:
        series = self._series(network)
        count = self._length(series)
        if count * len(network.buses) > MOST_LOADS:
            raise self.error(
                None, f"{count:,} periods of {len(network.buses):,} buses are past the limit of {MOST_LOADS:,} loads"
            )
        system = [step.factors for step in series.pop(None, [])] or [1 + 1j] * count
        active, reactive = self.profile_p or [1.0] * count, self.profile_q or [1.0] * count
        profile = tuple(scaled(both, complex(p, q)) for both, p, q in zip(system, active, reactive, strict=True))
        buses = (
            replace(bus, schedule=tuple(step.load(bus, network.base_mva) for step in series.get(i, ())))
            for i, bus in enumerate(network.buses)
        )
        return replace(network, profile=profile, buses=tuple(buses))

    def _series(self, network: Network) -> dict[int | None, list[Step]]:
        """The steps in order of period, by bus position; the system's are under `None`."""
        found: dict[int | None, dict[int, Step]] = defaultdict(dict)
        for step in self.profile:
            steps = found[None if step.bus is None else bus_position(network, step.bus, step, "bus")]
            period = step.period or len(steps) + 1
            if (first := steps.setdefault(period, step)) is not step:
                raise step.error("period", f"period {period} is already given on line {first.place().line}")
        for steps in found.values():
            if max(steps) > len(steps):
                missing = min(set(range(1, len(steps) + 1)) - set(steps))
                raise steps[max(steps)].error("period", f"{_owner(steps[max(steps)])} lacks period {missing}")
        return {position: [steps[period] for period in sorted(steps)] for position, steps in found.items()}

    def _length(self, series: dict[int | None, list[Step]]) -> int:
        lengths = [("'periods' is", self.place("periods"), self.periods)] if self.periods else []
        for key in self.given("profile_p", "profile_q"):
            lengths.append((f"'{key}' has", self.place(key), len(getattr(self, key))))
        lengths += [(f"{_owner(steps[0])} has", steps[-1].place(), len(steps)) for steps in series.values()]
        (first, place, count), *others = lengths
        for other, there, length in others:
            if length != count:
                raise there.error(f"{other} {length} periods, but {first} {count}")
        if count > MOST_PERIODS:
            raise place.error(f"{count:,} periods are more than the {MOST_PERIODS:,} that a study may have")
        return count


def _times(network: Network, factors: complex) -> Network:
    if factors == 1 + 1j:
        return network
    buses = (
        replace(bus, load=scaled(bus.load, factors), schedule=tuple(scaled(load, factors) for load in bus.schedule))
        for bus in network.buses
    )
    return replace(network, buses=tuple(buses))


def _owner(step: Step) -> str:
    return "the profile" if step.bus is None else f"the profile of bus {step.bus}"
