"""A case in the JSON format of PGLib-UC (Knueven, Ostrowski and Watson 2020): units, a demand and a reserve."""

import json
from collections.abc import Callable, Iterator
from math import inf
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from opfstudy.errors import InputError, enumerated
from opfstudy.features.availability.data import Availability, Available
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules, StartCost
from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.features.reserves.data import Reserve, Reserves
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Bus, Generator, Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.series.timing import Periods, Timing
from opfstudy.readers.text import read_text

BASE_MVA, BUS = 100.0, 1
NEAR = 1e-6
JUST_NOW = 1e-12  # hours: for a unit that has been on, or off, for no time
MARK = '"thermal_generators"'

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Number = Annotated[float, Field(allow_inf_nan=False)]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="allow", defer_build=True)


class _Startup(_Entry):
    lag: Amount
    cost: Amount


class _Production(_Entry):
    mw: Amount
    cost: Number


class _Thermal(_Entry):
    name: str = ""
    must_run: bool
    power_output_minimum: Amount
    power_output_maximum: Amount
    ramp_up_limit: Amount
    ramp_down_limit: Amount
    ramp_startup_limit: Amount
    ramp_shutdown_limit: Amount
    time_up_minimum: Amount
    time_down_minimum: Amount
    power_output_t0: Amount
    unit_on_t0: bool
    time_up_t0: Amount
    time_down_t0: Amount
    startup: list[_Startup]
    piecewise_production: list[_Production] = Field(min_length=1)

    def unit(self, name: str) -> Generator:
        if self.power_output_minimum > self.power_output_maximum:
            raise ValueError("power_output_minimum is above power_output_maximum")
        output = Range(self.power_output_minimum, self.power_output_maximum).times(1 / BASE_MVA)
        return Generator(name, BUS, output, Range.point(0.0), self._cost(), kind="thermal")

    def _cost(self) -> Curve:
        points = tuple((mw / BASE_MVA, cost) for mw, cost in self._points())
        return Piecewise(points) if len(points) > 1 else Smooth((points[0][1],))

    def _points(self) -> list[tuple[float, float]]:
        """The format's model mixes the points freely and counts them from the first, which stands for the minimum.

        So the curve is their lower convex hull, moved to begin at the least output.
        """
        shift, hull = self.power_output_minimum - self.piecewise_production[0].mw, list[tuple[float, float]]()
        for mw, cost in sorted((each.mw + shift, each.cost) for each in self.piecewise_production):
            if hull and mw == hull[-1][0]:
                continue
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) > _slope(hull[-1], (mw, cost)) + NEAR:
                hull.pop()
            hull.append((mw, cost))
        return hull

    def _curve_end(self) -> float:
        """Where the cost curve ends below the maximum. The unit can still hold reserve above it."""
        end = self._points()[-1][0]
        return end if end < self.power_output_maximum - NEAR else inf

    def oddities(self) -> Iterator[str]:
        """Each completes "It has ...", and says what the format's model makes of it."""
        least = self.power_output_minimum
        if self._curve_end() < inf:
            yield "a cost curve that ends below its maximum, and gives no more than that, though it may hold reserve"
        if abs(self.piecewise_production[0].mw - least) > NEAR:
            yield "a cost curve that does not begin at its minimum, and is moved there"
        if len(self._points()) < len({each.mw for each in self.piecewise_production}):
            yield "a cost curve that is not convex, and is priced by the convex hull"
        if len(self.startup) > 1 and min(each.lag for each in self.startup) > max(self.time_down_minimum, 1):
            yield "a first lag above its minimum down time, and a start before that lag may cost as a cold one"
        if min(self.ramp_startup_limit, self.ramp_shutdown_limit) < least - NEAR:
            yield "a start-up or shut-down limit below its minimum, and so cannot start or cannot stop"

    def ramp(self) -> Ramp:
        rates = Range(-self.ramp_down_limit, self.ramp_up_limit).times(1 / BASE_MVA)
        return Ramp(rates, initial=self.power_output_t0 / BASE_MVA if self.unit_on_t0 else 0.0)

    def rules(self) -> Rules:
        """The format's ramps count from the least output, also as a unit starts and stops."""
        costs, least = sorted(StartCost(each.lag, each.cost) for each in self.startup), self.power_output_minimum
        hours = max(self.time_up_t0, JUST_NOW) if self.unit_on_t0 else -max(self.time_down_t0, JUST_NOW)
        return Rules(
            is_committed=True,
            min_up_hours=self.time_up_minimum,
            min_down_hours=self.time_down_minimum,
            initial_hours=hours,
            start_costs=tuple(costs),
            startup_limit=min(self.ramp_startup_limit, least + self.ramp_up_limit) / BASE_MVA,
            shutdown_limit=self.ramp_shutdown_limit / BASE_MVA,
            output_at_stop=(least + self.ramp_down_limit) / BASE_MVA,
            most_output=self._curve_end() / BASE_MVA,
            pglib_lags=True,
            must_run=(self.must_run,),
        )


