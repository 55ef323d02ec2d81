"""The key `limits`."""

from dataclasses import replace
from math import degrees, sqrt
from typing import Annotated, Any, Literal

from pydantic import Field

from opfstudy.case.feature_keys import takes_feature_keys, with_features_of
from opfstudy.grid.elements import Branch, Bus, Ratings
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.section import Limit, Positive, Rows, Section, Span
from opfstudy.schema.selectors import BranchSelector, BusSelector, edited

Rating = Annotated[Limit, Field(gt=0)]


def _with_voltage_limits(bus: Bus, band: Span) -> Bus:
    voltage = band.over(bus.voltage)
    if voltage.low < 0 or not 0 < voltage.high <= 2:
        raise band.error(None, "a voltage limit is in per unit, from 0 to 2")
    if bus.emergency_voltage is None:
        return replace(bus, voltage=voltage)
    # An end that the case states for after an outage stays. The other end follows the normal band.
    ends = zip(bus.emergency_voltage, bus.voltage, voltage, strict=True)
    emergency = Range(*(new if stated == old else stated for stated, old, new in ends))
    if emergency.low > emergency.high:
        raise band.error(None, f"leaves {bus} no voltage beside the limits that the case gives it after an outage")
    return replace(bus, voltage=voltage, emergency_voltage=emergency)


def _with_rating(branch: Branch, **kind: Any) -> Branch:
    """The branch with this one kind of rating replaced, both the normal and the emergency one."""
    return replace(branch.rerated(lambda ratings: ratings._replace(**kind)), unused_rating=False)


class BusLimit(BusSelector):
    voltage_pu: Span = Field(description="This bus's own band.")

    def applied(self, bus: Bus, _: Network) -> Bus:
        return _with_voltage_limits(bus, self.voltage_pu)


class BranchLimit(BranchSelector):
    """Each key replaces the branch's limit of that kind, at both ends; `.inf` lifts it."""

    max_mva: Rating | None = Field(None, description="The most apparent power.")
    max_mw: Rating | None = Field(None, description="The most active power, in either direction.")
    max_ka: Rating | None = Field(None, description="The most current.")
    emergency_mva: Positive | None = Field(
        None, description="Its rating after an outage, in the kind of its normal one. A new normal one replaces it."
    )
    max_loss_mw: Rating | None = Field(None, description="The most active power that it may consume.")
    angle_deg: Span | None = Field(None, description="The range of the first bus's angle less the second's.")

    def examine(self) -> None:
        if not self.given("max_mva", "max_mw", "max_ka", "emergency_mva", "max_loss_mw", "angle_deg"):
            raise self.error(None, "sets no limit; add max_mva, max_mw, max_ka, max_loss_mw or angle_deg")

    def applied(self, branch: Branch, network: Network) -> Branch:
        base = network.base_mva
        if self.max_mva:
            branch = _with_rating(branch, apparent=self.max_mva / base)
        if self.max_mw:
            branch = _with_rating(branch, active=self.max_mw / base)
        if self.max_loss_mw:
            branch = replace(branch, max_loss=self.max_loss_mw / base)
        if self.max_ka:
            kv = [network.buses[network.position[bus]].base_kv for bus in (branch.from_bus, branch.to_bus)]
            if min(kv) <= 0:
                raise self.error("max_ka", f"the case gives no base voltage for {branch}; use max_mva")
            at_from, at_to = (self.max_ka * sqrt(3) * each / base for each in kv)
            branch = _with_rating(branch, current=(at_from, at_to))
        if self.emergency_mva and not branch.rating <= self.emergency_mva / base:
            raise self.error("emergency_mva", f"{branch} needs a normal rating that is not above it")
        if self.emergency_mva:
            branch = replace(branch, emergency=branch.ratings.times(self.emergency_mva / base / branch.rating))
        if self.angle_deg:
            sign = -1 if self.reverses(branch, network) else 1
            branch = replace(branch, angle=self.angle_deg.over(branch.angle.times(sign), degrees(1)).times(sign))
        return branch


@takes_feature_keys("limits")
class Limits(Section):
    voltage_pu: Span | None = Field(None, description="The band of every bus.")
    buses: Rows[BusLimit] = Field([], description="Bands of single buses, applied after that.")
    ratings: Literal["mva", "mw", "current", "none"] | None = Field(
        None, description="Reads the case's branch ratings as this kind of limit, or drops them."
    )
    branches: Rows[BranchLimit] = Field([], description="Limits of single branches, applied after that.")
    emergency_scale: Annotated[Positive, Field(ge=1, le=10)] | None = Field(
        None, description="After an outage, each rating is this times its normal one, unless a row has `emergency_mva`."
    )

    def applied(self, network: Network) -> Network:
        if band := self.voltage_pu:
            buses = tuple(_with_voltage_limits(bus, band) if bus.numbers else bus for bus in network.buses)
            network = replace(network, buses=buses)
        if self.ratings:
            network = replace(network, branches=tuple(map(self._rerated, network.branches)))
        network = edited(edited(network, "buses", self.buses), "branches", self.branches)
        if self.emergency_scale:
            network = self._with_emergency_ratings(network, self.emergency_scale)
        return with_features_of(self, network)

    def _with_emergency_ratings(self, network: Network, scale: float) -> Network:
        own = {k for row in self.branches if row.emergency_mva for k in row.find(network)}
        branches = (
            branch if k in own else replace(branch, emergency=branch.ratings.times(scale))
            for k, branch in enumerate(network.branches)
        )
        return replace(network, branches=tuple(branches), n_minus_1_limits=True)

    def _rerated(self, branch: Branch) -> Branch:
        def converted(ratings: Ratings) -> Ratings:
            (at_from, at_to), (from_voltage, to_voltage) = ratings.current, branch.rated_voltage
            power = min(ratings.apparent, ratings.active)
            if self.ratings == "current":
                return Ratings(current=(min(at_from, power), min(at_to, power)))
            power = min(power, at_from * from_voltage, at_to * to_voltage)
            return Ratings(apparent=power) if self.ratings == "mva" else Ratings(active=power)

        if self.ratings == "none":
            return replace(branch.with_ratings(Ratings()), unused_rating=False)
        return branch.rerated(converted)
