"""States after outages, tied to the dispatch before them."""

from typing import Literal, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.outages import surviving_variables, survivors
from opfstudy.grid.point import VARIABLES
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.response import Cover, participation, with_one_slack
from opfstudy.grid.transform import windowed


class Rule(NamedTuple):
    """Either each unit's allowance for a correction, or else who covers an outage."""

    corrections: Array | None
    cover: Cover


class CouplingTerm(NamedTuple):
    """A variable of the dispatch before an outage or of the state after it, times a weight."""

    weight: float
    when: Literal["before", "after"]
    part: str  # of a point, or `IMBALANCE`
    position: int  # among the elements of that time's network


class Coupling(NamedTuple):
    """The terms add up to zero, or to no more than `room` either way."""

    terms: list[CouplingTerm]
    room: float = 0.0


IMBALANCE = "lack"
"""What each slack unit's island lacks after the outage."""


def _couplings(whole: Network, rest: Network, rule: Rule) -> list[Coupling]:
    units = survivors(whole, rest, "generators").tolist()
    if rule.corrections is None:
        return _covering(rest, units, rule.cover) + _holding_set_points(whole, rest)
    return [Coupling(_change("p", g, units[g]), float(rule.corrections[units[g]])) for g in _movable(rest.limits["p"])]


def couplings_by_period(whole: Network, rest: Network, rule: Rule) -> list[list[Coupling]]:
    stretches, found = with_one_slack(rest), []
    for stretch in stretches:
        networks = (whole, rest) if len(stretches) == 1 else (windowed(whole, stretch), windowed(rest, stretch))
        found += [_couplings(*networks, rule)] * (stretch.stop - stretch.start)
    return found


def add_state(model: ConcreteModel, state: ConcreteModel, by_period: list[list[Coupling]]) -> None:
    """Make the model of a state a part of the whole one. Its objective, the price of what it misses, joins that.

    Each period of the state is tied to that period of the dispatch, so the copies over outages hold those over time.
    """
    state.objective.deactivate()
    model.add_component(f"state_{id(state)}", state)
    model.objective.expr += state.objective.expr
    state.couplings = ConstraintList()
    for period, coupled_by in enumerate(by_period):
        blocks = {"before": model.period[period], "after": state.period[period]}
        blocks["after"].add_component(IMBALANCE, Var(range(imbalance_count(coupled_by)), initialize=0.0))
        for terms, room in coupled_by:
            total = sum(weight * blocks[when].component(part)[position] for weight, when, part, position in terms)
            state.couplings.add((-room, total, room) if room else total == 0)


def imbalance_count(coupled_by: list[Coupling]) -> int:
    return 1 + max(
        (term.position for coupling in coupled_by for term in coupling.terms if term.part == IMBALANCE), default=-1
    )


def _movable(limits: Array) -> list[int]:
    low, high = limits
    return np.flatnonzero(low < high).tolist()


def _change(part: str, after: int, before: int, weight: float = 1.0) -> list[CouplingTerm]:
    return [CouplingTerm(weight, "after", part, after), CouplingTerm(-weight, "before", part, before)]


def _covering(rest: Network, units: list[int], cover: Cover) -> list[Coupling]:
    """Each unit keeps its output, but for its share of what its island lacks. A store has no share."""
    shares, found = participation(rest, cover), []
    for g in _movable(rest.limits["p"]):
        added = [CouplingTerm(-float(share), "after", IMBALANCE, n) for n, share in enumerate(shares[:, g]) if share]
        found.append(Coupling(_change("p", g, units[g]) + ([] if rest.generators[g].stores else added)))
    return found


def _holding_set_points(whole: Network, rest: Network) -> list[Coupling]:
    """What a power flow holds: the output of PQ units, the angles between slacks, held voltages, taps and shunts.

    The features' own elements, such as DC lines, keep their flows.
    """
    flow = PowerFlow(rest, keep_pq=True)
    places = {part: survivors(whole, rest, table).tolist() for part, table in VARIABLES.items()}
    places |= surviving_variables(whole, rest)
    held = {part: _movable(rest.limits[part]) for part in ("susceptance", "ratio", "shift")}
    held["q"] = [g for g in _movable(rest.limits["q"]) if flow.keeps_q[g]]
    held["vm"] = [i for i in _movable(rest.limits["vm"]) if flow.regulated[i]]
    held |= {part: _movable(rest.variable_groups[part].limits[:, 0]) for part in places if part not in VARIABLES}
    found = [Coupling(_change(part, n, places[part][n])) for part, positions in held.items() for n in positions]
    first_slack: dict[int, int] = {}
    for i in rest.unit_buses[flow.slack].tolist():
        if (first := first_slack.setdefault(rest.island_of[i], i)) != i:
            found.append(Coupling(_change("va", i, places["va"][i]) + _change("va", first, places["va"][first], -1.0)))
    return found
