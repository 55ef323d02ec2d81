"""Warnings about data of the base case that a file's keys override as a side effect."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.features.availability.data import Availability
from opfstudy.features.prices.data import UnitPrices
from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.elements import Branch, Bus
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range


def with_override_warnings(base_case: Network, network: Network) -> Network:
    by_remark: dict[str, list[str]] = {}
    for remark, overridden in (
        *_of_branches(base_case, network),
        *_of_buses(base_case, network),
        *_of_units(base_case, network),
    ):
        by_remark.setdefault(remark, []).append(overridden)
    for remark, items in by_remark.items():
        network = network.warned(f"{remark}: {enumerated(items)}.")
    return network


def _in_words(limits: Range, factor: float = 1.0) -> str:
    return "{:g} to {:g}".format(*limits.times(factor))


def _of_branches(base_case: Network, network: Network) -> Iterator[tuple[str, str]]:
    if base_case.branches is network.branches:
        return
    for old in base_case.branches:
        if (k := network.branch_position.get(old.id)) is not None and (new := network.branches[k]) is not old:
            yield from _of_branch(old, new, network)
    old_steps, steps = SteppedControls.of(base_case), SteppedControls.of(network)
    for control, element in (old_steps.restricted(network) or SteppedControls()).sizes.keys() - steps.sizes.keys():
        yield "A new range with no step ends the steps that the case has", f"the {control} of {element}"


def _of_branch(old: Branch, new: Branch, network: Network) -> Iterator[tuple[str, str]]:
    remark = "A fixed value ends a control of the case"
    if old.ratio_range and not new.ratio_range:
        yield remark, f"the tap of {old} is {new.ratio:g} (its range was {_in_words(old.ratio_range)})"
    if old.shift_range and not new.shift_range:
        was = _in_words(old.shift_range, degrees(1))
        yield remark, f"the phase shift of {old} is {degrees(new.shift):g} degrees (its range was {was})"
    if old.tap_changer and new.ratio != old.ratio and new.ratio != np.clip(new.ratio, *old.tap_changer.limits):
        yield "A tap is set outside its tap changer's range", f"{old}, with {_in_words(old.tap_changer.limits)}"
    if old.emergency and old.emergency != old.ratings != new.ratings and new.emergency in (None, new.ratings):
        mva = old.emergency.tightest * network.base_mva
        yield "A new rating also replaces the case's emergency rating; 'emergency_mva' gives one", f"{old} had {mva:g}"
    if any(end.real for end in old.charging) and not any(end.real for end in new.charging):
        yield "'b_pu' also drops the shunt conductance that the case has", str(old)


def _of_buses(base_case: Network, network: Network) -> Iterator[tuple[str, str]]:
    base = network.base_mva
    for old in base_case.buses if base_case.buses is not network.buses else ():
        new: Bus | None = network.buses[network.position[old.id]] if old.id in network.position else None
        if new and old.susceptance and not new.susceptance:
            overridden = f"the shunt at {old} is {new.shunt.imag * base:g} Mvar (its range was"
            yield "A fixed value ends a control of the case", f"{overridden} {_in_words(old.susceptance, base)})"
    names = {area.name for area in network.areas}
    yield from (
        ("These areas replace those of the case", area.name) for area in base_case.areas if area.name not in names
    )


def _of_units(base_case: Network, network: Network) -> Iterator[tuple[str, str]]:
    units, operations = network.unit_position, ZonesAndFuels.of(network).by_unit
    for unit, old in ZonesAndFuels.of(base_case).by_unit.items():
        if (new := operations.get(unit)) and old.fuels and not new.fuels:
            yield "A new cost ends the fuels that the case has", f"unit {unit}"
        if (
            new
            and new.zones
            and (gone := [_in_words(zone, network.base_mva) for zone in old.zones if zone not in new.zones])
        ):
            yield "New zones replace those of the case", f"unit {unit} loses {', '.join(gone)} MW"
    for unit in UnitPrices.of(base_case).by_unit:
        if unit in units and unit not in UnitPrices.of(network).by_unit:
            yield "A new cost ends the prices by period that the case has", f"unit {unit}"
    for unit, before in Availability.of(base_case).by_unit.items():
        now = Availability.of(network).by_unit.get(unit)
        if now and len(before.shares or before.most) > 1 and len(now.shares) == 1:
            yield "One availability replaces those by period that the case has", f"unit {unit}"
