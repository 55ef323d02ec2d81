"""A network reduced to its formulation: AC, DC, or a single power balance (copper plate)."""

from dataclasses import replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Bus, Generator, Ratings, Zip
from opfstudy.grid.equipment import Formulation
from opfstudy.grid.feature import Need
from opfstudy.grid.flows import off_nominal, zip_parts
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range

MIN_IMPEDANCE = 1e-8
"""Across a smaller impedance, the last digit of a voltage moves more power than a solver's tolerance allows."""

TAKES: dict[Formulation, frozenset[Need]] = {
    "ac": frozenset(Need),
    "dc": frozenset(Need) - {Need.REACTIVE_POWER},
    "balance": frozenset(Need) - {Need.REACTIVE_POWER, Need.SWITCHING, Need.BRANCHES},
}
"""The needs of features that each formulation supports."""

IN_AC = "In AC, "
"""A remark of a case that begins so is dropped in the other formulations."""

_BALANCE = (
    "One power balance {} stands for the network: branches, voltages and reactive power are left out, "
    "and points are checked against that balance, not against an AC flow."
)
_DC = (
    "The DC flow leaves out losses, voltages and reactive power, and reads every rating as MW. "
    "Points are checked against its equations, not against an AC flow."
)


def reduced(network: Network, formulation: Formulation) -> Network:
    """The network with only the data that the formulation supports. A note says what went."""
    if formulation != "balance" and network.loss_formula:
        warning = "The case's loss formula is not used; only 'formulation: balance' does."
        network = replace(network, loss_formula=None).warned(warning)
    if formulation != "balance":
        network = _with_computable_impedances(network, formulation)
    if formulation == "ac":
        return network
    note = _BALANCE.format("with a loss formula" if network.loss_formula else "without losses")
    supported = (feature for feature in network.features if feature.always_needs <= TAKES[formulation])
    return network.with_features(supported).cut_to(
        formulation=formulation,
        buses=tuple(map(_active_bus, network.buses)),
        generators=tuple(map(_active_unit, network.generators, network.max_outputs)),
        branches=tuple(map(_active_branch, network.branches)) if formulation == "dc" else (),
        notes=(*_not_of_ac(network.notes), _DC if formulation == "dc" else note),
        warnings=_not_of_ac(network.warnings),
    )


def _not_of_ac(remarks: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(remark for remark in remarks if not remark.startswith(IN_AC))


def _with_computable_impedances(network: Network, formulation: Formulation) -> Network:
    def size(branch: Branch) -> float:
        return abs(branch.impedance if formulation == "ac" else branch.impedance.imag)

    def raised(branch: Branch) -> Branch:
        if size(branch) >= MIN_IMPEDANCE:
            return branch
        return replace(branch, impedance=branch.impedance * MIN_IMPEDANCE / size(branch))

    if not (tiny := [branch for branch in network.branches if size(branch) < MIN_IMPEDANCE]):
        return network
    warning = f"Too small to compute with, and raised to {MIN_IMPEDANCE:g} pu: the impedance of {enumerated(tiny)}."
    return replace(network, branches=tuple(map(raised, network.branches))).warned(warning)


def _active_branch(branch: Branch) -> Branch:
    branch = branch.rerated(lambda ratings: Ratings(active=ratings.tightest))
    return replace(branch, ratio_range=None, max_loss=np.inf)


def _active_bus(bus: Bus) -> Bus:
    return replace(
        bus,
        voltage=Range.point(1.0),
        emergency_voltage=None,
        load=complex(bus.load.real),
        schedule=tuple(complex(load.real) for load in bus.schedule),
        injection=complex(bus.injection.real),
        injection_schedule=tuple(complex(power.real) for power in bus.injection_schedule),
        shunt=complex(bus.shunt.real),
        susceptance=None,
        saved_susceptance=0.0,
        zip=Zip(),
    )


def _active_unit(unit: Generator, max_output: float) -> Generator:
    p = Range(unit.p.low, max(max_output, unit.p.low))
    return replace(unit, p=p, q=Range.point(0.0), reactive_cost=None, held_voltage=None, q_per_p=None)


def deliverable(network: Network) -> Range:
    """The range of demand that a single balance can meet. It is left open where incremental losses may exceed 1."""
    limits, formula = network.limits["p"], network.unit_losses
    if network.committable or network.absences:
        return Range(-np.inf, limits[1].sum())
    if formula is None:
        return Range(*limits.sum(axis=1))
    if np.isfinite(limits).all():
        steepest = 2 * (formula.matrix * limits[:, None]).max(axis=0).sum(axis=1) + formula.b0
        if (steepest <= 1).all():
            return Range(*(limits.sum(axis=1) - formula(limits)))
    return Range(-np.inf, limits[1].sum())


def is_passive(network: Network) -> bool:
    """Whether no branch and no shunt can make active power."""
    in_branches = (value for branch in network.branches for value in (branch.impedance, *branch.charging))
    return all(value.real >= 0 for value in in_branches) and all(bus.shunt.real >= 0 for bus in network.buses)


def least_net_demand(network: Network) -> Array:
    """The active net demand by period and bus, with each ZIP load at the voltage in its band at which it is least."""
    if (parts := zip_parts(network, network.demand)) is None:
        return network.net_demand.real
    (impedance, current), (low, high) = parts.real, network.voltage_limits.clip(0, 2)
    vertex = np.divide(-current, 2 * impedance, out=np.ones_like(current), where=impedance != 0).clip(low, high)
    return network.net_demand.real + np.min([off_nominal(parts, vm).real for vm in (low, high, vertex)], axis=0)
