"""The keys `buses` and `branches`: the data of the network itself."""

from dataclasses import replace
from itertools import count
from math import radians
from typing import Annotated

from pydantic import Field

from opfstudy.case.feature_keys import takes_feature_keys
from opfstudy.case.limits import BranchLimit, Rating
from opfstudy.case.zip_loads import ZipKeys
from opfstudy.grid.elements import Branch, Bus, Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.section import Number, Positive
from opfstudy.schema.selectors import BranchSelector, BusSelector, UsedIds, bus_position, require_unshared


def _with_components(present: complex, real: float | None, imaginary: float | None, unit: float = 1.0) -> complex:
    return complex(
        present.real if real is None else real / unit, present.imag if imaginary is None else imaginary / unit
    )


def branch_name(letter: str, from_bus: Id, to_bus: Id, circuit: int) -> str:
    """`L1-2` for the first circuit between two buses, and `L1-2#2` for the next."""
    name = f"{letter}{from_bus}-{to_bus}"
    return name if circuit == 1 else f"{name}#{circuit}"


def unused_name(letter: str, from_bus: Id, to_bus: Id, taken: UsedIds) -> str:
    return next(name for n in count(1) if (name := branch_name(letter, from_bus, to_bus, n)) not in taken)


class BusRow(BusSelector):
    new: bool = Field(
        False,
        description="Adds the bus, with a band of 0.9 to 1.1 pu. Implied with no `case`.",
    )
    load_mw: Number | None = Field(None, description="The active load.")
    load_mvar: Number | None = Field(None, description="The reactive load.")
    shunt_mw: Number | None = Field(None, description="What a fixed shunt consumes at 1 pu.")
    shunt_mvar: Number | None = Field(None, description="What a fixed shunt injects at 1 pu; it ends a control.")
    base_kv: Positive | None = Field(None, description="The base voltage, which only `max_ka` needs.")
    reference: bool | None = Field(None, description="Marks the bus as an angle reference, at zero.")
    coordinates: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = Field(
        None, description="For the map: x and y, or longitude and latitude."
    )
    zip: ZipKeys | None = Field(None, description="How its load follows the voltage, in place of `demand.zip`.")

    def blank(self, network: Network, _: UsedIds) -> Bus:
        if network.areas:
            raise self.error("new", "a new bus would be in no area; add it in a case beneath the areas")
        if isinstance(self.bus, str):
            raise self.error("bus", f"a new bus needs a whole number, not '{self.bus}'")
        return Bus(self.bus, Range(0.9, 1.1))

    def applied(self, bus: Bus, network: Network) -> Bus:
        base = network.base_mva
        require_unshared(bus, self, "load_mw", "load_mvar", "shunt_mw", "shunt_mvar")
        if bus.schedule and (keys := self.given("load_mw", "load_mvar")):
            raise self.error(keys[0], "this bus follows its own profile in the case beneath; change that profile")
        bus = self.zip.of_bus(bus) if self.zip else bus
        if self.reference is not None:
            bus = replace(bus, reference=0.0 if self.reference else None)
        return replace(
            bus,
            load=_with_components(bus.load, self.load_mw, self.load_mvar, base),
            susceptance=bus.susceptance if self.shunt_mvar is None else None,
            base_kv=self.base_kv or bus.base_kv,
            coordinates=(self.coordinates[0], self.coordinates[1]) if self.coordinates else bus.coordinates,
            shunt=_with_components(bus.shunt, self.shunt_mw, self.shunt_mvar, base),
            shunt_load=bus.shunt_load if self.shunt_mw is None else 0.0,
        )


@takes_feature_keys("branches")
class BranchRow(BranchSelector):
    new: bool = Field(False, description="Adds the branch. Implied with no `case`.")
    r_pu: Number | None = Field(None, description="The series resistance.")
    x_pu: Number | None = Field(None, description="The series reactance.")
    b_pu: Number | None = Field(
        None, description="The total charging susceptance, half at each end; it replaces any conductance too."
    )
    ratio: Positive | None = Field(
        None, description="The fixed tap ratio at the from bus, as in MATPOWER; it ends a control."
    )
    shift_deg: Number | None = Field(None, description="The fixed phase shift; a positive one delays.")
    max_mva: Rating | None = Field(None, description="The most apparent power, at both ends.")
    max_mw: Rating | None = Field(None, description="The most active power, at both ends.")

    def blank(self, network: Network, taken: UsedIds) -> Branch:
        if self.between is None or self.between[0] == self.between[1] or self.circuit:
            raise self.error("between", "a new branch needs 'between' with two different buses, and no 'circuit'")
        f, t = (network.buses[bus_position(network, number, self, "between")].id for number in self.between)
        return Branch(unused_name("L", f, t, taken) if self.id is None else self.id, f, t, 0j)

    def applied(self, branch: Branch, network: Network) -> Branch:
        self.require_tap_side(branch, network, "ratio", "shift_deg")
        impedance = _with_components(branch.impedance, self.r_pu, self.x_pu)
        if impedance == 0:
            raise self.error("x_pu", "a branch needs an impedance that is not zero")
        if self.given("max_mva", "max_mw"):
            branch = self.viewed_as(BranchLimit).applied(branch, network)
        return replace(
            branch,
            impedance=impedance,
            charging=branch.charging if self.b_pu is None else (0.5j * self.b_pu, 0.5j * self.b_pu),
            ratio_range=None if self.ratio else branch.ratio_range,
            shift_range=branch.shift_range if self.shift_deg is None else None,
            ratio=self.ratio or branch.ratio,
            shift=branch.shift if self.shift_deg is None else radians(self.shift_deg),
        )
