"""The network with its elements at other sizes. Impedances, ramps, least outputs and curves stay as they are."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.features.availability.data import Availability
from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.features.sizes.data import Size, Sizes
from opfstudy.features.storage.data import Storage
from opfstudy.features.uncertain_output.data import UncertainOutput
from opfstudy.grid.elements import Ratings
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range

REACH = 100
"""A size with no limit may be so many times the system's own. One that comes to that pays without end."""

SLIVER = 1e-9
"""Every element has this much more than is built, so that one of no size keeps its directions and its shares."""


def with_open_sizes(network: Network, hours: float) -> Network:
    """The network of a scenario that chooses the sizes, with each element at its largest."""
    if not (sizes := network.feature(Sizes)):
        return network
    consumed = sum(-unit.p.low for unit in network.generators if -inf < unit.p.low < 0)
    system = float(abs(network.net_demand).sum(axis=1).max()) + consumed or 1.0
    horizon = max(network.periods * network.period_hours, 1.0)
    opened = [as_it_stands(size, network) for size in sizes.sizes]
    largest = (
        size.limits.high
        if size.limits.high < inf
        else size.limits.low + size.step + REACH * system * (horizon if size.of == "energy of" else 1.0)
        for size in opened
    )
    return resized(network.with_feature(Sizes(tuple(opened), hours)), largest, are_open=True)


def as_it_stands(size: Size, network: Network) -> Size:
    """Of a whole size nothing exists, and what the element has counts as added."""
    if size.is_whole:
        return replace(size, existing=SLIVER, added=_upper_limit(size, network) / size.high_share - SLIVER)
    return replace(size, existing=_existing(size, network) + SLIVER, added=-SLIVER)


def _upper_limit(size: Size, network: Network) -> float:
    if size.of == "DC line":
        return next((line.p.high for line in DcLines.of(network).lines if line.id == size.element), 0.0)
    if size.of == "energy of" and (store := Storage.of(network).by_unit.get(size.element)):
        return store.energy.high
    return _existing(size, network)


def _existing(size: Size, network: Network) -> float:
    if size.of == "branch" and size.element in network.branch_position:
        return network.branches[network.branch_position[size.element]].rating
    if size.of == "unit" and size.element in network.unit_position:
        return network.generators[network.unit_position[size.element]].p.high
    return 0.0


def reasons_against(network: Network) -> Iterator[str]:
    """Why the sizes cannot be chosen. Some data is relative to a unit's maximum, which is no longer known."""
    for size in Sizes.of(network).sizes:
        if size.obstacle:
            yield f"{size} is extendable in the case and {size.obstacle}; fix its size there"
        if size.is_whole and _upper_limit(size, network) == inf:
            yield f"{size} is extendable in the case, and the study takes its limit away"
    for size in (size for size in Sizes.of(network).sizes if size.of == "unit"):
        burner, own = (
            FuelTypes.of(network).by_unit.get(size.element),
            Availability.of(network).by_unit.get(size.element),
        )
        if burner and burner.heat_rate and burner.heat_rate.shares:
            yield f"the heat rate of {size} is in shares of its maximum; give one number, or 'fuel_use'"
        if size.element in UncertainOutput.of(network).by_unit:
            yield f"the 'uncertain_output' of {size} is for one rating; give it an 'availability' in each outcome"
        if own and (own.most or own.derated) and size.element in network.unit_position and not _existing(size, network):
            yield f"{size} has a series in MW, and no maximum that this is a share of; let it set 'availability'"


def resized(network: Network, amounts: Iterable[float], are_open: bool = False) -> Network:
    """With so much added to each element, in place of what has been.

    While the sizes are open, a lower limit that rises with the size is left to the model's rows.
    """
    sizes, changed = Sizes.of(network), []
    for size, amount in zip(sizes.sizes, amounts, strict=True):
        if amount != size.added or size.low_share > 0:
            network = _RESIZED[size.of](network, size, amount - size.added, are_open)
        changed.append(replace(size, added=amount))
    return network.with_feature(replace(sizes, sizes=tuple(changed)))


def _growth(size: Size, more: float) -> float:
    """The ratio of the element's new size to its present one."""
    present = size.existing + size.added
    return (present + more) / present if present > 0 else 1.0


def _widened(limits: Range, size: Size, more: float, is_open: bool) -> Range:
    low, high = limits.low + size.low_share * more, limits.high + size.high_share * more
    if size.low_share > 0:
        low = 0.0 if is_open else size.low_share * (size.added + more)
    return Range(low, max(high, low))


def _with_unit(network: Network, size: Size, more: float, is_open: bool) -> Network:
    if (g := network.unit_position.get(size.element)) is None:
        return network
    units, mvar = list(network.generators), size.mvar_share * more * (network.formulation == "ac")
    units[g] = replace(
        units[g], p=_widened(units[g].p, size, more, is_open), q=Range(units[g].q.low - mvar, units[g].q.high + mvar)
    )
    network, availability = replace(network, generators=tuple(units)), Availability.of(network)
    if own := availability.by_unit.get(size.element):
        most, derated = (tuple((_growth(size, more) * np.array(each)).tolist()) for each in (own.most, own.derated))
        network = network.with_feature(availability.with_unit(size.element, replace(own, most=most, derated=derated)))
    if not size.hours:
        return network
    return _with_energy(network, replace(size, low_share=0.0, high_share=size.hours), more, is_open)


def _with_energy(network: Network, size: Size, more: float, is_open: bool) -> Network:
    storage = Storage.of(network)
    if not (store := storage.by_unit.get(size.element)):
        return network
    energy = _widened(store.energy, size, more, is_open)
    return network.with_feature(storage.with_unit(size.element, replace(store, energy=energy)))


def _with_rating(network: Network, size: Size, more: float, is_open: bool) -> Network:
    """All its ratings grow in proportion."""
    if (k := network.branch_position.get(size.element)) is None:
        return network
    branches = list(network.branches)
    if branches[k].rating:
        branches[k] = branches[k].rerated(lambda ratings: ratings.times(_growth(size, more)))
    else:
        rating = size.high_share * (size.existing + size.added + more)
        branches[k] = branches[k].with_ratings(Ratings(apparent=rating))
    return replace(network, branches=tuple(branches))


def _with_dc_line(network: Network, size: Size, more: float, is_open: bool) -> Network:
    lines = (
        replace(line, p=_widened(line.p, size, more, is_open)) if line.id == size.element else line
        for line in DcLines.of(network).lines
    )
    return network.replacing(DcLines, DcLines().with_only(lines))


_RESIZED = {"unit": _with_unit, "energy of": _with_energy, "branch": _with_rating, "DC line": _with_dc_line}
