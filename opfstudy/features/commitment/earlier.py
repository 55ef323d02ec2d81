"""Who was on in an earlier run, and for how long."""

from dataclasses import replace

from opfstudy.errors import enumerated
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.earlier import Earlier
from opfstudy.grid.network import Network


def continued(commitment: Commitment, network: Network, earlier: Earlier) -> Network:
    states = earlier.column("generators", "on")
    for g, rules in commitment.at(network).items() if earlier.first else ():
        if (on := states.get(str(unit := network.generators[g].id))) is not None:
            hours = rules.hours_after(on[: earlier.first], earlier.period_hours)
            commitment = commitment.with_unit(unit, replace(rules, initial_hours=hours))
    return network.with_feature(commitment)


def as_decided(commitment: Commitment, network: Network, earlier: Earlier) -> Network:
    states, by_unit = earlier.column("generators", "on"), {}
    if missing := [unit for unit in commitment.by_unit if str(unit) not in states]:
        raise earlier.error(f"these results do not say when unit {enumerated(missing)} is on")
    for g, rules in commitment.at(network).items():
        unit = network.generators[g]
        on = (states[str(unit.id)][earlier.periods] > 0.5) & network.unit_schedule.is_available(g, unit.p.high)
        is_open = rules.is_fast_start and earlier.has_outcomes
        by_unit[unit.id] = rules if is_open else replace(rules, decided=tuple(on.tolist()))
    return network.with_feature(replace(commitment, by_unit=by_unit))
