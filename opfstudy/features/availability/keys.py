"""The key `availability` of a unit, and the series `availability`, `available_mw` and `min_mw`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.availability.data import Availability, Available
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.by_period import SeriesColumn, Sets, fitted, scheduled_for
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import NonNegative, OneOrMore, Section


class AvailabilityKeys(RowKeys):
    within = "generators"

    availability: OneOrMore[Annotated[NonNegative, Field(le=1)]] | None = Field(
        None, description="The share of its maximum that it can give, or a list with one per period."
    )

    def applied(self, network: Network, position: int) -> Network:
        if self.availability is None:
            return network
        network = scheduled_for(self.availability, network)
        return _changed(network, position, shares=tuple(self.availability), most=())


def _changed(network: Network, g: int, **changes: Any) -> Network:
    availability, unit = Availability.of(network), network.generators[g].id
    own = replace(availability.by_unit.get(unit, Available()), **changes)
    return network.with_feature(availability.with_unit(unit, own))


def _from_series(network: Network, g: int, **changes: Any) -> Network:
    unit = network.generators[g]
    if Availability.of(network).by_unit.get(unit.id, Available()).can_be_curtailed:
        network = network.noted(f"A series replaces the availability that {unit} had.")
    return _changed(network, g, **changes)


def _with_shares(network: Network, column: SeriesColumn) -> Network:
    column.refuse(column.values < 0, "is below zero")
    column.refuse(column.values > 1, "is above 1; a series in MW is 'sets: available_mw'")
    return _from_series(network, column.unit(network), shares=tuple(column.values.tolist()), most=())


def _with_maximum(network: Network, column: SeriesColumn) -> Network:
    column.refuse(column.values < 0, "is below zero")
    return _from_series(
        network, column.unit(network), shares=(), most=tuple((column.values / network.base_mva).tolist())
    )


def _with_minimum(network: Network, column: SeriesColumn) -> Network:
    return _changed(network, column.unit(network), least=tuple((column.values / network.base_mva).tolist()))


def derated(network: Network, column: SeriesColumn) -> Network:
    column.refuse(column.values < 0, "is below zero")
    return _changed(network, column.unit(network), derated=tuple((column.values / network.base_mva).tolist()))


def taken_out(network: Network, g: int, is_out: Mask) -> Network:
    """With a dated outage of this unit, beside any that it has."""
    before = Availability.of(network).by_unit.get(network.generators[g].id, Available()).is_out
    return _changed(network, g, is_out=tuple((is_out | (before or False)).tolist()))


def at_set_points(network: Network, g: int, outputs: Array) -> Network:
    units = list(network.generators)
    units[g] = replace(units[g], set_point=float(outputs[0]))
    return _changed(replace(network, generators=tuple(units)), g, set_points=tuple(outputs.tolist()))


SERIES = (
    Sets("available_mw", _with_maximum),
    Sets("availability", _with_shares, is_share=True, same_as="available_mw"),
    Sets("min_mw", _with_minimum),
)


def completed(network: Network, file: Section) -> Network:
    """A unit with a minimum is out where nothing is available.

    Where something is, but less than the minimum, that minimum is lowered, unless the unit can be turned off.
    """
    if not (availability := network.feature(Availability)):
        return network
    units, capped, lowered, out = list(network.generators), [], [], []
    committable = Commitment.of(network).at(network)
    for g, own in availability.at(network).items():
        unit, own = units[g], _over_the_horizon(own, network, g, file)
        if own.can_be_curtailed and unit.p.low == -inf and not unit.slack:  # a net's missing min_p_mw
            units[g] = unit = replace(unit, p=Range(0.0, unit.p.high))
        low, high = own.over(unit, network.periods)
        is_dated = np.broadcast_to(own.is_out or False, high.shape)
        if (is_out := is_dated | (high <= 0) & ((low > 0) | (unit.p.low > 0))).any():
            out += [unit.id] * bool((is_out & ~is_dated).any())
            own = replace(own, is_out=tuple(is_out.tolist()))
            low = np.where(
                is_out, low[~is_out].min(initial=unit.p.low if is_dated.any() else max(unit.p.low, 0.0)), low
            )
            high = np.where(is_out, low, high)  # so that what follows is about the other periods
            own = replace(own, least=tuple(low.tolist()) if own.least else ())
        if max((*own.most, *own.derated), default=0) > unit.p.high + TOLERANCE:
            capped.append(unit.id)
        if own.least and (low > high + TOLERANCE).any():
            when = network.in_period(int((low > high + TOLERANCE).argmax()))
            raise file.error("series", f"the min_mw of {unit} is more than it has available{when}")
        if (low > high).any() and g not in committable:
            if not own.least:
                lowered.append(unit.id)
            own = replace(own, least=tuple(np.minimum(low, high).tolist()))
        if min(own.least, default=inf) < unit.p.low:
            if network.unit_curves[g].discrete:
                raise file.error("generators", f"{unit} has zones, fuels or valve points, so it cannot run below p_mw")
            units[g] = replace(unit, p=Range(min(own.least), unit.p.high))
        if own.shares:  # they are of the maximum as it is now, which a relaxation may lower to the unit's rating
            own = replace(own, shares=(), most=tuple(share * unit.p.high for share in own.shares))
        availability = availability.with_unit(unit.id, own)
    network = replace(network, generators=tuple(units)).with_feature(availability)
    if out:
        network = network.noted(f"It is out of service wherever nothing is available: unit {enumerated(out)}.")
    if capped:
        network = network.warned(f"More is available than the unit's maximum, which holds: unit {enumerated(capped)}.")
    if lowered:
        warning = "Less is available at times than the unit's minimum, and it then gives just that: unit"
        network = network.warned(f"{warning} {enumerated(lowered)}.")
    return network


def _over_the_horizon(own: Available, network: Network, g: int, file: Section) -> Available:
    unit, lists = network.generators[g], dict[str, Any]()
    may_be_built = any(size.element == unit.id for size in Sizes.of(network).sizes)
    if own.shares and not 0 < unit.p.high < inf and not may_be_built:
        raise file.error("generators", f"availability is a share of the maximum, and {unit} has none; set its p_mw")
    for name in ("shares", "most", "least", "is_out", "derated"):
        values = getattr(own, name)
        lists[name] = fitted(values, network) if values else ()
        if lists[name] is None:
            cause = f"the availability of {unit} has {len(values)} values, but the study has {network.periods} periods"
            raise file.error("generators", cause)
    return replace(own, **lists)
