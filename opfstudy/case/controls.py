"""The key `controls`: what the optimiser may move beside the units."""

from dataclasses import replace
from math import degrees, inf
from typing import Literal

from pydantic import Field

from opfstudy.case.feature_keys import takes_feature_keys, with_features_of
from opfstudy.errors import enumerated
from opfstudy.grid.elements import Branch, Bus
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.section import OneOrMore, Rows, Section, Span
from opfstudy.schema.selectors import BranchSelector, BusSelector, edited


def _finite_range(span: Span, unit: float = 1.0) -> Range:
    limits = span.over(unit=unit)
    if limits.high - limits.low == inf:
        raise span.error(None, "a control needs a finite minimum and maximum")
    return limits


@takes_feature_keys("controls.taps")
class Tap(BranchSelector):
    ratio: Span | None = Field(None, description="The range of the tap ratio at the from bus, as in MATPOWER.")
    shift_deg: Span | None = Field(None, description="The range of the phase shift.")

    def examine(self) -> None:
        if not (self.ratio or self.shift_deg):
            raise self.error(None, "needs a range for 'ratio', for 'shift_deg', or for both")
        if self.ratio and _finite_range(self.ratio).low <= 0:
            raise self.error("ratio", "a tap ratio must be above zero")

    def applied(self, branch: Branch, network: Network) -> Branch:
        self.require_tap_side(branch, network, "ratio", "shift_deg")
        return replace(
            branch,
            ratio_range=_finite_range(self.ratio) if self.ratio else branch.ratio_range,
            shift_range=_finite_range(self.shift_deg, degrees(1)) if self.shift_deg else branch.shift_range,
        )


@takes_feature_keys("controls.shunts")
class Shunt(BusSelector):
    mvar: Span = Field(description="The range of a susceptance, in Mvar at 1 pu. It replaces the fixed one.")
    model: Literal["susceptance", "injection"] = Field(
        "susceptance", description="`injection` gives the same Mvar at any voltage."
    )

    def applied(self, bus: Bus, network: Network) -> Bus:
        return replace(
            bus,
            shunt=complex(bus.shunt.real),
            susceptance=_finite_range(self.mvar, network.base_mva),
            saved_susceptance=bus.saved_susceptance + bus.shunt.imag,
            injecting=self.model == "injection",
        )


def with_free_tap(branch: Branch) -> Branch:
    return replace(branch, ratio_range=branch.tap_changer.limits) if branch.tap_changer else branch


def _with_free_shift(branch: Branch) -> Branch:
    return replace(branch, shift_range=branch.phase_shifter.limits) if branch.phase_shifter else branch


def with_free_shunt(bus: Bus) -> Bus:
    """Make the bus's switched shunt a control. Its fixed shunts stay beside it."""
    if not bus.switched_shunt or bus.susceptance:
        return bus
    limits, saved = bus.switched_shunt.limits, bus.switched_shunt.saved
    return replace(bus, shunt=bus.shunt - 1j * saved, susceptance=limits, saved_susceptance=saved)


@takes_feature_keys("controls")
class Controls(Section):
    from_case: OneOrMore[Literal["taps", "phase_shifters", "shunts"]] = Field(
        [], description="These move wherever a PSS/E case has them under automatic control, within its ranges."
    )
    taps: Rows[Tap] = Field([], description="Tap changers and phase shifters.")
    shunts: Rows[Shunt] = Field([], description="Switched shunts.")

    def applied(self, network: Network) -> Network:
        network = with_features_of(self, self._with_automatic_controls(network))
        changed = edited(edited(network, "branches", self.taps), "buses", self.shunts)
        pairs = zip(network.buses, changed.buses, strict=True)
        if replaced := [old.id for old, new in pairs if old.shunt != new.shunt]:
            note = f"A controlled shunt takes the place of the fixed one at bus {enumerated(replaced)}."
            return changed.noted(note)
        return changed

    def _with_automatic_controls(self, network: Network) -> Network:
        if not self.from_case:
            return network
        if not any(each.tap_changer or each.phase_shifter for each in network.branches) and not any(
            bus.switched_shunt for bus in network.buses
        ):
            return network.warned("'controls.from_case' frees nothing: the case has no automatic taps or shunts.")
        if "taps" in self.from_case:
            network = replace(network, branches=tuple(map(with_free_tap, network.branches)))
        if "phase_shifters" in self.from_case:
            network = replace(network, branches=tuple(map(_with_free_shift, network.branches)))
        if "shunts" in self.from_case:
            network = replace(network, buses=tuple(map(with_free_shunt, network.buses)))
        return network
