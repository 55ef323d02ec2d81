"""A case in the JSON format of PGLib-UC (Knueven, Ostrowski and Watson 2020): units, a demand and a reserve."""

import json
from collections.abc import Callable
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
        points = tuple((each.mw / BASE_MVA, each.cost) for each in self.piecewise_production)
        return Piecewise(points) if len(points) > 1 else Smooth((points[0][1],))

    def ramp(self) -> Ramp:
        rates = Range(-self.ramp_down_limit, self.ramp_up_limit).times(1 / BASE_MVA)
        return Ramp(rates, initial=self.power_output_t0 / BASE_MVA if self.unit_on_t0 else 0.0)

    def rules(self) -> Rules:
        """The format's ramps count from the least output, also as a unit starts and stops."""
        costs, least = sorted(StartCost(each.lag, each.cost) for each in self.startup), self.power_output_minimum
        if [each.cost for each in costs] != sorted(each.cost for each in costs):
            raise ValueError("a start after a longer lag cannot cost less")
        if not (hours := self.time_up_t0 if self.unit_on_t0 else -self.time_down_t0):
            raise ValueError(f"{'time_up_t0' if self.unit_on_t0 else 'time_down_t0'} is 0, against its unit_on_t0")
        return Rules(
            is_committed=True,
            min_up_hours=self.time_up_minimum,
            min_down_hours=self.time_down_minimum,
            initial_hours=hours,
            start_costs=tuple(costs),
            most_at_start=min(self.ramp_startup_limit, least + self.ramp_up_limit) / BASE_MVA,
            most_at_stop=min(self.ramp_shutdown_limit, least + self.ramp_down_limit) / BASE_MVA,
            must_run=(self.must_run,),
        )


class _Renewable(_Entry):
    name: str = ""
    power_output_minimum: list[Amount]
    power_output_maximum: list[Amount]

    def unit(self, name: str) -> Generator:
        output = Range(0.0, max(self.power_output_maximum) / BASE_MVA)
        return Generator(name, BUS, output, Range.point(0.0), Smooth((0.0,)), holds_reserve=False, kind="renewable")


class _Case(_Entry):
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
    if unread := case.unread_keys():
        network = network.warned(f"These keys are not of PGLib-UC's format, and are not read: {enumerated(unread)}.")
    return network


def _parsed(path: Path) -> _Case:
    try:
        case = _Case.model_validate(json.loads(read_text(path)))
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
