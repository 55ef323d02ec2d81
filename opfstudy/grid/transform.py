"""The same network under other ids, on another base, or over a part of its schedule."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Adjustable, Bus, Generator, Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem


def renamed(network: Network, renaming: Renaming) -> Network:
    """The network with a new id for each element."""
    of_spare_units = {unit.bus for unit in network.spare_units}

    def new_bus(bus: Id) -> Id:
        """A regulated bus that has left the network gets a text id, so that no other bus takes its number."""
        return renaming.bus(bus if bus in network.position or bus in of_spare_units else str(bus))

    new = renaming._replace(bus=new_bus)

    def target(bus: Id | None) -> Id | None:
        return None if bus is None else new.bus(bus)

    def control(old: Adjustable | None) -> Adjustable | None:
        return old and old._replace(regulated_bus=target(old.regulated_bus))

    def units(table: tuple[Generator, ...]) -> tuple[Generator, ...]:
        return tuple(
            replace(unit, id=new.unit(unit.id), bus=new.bus(unit.bus), regulated_bus=target(unit.regulated_bus))
            for unit in table
        )

    buses = (
        replace(
            bus,
            id=new.bus(bus.id),
            fused=tuple((int(new.bus(number)), name) for number, name in bus.fused),
            switched_shunt=control(bus.switched_shunt),
        )
        for bus in network.buses
    )
    branches = (
        replace(
            each,
            id=new.branch(each.id),
            from_bus=new.bus(each.from_bus),
            to_bus=new.bus(each.to_bus),
            tap_changer=control(each.tap_changer),
        )
        for each in network.branches
    )
    return replace(
        network,
        buses=tuple(buses),
        generators=units(network.generators),
        spare_units=units(network.spare_units),
        branches=tuple(branches),
        features=tuple(feature.renamed(new) for feature in network.features),
        areas=tuple(replace(area, buses=frozenset(map(new.bus, area.buses))) for area in network.areas),
    )


def rebased(network: Network, base_mva: float) -> Network:
    """The network on another MVA base.

    Powers, currents and admittances grow by the ratio of the bases, and impedances shrink by it.
    """
    factor = network.base_mva / base_mva
    if factor == 1:
        return network
    return replace(
        network,
        base_mva=base_mva,
        buses=tuple(_rebased_bus(bus, factor) for bus in network.buses),
        generators=tuple(_rebased_unit(unit, factor) for unit in network.generators),
        spare_units=tuple(_rebased_unit(unit, factor) for unit in network.spare_units),
        branches=tuple(branch.scaled(factor) for branch in network.branches),
        features=tuple(feature.rebased(factor) for feature in network.features),
        lost_load=factor * network.lost_load,
        detached_load=factor * network.detached_load,
    )


def _rebased_bus(bus: Bus, factor: float) -> Bus:
    return replace(
        bus,
        load=factor * bus.load,
        schedule=tuple(factor * load for load in bus.schedule),
        injection=factor * bus.injection,
        injection_schedule=tuple(factor * power for power in bus.injection_schedule),
        shunt=factor * bus.shunt,
        shunt_load=factor * bus.shunt_load,
        susceptance=bus.susceptance.times(factor) if bus.susceptance else None,
        saved_susceptance=factor * bus.saved_susceptance,
        switched_shunt=bus.switched_shunt.times(factor) if bus.switched_shunt else None,
        saved_zip=bus.saved_zip.times(factor) if bus.saved_zip else None,
    )


def _rebased_unit(unit: Generator, factor: float) -> Generator:
    return replace(
        unit,
        p=unit.p.times(factor),
        q=unit.q.times(factor),
        cost=unit.cost.stretched(1 / factor) if unit.cost else None,
        reactive_cost=unit.reactive_cost.stretched(1 / factor) if unit.reactive_cost else None,
        emissions={name: curve.stretched(1 / factor) for name, curve in unit.emissions.items()},
        fuel_use=unit.fuel_use.stretched(1 / factor) if unit.fuel_use else None,
        set_point=factor * unit.set_point,
        set_q=factor * unit.set_q,
    )


def windowed(network: Network, periods: slice, before: Sequence[Point] | None = None) -> Network:
    """The network over these periods of its schedule. `before` has the windows that were solved up to there."""

    def cut(bus: Bus) -> Bus:
        if not bus.has_schedule:
            return bus
        return replace(bus, schedule=bus.schedule[periods], injection_schedule=bus.injection_schedule[periods])

    has_schedules = network.bus_table.column("has_schedule", bool).any()
    return replace(
        network,
        buses=tuple(map(cut, network.buses)) if has_schedules else network.buses,
        profile=network.profile[periods],
        times=network.times[periods],
        window_start=(network.window_start or 0) + (periods.start or 0),
        features=tuple(feature.windowed(Window(periods, network, before)) for feature in network.features),
    ).sharing(network)


def windowed_problem(problem: Problem, periods: slice, before: Sequence[Point] | None = None) -> Problem:
    def cut(weight: float | Array) -> float | Array:
        is_by_period = isinstance(weight, np.ndarray) and weight.ndim == 2 and len(weight) > 1
        return np.asarray(weight)[periods] if is_by_period else weight

    objective = {name: cut(weight) for name, weight in problem.objective.items()}
    return Problem(windowed(problem.network, periods, before), objective)


def joined_features(networks: Iterable[Network]) -> list[Feature]:
    """The features of networks that stand side by side, with no id in common."""
    by_kind: dict[type, Feature] = {}
    for network in networks:
        for feature in network.features:
            earlier = by_kind.get(type(feature))
            by_kind[type(feature)] = earlier.joined(feature) if earlier else feature
    return list(by_kind.values())
