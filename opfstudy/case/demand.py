"""The key `demand`: how large the loads are, and how they change from period to period."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Annotated, ClassVar

from pydantic import Field

from opfstudy.case.horizon import Horizon
from opfstudy.case.timeline import row_positions, with_periods_of
from opfstudy.case.zip_loads import ZipKeys
from opfstudy.grid.elements import Bus, scaled
from opfstudy.grid.network import Network
from opfstudy.readers.series.time_columns import timing_of_stamps
from opfstudy.readers.series.timing import Timing
from opfstudy.readers.tables.length import MOST_PERIODS, require_few_periods
from opfstudy.readers.tables.records import InputTable
from opfstudy.readers.tables.row_gaps import require_no_gaps
from opfstudy.schema.section import Count, Hours, Label, NonNegative, Number, Row, Rows, Section, Text
from opfstudy.schema.selectors import bus_position, require_unshared

NEGLIGIBLE = 1e-9  # per unit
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
    time: Text | None = Field(None, description="In place of `period`: when it begins, like `2020-07-15 06:00`.")
    bus: Label | None = Field(None, description="This bus follows its own rows instead of the system's.")
    load_mw: Number | None = Field(
        None, description="In place of a factor: the active load of `bus`, or else of the whole system."
    )
    load_mvar: Number | None = Field(None, description="The reactive load; by default at the usual power factor.")

    @classmethod
    def examine_file(cls, path: Path) -> None:
        require_few_periods(path, owner="bus")

    @classmethod
    def examine_table(cls, table: InputTable) -> None:
        require_no_gaps(table, counter="period", owner="bus")

    @property
    def is_system_load(self) -> bool:
        return self.bus is None and bool(self.given("load_mw", "load_mvar"))

    def examine(self) -> None:
        absolute, relative = self.given("load_mw", "load_mvar"), self.given("scale", "scale_p", "scale_q")
        if bool(absolute) == bool(relative):
            raise self.error(None, "needs either a factor (scale) or a load (load_mw), not both or neither")

    def load(self, bus: Bus, base_mva: float) -> complex:
        require_unshared(bus, self, "bus")
        nominal = scaled(bus.load, self.factors)
        p = nominal.real if self.load_mw is None else self.load_mw / base_mva
        if self.load_mvar is not None:
            return complex(p, self.load_mvar / base_mva)
        return nominal * (p / nominal.real) if nominal.real else complex(p, nominal.imag)

    def system_factors(self, *, nominal: complex, bus_loads: complex, base_mva: float) -> complex:
        """The scale factors of the buses with no rows. Their loads sum to `nominal`, and the others' to `bus_loads`."""
        if not self.is_system_load:
            return self.factors
        remainder = self.remainder(bus_loads, base_mva)
        active = 1.0 if self.load_mw is None else self._factor("load_mw", remainder.real, max(nominal.real, 0.0))
        reactive = active if self.load_mvar is None else self._factor("load_mvar", remainder.imag, nominal.imag)
        return complex(active, reactive)

    def remainder(self, bus_loads: complex, base_mva: float) -> complex:
        """What is left of the system's load for the buses with no rows. P or Q is zero if it is not given."""
        p = 0.0 if self.load_mw is None else self.load_mw / base_mva - bus_loads.real
        q = 0.0 if self.load_mvar is None else self.load_mvar / base_mva - bus_loads.imag
        if p < -NEGLIGIBLE and not bus_loads.real:
            raise self.error("load_mw", "the load of the whole system cannot be negative")
        if p < -NEGLIGIBLE:
            cause = f"the buses with rows of their own take {bus_loads.real * base_mva:g} MW"
            raise self.error("load_mw", f"is the load of the whole system, but {cause}")
        return complex(max(p, 0.0), q)

    def _factor(self, key: str, wanted: float, nominal: float) -> float:
        if abs(nominal) > NEGLIGIBLE:
            return wanted / nominal
        if abs(wanted) > NEGLIGIBLE:
            cause = "cannot be shared, since the buses without rows of their own have no such load in sum"
            raise self.error(key, f"{cause}; give the load by bus")
        return 0.0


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
    period_h: Annotated[Hours, Field(gt=0)] | None = Field(
        None, description="The length of a period in hours, such as `0.25` or `1/12`; 1 by default."
    )
    zip: ZipKeys | None = Field(
        None, description="How all loads follow the voltage, in AC; `case` takes the case's own."
    )

    @property
    def states_load(self) -> bool:
        """Whether it gives a load to a case that has none."""
        return self.total_mw is not None or any(step.load_mw is not None for step in self.profile)

    @property
    def has_profile(self) -> bool:
        return bool(self.given("profile", "profile_p", "profile_q"))

    @property
    def has_own_loads(self) -> bool:
        """Whether its profile has more than factors for the whole system."""
        return any(step.given("bus", "load_mw", "load_mvar") for step in self.profile)

    def scheduled(self, network: Network, horizon: Horizon, series: list[Timing]) -> Network:
        """The network with the periods of the profiles, the series and the horizon, and with the profiles' loads."""
        if self.total_mw is not None:
            network = self._totalled(network, self.total_mw / network.base_mva)
        if self.period_h and not network.times:
            network = replace(network, period_hours=self.period_h)
        by_owner = self._series(network)
        timings = {owner: _timing(steps) for owner, steps in by_owner.items()}
        lists = [self._list_timing(key) for key in self.given("profile_p", "profile_q")]
        if not (series or horizon.stretch or any(timing.times for timing in timings.values())):
            self._require_one_length(by_owner)
        if self.has_profile and not network.times:
            network = replace(network, profile=())
        all_timings = [*series, *timings.values(), *lists]
        if self.periods and not (all_timings or network.profile):
            all_timings = [Timing(str(self.place("periods")), range(self.periods), [])]
        network = with_periods_of(all_timings, network, horizon, self)
        if self.period_h and abs(self.period_h - network.period_hours) > 1e-4 * self.period_h:
            raise self.error("period_h", f"is {self.period_h:g}, but the times are {network.period_hours:g} h apart")
        if self.periods not in (None, network.periods) and not horizon.stretch:
            owner = "the series have" if series else "the case's profile has"
            raise self.error("periods", f"is {self.periods}, but {owner} {network.periods}")
        if not self.has_profile:
            return network
        in_horizon = {owner: [by_owner[owner][n] for n in _rows(timing, network)] for owner, timing in timings.items()}
        return self._with_profiles(network, in_horizon)

    def scaled(self, network: Network) -> Network:
        return _scaled_loads(network, self.factors)

    def _list_timing(self, key: str) -> Timing:
        return Timing(str(self.place(key)), range(len(getattr(self, key))), [])

    def _factors(self, key: str, network: Network) -> list[float]:
        if not (factors := getattr(self, key)):
            return [1.0] * network.periods
        return [factors[n] for n in _rows(self._list_timing(key), network)]

    def _totalled(self, network: Network, total: float) -> Network:
        first, *others = network.buses
        if not any(bus.load.real or bus.schedule for bus in network.buses):
            return replace(network, buses=(replace(first, load=first.load + total), *others))
        if (present := sum(bus.load.real for bus in network.buses)) <= 0:
            raise self.error("total_mw", "the case's loads have no positive sum that could be scaled to it")
        return _scaled_loads(network, total / present * (1 + 1j))

    def _with_profiles(self, network: Network, series: dict[int | None, list[Step]]) -> Network:
        count, system = network.periods, series.pop(None, [])
        buses = [
            replace(bus, schedule=tuple(step.load(bus, network.base_mva) for step in series.get(i, ())))
            for i, bus in enumerate(network.buses)
        ]
        active, reactive = self._factors("profile_p", network), self._factors("profile_q", network)
        extra_factors = [complex(p, q) for p, q in zip(active, reactive, strict=True)]
        followers = [i for i, bus in enumerate(buses) if not bus.schedule]
        schedules = [bus.schedule for bus in buses if bus.schedule]
        bus_loads = [sum((schedule[t] for schedule in schedules), start=0j) for t in range(count)]
        factors = [step.factors for step in system] or [1 + 1j] * count
        if followers and _is_unloaded(network) and any(step.is_system_load for step in system):
            first = buses[followers[0]]
            loads = (
                step.remainder(bus_load, network.base_mva) for step, bus_load in zip(system, bus_loads, strict=True)
            )
            buses[followers[0]] = replace(first, schedule=tuple(map(scaled, loads, extra_factors)))
        elif system:
            nominal = sum((buses[i].load for i in followers), start=0j)
            factors = [
                step.system_factors(nominal=nominal, bus_loads=bus_load, base_mva=network.base_mva)
                for step, bus_load in zip(system, bus_loads, strict=True)
            ]
        return replace(network, profile=tuple(map(scaled, factors, extra_factors)), buses=tuple(buses))

    def _series(self, network: Network) -> dict[int | None, list[Step]]:
        """The steps in order of period, by bus position; the system's are under `None`."""
        found: dict[int | None, dict[int, Step]] = defaultdict(dict)
        for step in self.profile:
            steps = found[None if step.bus is None else bus_position(network, step.bus, step, "bus")]
            period = step.period or len(steps) + 1
            if (first := steps.setdefault(period, step)) is not step:
                raise step.error("period", f"period {period} is already given {first.place().mention}")
        for steps in found.values():
            if max(steps) > len(steps):
                missing = min(set(range(1, len(steps) + 1)) - set(steps))
                raise steps[max(steps)].error("period", f"{_owner(steps[max(steps)])} lacks period {missing}")
        return {position: [steps[period] for period in sorted(steps)] for position, steps in found.items()}

    def _require_one_length(self, series: dict[int | None, list[Step]]) -> None:
        lengths = [("'periods' is", self.place("periods"), self.periods)] if self.periods else []
        for key in self.given("profile_p", "profile_q"):
            lengths.append((f"'{key}' has", self.place(key), len(getattr(self, key))))
        lengths += [(f"{_owner(steps[0])} has", steps[-1].place(), len(steps)) for steps in series.values()]
        if not lengths:
            return
        (first, place, count), *others = lengths
        for other, there, length in others:
            if length != count:
                raise there.error(f"{other} {length} periods, but {first} {count}")
        if count > MOST_PERIODS:
            raise place.error(f"{count:,} periods are more than the {MOST_PERIODS:,} that a study may have")


def _timing(steps: list[Step]) -> Timing:
    source, lines = str(steps[0].place().file), [step.place().line or n for n, step in enumerate(steps, start=1)]
    if not any(step.time for step in steps):
        return Timing(f"{steps[0].place()}", range(len(steps)), lines)
    return timing_of_stamps(source, lines, [step.time or "" for step in steps])


def _rows(timing: Timing, network: Network) -> list[int]:
    return [timing.rows[n] for n in row_positions(timing, network).tolist()]


def _is_unloaded(network: Network) -> bool:
    """Whether nothing in the case says how a load should be spread over its buses."""
    spread_by_schedules = len(network.buses) > 1 and any(bus.schedule for bus in network.buses)
    return not spread_by_schedules and not any(bus.load for bus in network.buses)


def _scaled_loads(network: Network, factors: complex) -> Network:
    if factors == 1 + 1j:
        return network
    buses = (
        replace(bus, load=scaled(bus.load, factors), schedule=tuple(scaled(load, factors) for load in bus.schedule))
        for bus in network.buses
    )
    return replace(network, buses=tuple(buses), detached_load=network.detached_load * factors.real)


def _owner(step: Step) -> str:
    return "the profile" if step.bus is None else f"the profile of bus {step.bus}"