def _slope(one: tuple[float, float], other: tuple[float, float]) -> float:
    return (other[1] - one[1]) / (other[0] - one[0])


class _Renewable(_Entry):
    name: str = ""
    power_output_minimum: list[Amount]
    power_output_maximum: list[Amount]

    def unit(self, name: str) -> Generator:
        output = Range(0.0, max(self.power_output_maximum) / BASE_MVA)
        return Generator(name, BUS, output, Range.point(0.0), Smooth((0.0,)), holds_reserve=False, kind="renewable")


class _UcFile(_Entry):
    time_periods: int = Field(ge=1)
    demand: list[Number]
    reserves: list[Amount] | None = None
    thermal_generators: dict[str, _Thermal]
    renewable_generators: dict[str, _Renewable] = {}

    def series(self) -> dict[str, list[float]]:
        found = {"demand": self.demand} | ({} if self.reserves is None else {"reserves": self.reserves})
        for name, unit in self.renewable_generators.items():
            found[f"renewable_generators.{name}.power_output_minimum"] = unit.power_output_minimum
            found[f"renewable_generators.{name}.power_output_maximum"] = unit.power_output_maximum
        return found

    def unread_keys(self) -> list[str]:
        entries = (self, *self.thermal_generators.values(), *self.renewable_generators.values())
        return list(dict.fromkeys(key for entry in entries for key in entry.model_extra or {}))


def is_pglib_uc(path: Path) -> bool:
    return MARK in read_text(path)


def read_pglib_uc(path: Path, chosen: Callable[[Timing], Periods] | None) -> Network:
    """`chosen` says which of the file's periods a horizon takes."""
    case = _parsed(path)
    periods = chosen(Timing(str(path), range(case.time_periods), [])) if chosen else Periods(case.time_periods, None)
    first = periods.stretch.skipped if periods.stretch else 0

    def cut(megawatts: list[float]) -> tuple[float, ...]:
        return tuple(mw / BASE_MVA for mw in megawatts[first : first + periods.length])

    units, rules, ramps = [], dict[Id, Rules](), dict[Id, Ramp]()
    for name, thermal in case.thermal_generators.items():
        try:
            units.append(thermal.unit(name))
            rules[name], ramps[name] = thermal.rules(), thermal.ramp()
        except ValueError as error:
            raise InputError(f"{path}: thermal_generators.{name}: {error}") from None
    available: dict[Id, Available] = {}
    for name, renewable in case.renewable_generators.items():
        if name in rules:
            raise InputError(f"{path}: renewable_generators.{name}: a thermal unit has the same name")
        units.append(renewable.unit(name))
        available[name] = Available(most=cut(renewable.power_output_maximum), least=cut(renewable.power_output_minimum))
    features: list[Any] = [Commitment(rules), Ramps(ramps), Availability().with_only(available)]
    if case.reserves and any(case.reserves):
        features.append(Reserves((Reserve("system", None, cut(case.reserves)),)))
    network = Network(
        BASE_MVA,
        buses=(Bus(BUS, Range.point(1.0), schedule=tuple(map(complex, cut(case.demand)))),),
        generators=tuple(units),
        formulation="balance",
        profile=(1 + 1j,) * periods.length,
        horizon=periods.stretch,
    ).with_features(features)
    if first:
        network = network.warned(f"The units begin period {first + 1} in the state that the file has before period 1.")
    odd: dict[str, list[str]] = {}
    for name, thermal in case.thermal_generators.items():
        for oddity in thermal.oddities():
            odd.setdefault(oddity, []).append(name)
    for oddity, names in odd.items():
        network = network.warned(f"It has {oddity}, as in PGLib-UC's own model: unit {enumerated(names)}.")
    if unread := case.unread_keys():
        network = network.warned(f"These keys are not of PGLib-UC's format, and are not read: {enumerated(unread)}.")
    return network


def _parsed(path: Path) -> _UcFile:
    try:
        case = _UcFile.model_validate(json.loads(read_text(path)))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: is not JSON: {error.msg}") from None
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, first['loc']))}: {first['msg'].lower()}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply") from None
    for name, values in case.series().items():
        if len(values) != case.time_periods:
            raise InputError(f"{path}: {name}: has {len(values)} values, and time_periods is {case.time_periods}")
    return case
