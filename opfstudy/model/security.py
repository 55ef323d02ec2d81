"""Security-constrained OPF (SCOPF): the constraints that couple each post-contingency state to the base case."""

from typing import Literal, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.outages import surviving_variables, survivors
from opfstudy.grid.point import VARIABLES
from opfstudy.grid.reactive_sources import ReactiveSources
from opfstudy.grid.response import Cover, alike_periods, participation
from opfstudy.grid.transform import windowed


class SecurityRule(NamedTuple):
    """Corrective security, with each unit's redispatch limit, or else preventive security, with this kind of slack."""

    corrections: Array | None
    cover: Cover


class CouplingTerm(NamedTuple):
    """A variable of the dispatch before an outage or of the state after it, times a weight."""

    weight: float
    when: Literal["before", "after"]
    variable: str  # the name of a variable, or `IMBALANCE`
    position: int  # among the elements of that time's network


class Coupling(NamedTuple):
    """A coupling constraint: the terms add up to zero, or to at most `room` in absolute value."""

    terms: list[CouplingTerm]
    room: float = 0.0


IMBALANCE = "island_imbalance"
"""The variable for the power imbalance of each slack unit's island after the outage."""


def _couplings(intact: Network, post_outage: Network, rule: SecurityRule) -> list[Coupling]:
    units = survivors(intact, post_outage, "generators").tolist()
    if rule.corrections is None:
        return _slack_response(post_outage, units, rule.cover) + _holding_set_points(intact, post_outage)
    return [
        Coupling(_change("p", g, units[g]), float(rule.corrections[units[g]]))
        for g in _movable(post_outage.limits["p"])
    ]


def couplings_by_period(intact: Network, post_outage: Network, rule: SecurityRule) -> list[list[Coupling]]:
    spans, found = alike_periods(post_outage), []
    for span in spans:
        networks = (intact, post_outage) if len(spans) == 1 else (windowed(intact, span), windowed(post_outage, span))
        found += [_couplings(*networks, rule)] * (span.stop - span.start)
    return found


def add_state(model: ConcreteModel, state: ConcreteModel, by_period: list[list[Coupling]]) -> None:
    """Add a post-contingency state to the base-case model. Its objective, the penalty on its violations, is added too.

    Each period of the state is coupled to the same period of the base case, so each state spans the full horizon.
    """
    state.objective.deactivate()
    model.add_component(f"state_{id(state)}", state)
    model.objective.expr += state.objective.expr
    state.couplings = ConstraintList()
    for period, coupled_by in enumerate(by_period):
        blocks = {"before": model.period[period], "after": state.period[period]}
        blocks["after"].add_component(IMBALANCE, Var(range(imbalance_count(coupled_by)), initialize=0.0))
        for terms, room in coupled_by:
            total = sum(weight * blocks[when].component(name)[position] for weight, when, name, position in terms)
            state.couplings.add((-room, total, room) if room else total == 0)


def imbalance_count(coupled_by: list[Coupling]) -> int:
    return 1 + max(
        (term.position for coupling in coupled_by for term in coupling.terms if term.variable == IMBALANCE), default=-1
    )


def _movable(limits: Array) -> list[int]:
    low, high = limits
    return np.flatnonzero(low < high).tolist()


def _change(name: str, after: int, before: int, weight: float = 1.0) -> list[CouplingTerm]:
    return [CouplingTerm(weight, "after", name, after), CouplingTerm(-weight, "before", name, before)]


def _slack_response(post_outage: Network, units: list[int], cover: Cover) -> list[Coupling]:
    """Each unit keeps its output, plus its participation factor times its island's imbalance. A store has none."""
    shares, found = participation(post_outage, cover), []
    for g in _movable(post_outage.limits["p"]):
        added = [CouplingTerm(-float(share), "after", IMBALANCE, n) for n, share in enumerate(shares[:, g]) if share]
        found.append(Coupling(_change("p", g, units[g]) + ([] if post_outage.generators[g].stores else added)))
    return found


def _holding_set_points(intact: Network, post_outage: Network) -> list[Coupling]:
    """What a power flow holds: the output of PQ units, the angles between slacks, held voltages, taps and shunts.

    The features' own elements, such as DC lines, keep their flows.
    """
    sources = ReactiveSources(post_outage, keep_pq=True, converters=())
    is_regulated = sources.regulated
    places = {name: survivors(intact, post_outage, table).tolist() for name, table in VARIABLES.items()}
    places |= surviving_variables(intact, post_outage)
    held = {name: _movable(post_outage.limits[name]) for name in ("susceptance", "ratio", "shift")}
    held["q"] = [g for g in _movable(post_outage.limits["q"]) if sources.keeps_q[g]]
    held["vm"] = [i for i in _movable(post_outage.limits["vm"]) if is_regulated[i]]
    held |= {name: _movable(post_outage.variable_groups[name].limits[:, 0]) for name in places if name not in VARIABLES}
    found = [Coupling(_change(name, n, places[name][n])) for name, positions in held.items() for n in positions]
    first_slack: dict[int, int] = {}
    for i in post_outage.unit_buses[post_outage.slack_units].tolist():
        if (first := first_slack.setdefault(post_outage.island_of[i], i)) != i:
            found.append(Coupling(_change("va", i, places["va"][i]) + _change("va", first, places["va"][first], -1.0)))
    return found
