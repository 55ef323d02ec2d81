"""The keys `step` and `step_deg` of a control."""

from math import radians

from pydantic import Field

from opfstudy.features.stepped_controls.data import Control, SteppedControls
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import RowKeys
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
        _require_room(self, "step", "ratio")
        _require_room(self, "step_deg", "shift_deg")

    def applied(self, network: Network, position: int) -> Network:
        branch = network.branches[position].id
        if self.ratio:
            network = _stepped(network, Control("ratio", branch), self.step or 0.0)
        if self.shift_deg:
            network = _stepped(network, Control("shift", branch), radians(self.step_deg or 0.0))
        return network


class ShuntSteps(RowKeys):
    within = "controls.shunts"

    mvar: Span | None = None
    step: Positive | None = Field(None, description="It moves in such steps from its minimum; by default freely.")

    def examine(self) -> None:
        _require_room(self, "step", "mvar")

    def applied(self, network: Network, position: int) -> Network:
        control = Control("susceptance", network.buses[position].id)
        return _stepped(network, control, (self.step or 0.0) / network.base_mva)


def _require_room(row: Section, step_key: str, range_key: str) -> None:
    step, span = getattr(row, step_key), getattr(row, range_key)
    if not step:
        return
    if not span:
        raise row.error(step_key, f"needs a range for '{range_key}'")
    low, high = span.over()
    if 0 < high - low < step * (1 - 1e-6):
        raise row.error(step_key, f"is larger than the whole range of {high - low:g}")


def _stepped(network: Network, control: Control, size: float) -> Network:
    """A new range with no step ends the steps of the case beneath."""
    sizes = {other: its for other, its in SteppedControls.of(network).sizes.items() if other != control}
    if size:
        sizes[control] = size
    return network.replacing(SteppedControls, SteppedControls(sizes) if sizes else None)


def completed(network: Network, file: Section) -> Network:
    """A tap or a shunt that a later file has fixed has no steps."""
    return network.replacing(SteppedControls, SteppedControls.of(network).restricted(network))
