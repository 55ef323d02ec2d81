"""The same network under other ids, or on another base."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from opfstudy.grid.elements import Bus, Generator, Id
from opfstudy.grid.network import Network
from opfstudy.grid.pieces import Fuel

Burning = TypeVar("Burning", Generator, Fuel)


def renumbered(network: Network, new: Callable[[Id], Id]) -> Network:
    """The network with a new id for each bus."""

    def moved(buses: frozenset[Id]) -> frozenset[Id]:
        return frozenset(map(new, buses))

    return replace(
        network,
        buses=tuple(
            replace(bus, id=new(bus.id), fused=tuple((int(new(number)), name) for number, name in bus.fused))
            for bus in network.buses
        ),
        generators=tuple(replace(unit, bus=new(unit.bus)) for unit in network.generators),
        branches=tuple(replace(b, from_bus=new(b.from_bus), to_bus=new(b.to_bus)) for b in network.branches),
        caps=tuple(replace(cap, buses=cap.buses and moved(cap.buses)) for cap in network.caps),
        reserves=tuple(replace(each, buses=each.buses and moved(each.buses)) for each in network.reserves),
        areas=tuple(replace(area, buses=moved(area.buses)) for area in network.areas),
    )


def rebased(network: Network, base_mva: float) -> Network:
    """Powers, currents and admittances grow by the ratio of the bases, and impedances shrink by it."""
    k = network.base_mva / base_mva
    if k == 1:
        return network

    def bus(old: Bus) -> Bus:
        return replace(
            old,
            load=k * old.load,
            schedule=tuple(k * load for load in old.schedule),
            injection=k * old.injection,
            shunt=k * old.shunt,
            shunt_load=k * old.shunt_load,
            susceptance=old.susceptance and old.susceptance.times(k),
            susceptance_step=k * old.susceptance_step,
        )

    def curves(old: Burning) -> Burning:
        emissions = {name: curve.stretched(1 / k) for name, curve in old.emissions.items()}
        return replace(old, p=old.p.times(k), cost=old.cost and old.cost.stretched(1 / k), emissions=emissions)

    def unit(old: Generator) -> Generator:
        machine = old.capability
        return replace(
            curves(old),
            q=old.q.times(k),
            reactive_cost=old.reactive_cost and old.reactive_cost.stretched(1 / k),
            zones=tuple(zone.times(k) for zone in old.zones),
            fuels=tuple(map(curves, old.fuels)),
            set_point=k * old.set_point,
            reserve=tuple(k * least for least in old.reserve),
            pq_lines=tuple((a, b, k * c) for a, b, c in old.pq_lines),
            ramp=old.ramp.times(k),
            initial=old.initial and k * old.initial,
            capability=machine and replace(machine, rating=k * machine.rating, reactance=machine.reactance / k),
        )

    return replace(
        network,
        base_mva=base_mva,
        buses=tuple(map(bus, network.buses)),
        generators=tuple(map(unit, network.generators)),
        branches=tuple(branch.scaled(k) for branch in network.branches),
        lost_load=k * network.lost_load,
        detached_load=k * network.detached_load,
        reserves=tuple(replace(each, least=tuple(k * least for least in each.least)) for each in network.reserves),
    )
