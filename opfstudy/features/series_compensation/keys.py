"""The key `controls.series`."""

from pydantic import Field

from opfstudy.features.series_compensation.data import SeriesCompensation
from opfstudy.features.stepped_controls.data import Control
from opfstudy.features.stepped_controls.keys import require_room, with_steps
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Positive, Rows, Span
from opfstudy.schema.selectors import BranchSelector, matches

LOWEST = -10.0  # a reactor of ten times the branch's own reactance


class CapacitorRow(BranchSelector):
    compensation: Span = Field(
        description="The range of the share of its reactance that is taken away. Below zero it is a reactor."
    )
    step: Positive | None = Field(None, description="It moves in such steps from its minimum; by default freely.")

    def examine(self) -> None:
        low, high = self.compensation.over()
        if low < LOWEST or high >= 1:
            cause = f"needs a minimum of {LOWEST:g} or more and a maximum below 1; 0.5 halves the reactance"
            raise self.error("compensation", cause)
        require_room(self, "step", "compensation")


class SeriesKeys(SectionKeys):
    within = "controls"

    series: Rows[CapacitorRow] = Field([], description="Series capacitors (TCSC), in AC.")

    def applied(self, network: Network) -> Network:
        for k, row in list(matches(self.series, network)):
            branch = network.branches[k]
            if not branch.impedance.imag:
                raise row.error("compensation", f"{branch} has no reactance to compensate")
            ranges = {**SeriesCompensation.of(network).by_branch, branch.id: row.compensation.over()}
            network = network.with_feature(SeriesCompensation(ranges))
            network = with_steps(network, Control(COMPENSATION, branch.id), row.step or 0.0)
        return network
