"""The keys `step` and `step_deg` of a control, and the steps that a case gives its own."""

from math import radians

from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.stepped_controls.data import Control, SteppedControls
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import RowKeys, SectionKeys
from opfstudy.schema.section import Positive, Section, Span


class TapSteps(RowKeys):
    within = "controls.taps"

    ratio: Span | None = None
    shift_deg: Span | None = None
    step: Positive | None = Field(
        None, description="The ratio moves in such steps from its minimum; by default freely."
    )
    step_deg: Positive | None = Field(None, description="The same for the phase shift.")

    def examine(self) -> None:
        require_room(self, "step", "ratio")
        require_room(self, "step_deg", "shift_deg")

    def applied(self, network: Network, position: int) -> Network:
        branch = network.branches[position].id
        if self.ratio:
            network = with_steps(network, Control("ratio", branch), self.step or 0.0)
        if self.shift_deg:
            network = with_steps(network, Control("shift", branch), radians(self.step_deg or 0.0))
        return network


class ShuntSteps(RowKeys):
    within = "controls.shunts"

    mvar: Span | None = None
    step: Positive | None = Field(None, description="It moves in such steps from its minimum; by default freely.")

    def examine(self) -> None:
        require_room(self, "step", "mvar")

    def applied(self, network: Network, position: int) -> Network:
        control = Control("susceptance", network.buses[position].id)
        return with_steps(network, control, (self.step or 0.0) / network.base_mva)


class CaseSteps(SectionKeys):
    within = "controls"

    from_case: list[str] = Field([])
    in_steps: bool = Field(
        False, description="The taps and shunts of `from_case` move in the case's steps, not freely."
    )

    def examine(self) -> None:
        if self.in_steps and not {"taps", "shunts"} & set(self.from_case):
            raise self.error("in_steps", "needs 'from_case' with taps or shunts")

    def applied(self, network: Network) -> Network:
        if not self.from_case:
            return network
        steps: dict[Control, frozenset[float]] = {}
        if "taps" in self.from_case:
            steps |= {
                Control("ratio", each.id): each.tap_changer.steps for each in network.branches if each.tap_changer
            }
        if "shunts" in self.from_case:
            buses = network.buses
            steps |= {Control("susceptance", bus.id): bus.switched_shunt.steps for bus in buses if bus.switched_shunt}
        sizes = {control: size for control, size in SteppedControls.of(network).sizes.items() if control not in steps}
        if self.in_steps:
            sizes |= {control: min(own) for control, own in steps.items() if len(own) == 1}
            for variable, what, where in (("susceptance", "shunt", "bus"), ("ratio", "tap", "branch")):
                if uneven := [each.element for each, own in steps.items() if len(own) > 1 and each[0] == variable]:
                    remark = f"A {what} with steps of several sizes moves freely"
                    network = network.warned(f"{remark}: {where} {enumerated(uneven)}.")
        return network.replacing(SteppedControls, SteppedControls(sizes) if sizes else None)


def require_room(row: Section, step_key: str, range_key: str) -> None:
    step, span = getattr(row, step_key), getattr(row, range_key)
    if not step:
        return
    if not span:
        raise row.error(step_key, f"needs a range for '{range_key}'")
    low, high = span.over()
    if 0 < high - low < step * (1 - 1e-6):
        raise row.error(step_key, f"is larger than the whole range of {high - low:g}")


def with_steps(network: Network, control: Control, size: float) -> Network:
    """A new range with no step ends the steps of the case beneath."""
    sizes = {other: its for other, its in SteppedControls.of(network).sizes.items() if other != control}
    if size:
        sizes[control] = size
    return network.replacing(SteppedControls, SteppedControls(sizes) if sizes else None)


def completed(network: Network, file: Section) -> Network:
    """A tap or a shunt that a later file has fixed has no steps."""
    network = _with_held_controls_named(network)
    return network.replacing(SteppedControls, SteppedControls.of(network).restricted(network))


def _with_held_controls_named(network: Network) -> Network:
    """The program that saved the case would move them."""
    held = {"phase_shifters": [each.id for each in network.branches if each.phase_shifter and not each.shift_range]}
    if network.formulation == "ac":
        held["taps"] = [each.id for each in network.branches if each.tap_changer and not each.ratio_range]
        held["shunts"] = [str(bus) for bus in network.buses if bus.switched_shunt and not bus.susceptance]
    for kind, elements in held.items():
        if elements:
            remedy = f"'controls: {{from_case: {kind}}}' lets an optimisation move them"
            remedy += "" if kind == "phase_shifters" else f", and 'adjust: {kind}' a power flow"
            network = network.warned(f"Automatic in the case, but held as saved: {enumerated(elements)}. {remedy}.")
    return network
