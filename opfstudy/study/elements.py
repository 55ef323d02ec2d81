"""The keys `buses` and `branches`: the data of the network itself."""

from dataclasses import replace
from math import radians

from pydantic import Field

from opfstudy.grid.network import Branch, Bus, Network
from opfstudy.study.section import Number, Positive
from opfstudy.study.selectors import OfBranch, OfBus


def _with(present: complex, real: float | None, imaginary: float | None, unit: float = 1.0) -> complex:
    return complex(
        present.real if real is None else real / unit, present.imag if imaginary is None else imaginary / unit
    )


class BusRow(OfBus):
    load_mw: Number | None = Field(None, description="The active load.")
    load_mvar: Number | None = Field(None, description="The reactive load.")
    shunt_mw: Number | None = Field(None, description="What a fixed shunt consumes at 1 pu.")
    shunt_mvar: Number | None = Field(None, description="What a fixed shunt injects at 1 pu.")

    def applied(self, bus: Bus, network: Network) -> Bus:
        base = network.base_mva
        if bus.schedule and (keys := self.given("load_mw", "load_mvar")):
            raise self.error(keys[0], "this bus follows its own profile in the case beneath; change that profile")
        return replace(
            bus,
            load=_with(bus.load, self.load_mw, self.load_mvar, base),
            shunt=_with(bus.shunt, self.shunt_mw, self.shunt_mvar, base),
        )


class BranchRow(OfBranch):
    r_pu: Number | None = Field(None, description="The series resistance.")
    x_pu: Number | None = Field(None, description="The series reactance.")
    b_pu: Number | None = Field(
        None, description="The total charging susceptance, half at each end; it replaces any conductance too."
    )
    ratio: Positive | None = Field(None, description="The fixed tap ratio at the from bus, as in MATPOWER.")
    shift_deg: Number | None = Field(None, description="The fixed phase shift; a positive one delays.")

    def applied(self, branch: Branch, network: Network) -> Branch:
        self.require_tap_side(branch, network, "ratio", "shift_deg")
        impedance = _with(branch.impedance, self.r_pu, self.x_pu)
        if impedance == 0:
            raise self.error("x_pu", "a branch needs an impedance that is not zero")
        return replace(
            branch,
            impedance=impedance,
            charging=branch.charging if self.b_pu is None else (0.5j * self.b_pu, 0.5j * self.b_pu),
            ratio=self.ratio or branch.ratio,
            shift=branch.shift if self.shift_deg is None else radians(self.shift_deg),
        )
