"""Which branches to close: every plan where there are few, and otherwise Bonmin and a search of our own.

Feasible plans can be very rare, so the search needs to know how near a plan comes. Each is solved on one
compiled model whose balances have slack variables at a high penalty, and that shortage guides the search.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from typing import Literal, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.errors import counted, enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.islands import without_empty_islands
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import average_objective, least_cost_rates, objective_value
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.capacity import capacity_shortfalls
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.discrete.branching.nodes import root
from opfstudy.methods.discrete.branching.relaxation import NodeRelaxation
from opfstudy.methods.discrete.relaxed import relaxed_choices
from opfstudy.model.build import build
from opfstudy.model.points import read_prices, write_point
from opfstudy.model.terms.imbalance.data import Imbalance
from opfstudy.model.terms.imbalance.model import read_imbalance
from opfstudy.model.terms.switches.data import Plan, Switches, decided
from opfstudy.model.terms.switches.model import fix_plan, read_plan
from opfstudy.solvers.base import Solver
from opfstudy.solvers.registry import bind

SHORTAGE_PRICE = 200  # times the average objective per unit of demand
NO_SHORTAGE = 1e-6
MOST_SHARED = 64  # with more switches, a small model for each plan is faster than one that holds them all
PATIENCE = 0.3  # of the time limit
BONMIN_SECONDS = 4


class PlanTrial(NamedTuple):
    merit: float  # the objective with the price of any shortage, without the branches' own costs
    shortage: Array | None = None  # by bus
    lmp_spreads: Array | None = None  # by branch: how far the LMPs at its two ends differ
    lost: int = 0  # outages that it does not survive

    @property
    def feasible(self) -> bool:
        return self.shortage is not None and self.shortage.max() < NO_SHORTAGE and not self.lost


class Guidance(NamedTuple):
    """What a scenario knows and asks, beyond its problem."""

    starts: Sequence[Plan] = ()  # plans that are likely to be good
    last_resorts: Sequence[Plan] = ()  # plans that are likely to be feasible, and dear
    least_operation: float = -inf  # of any plan, without the branches' own costs
    bound: float = -inf  # proven, on investment and operation together
    hours: float | None = None  # what turns the objective into a total, if not the length of a period
    outages_lost: Callable[[Plan, bool], int] | None = None  # if told so, it may stop counting at one
    dispatched: Callable[[Plan, float], Solution] | None = None
    """The checked solution of a plan, within so many seconds."""
    operation: Callable[[Solution, Point], float] | None = None  # its objective, without the branches' own costs
    trials: Literal["exact", "bounds", "estimates"] = "exact"
    """What a trial says of that, where the problem is only a part of the question."""


def _least_operation(problem: Problem) -> float:
    """A lower bound on the objective of any plan. Sales and negative prices can make it negative."""
    if problem.objective.keys() != {"cost"} or Need.MONEY in problem.network.needs:
        return -inf
    return float(np.max(problem.objective["cost"])) * float(least_cost_rates(problem.network).sum())


class PlanTrials:
    """The search among plans. Each trial relaxes every other choice."""

    def __init__(self, problem: Problem, settings: Settings, guidance: Guidance, seconds: float) -> None:
        self.problem, self.switches, self.settings = problem, Switches.of(problem.network), settings
        self.guidance, self.survivors = guidance, set[Plan]()
        self.start = flat_start(problem)
        average = average_objective(problem, self.start)
        free = Switches(dict.fromkeys(self.switches.costs, 0.0))
        self.soft = (
            Problem(relaxed_choices(problem.network), problem.objective)
            .with_feature(free)
            .with_feature(Imbalance(SHORTAGE_PRICE * average))
        )
        self.shared = self._compiled(self.soft) if len(free.costs) <= MOST_SHARED else None
        self.width = settings.search_width or max(2500 // len(problem.network.buses), 30)
        self.deadline = time.perf_counter() + seconds
        self.patience = inf  # until when the starts are followed while no plan is feasible
        self.trials: dict[Plan, PlanTrial] = {}
        self.best: Plan | None = None
        self.doubtful: set[Plan] = set()
        self.finished = self.interrupted = self.too_wide = False
        self.bonmin = self.unbounded = ""  # what the solvers said
        self.floor = max(_least_operation(problem), guidance.least_operation)
        self.outage_price = average * abs(problem.network.demand).sum()

    def _compiled(self, problem: Problem) -> tuple[ConcreteModel, Solver]:
        relaxation = NodeRelaxation(problem, self.settings.continuous())
        relaxation.confine(root(problem.network))
        return relaxation.model, relaxation.solver

    def run(self) -> None:
        self.patience = time.perf_counter() + PATIENCE * self.left
        for plan in self.guidance.starts:
            if self._try(plan):
                self._local_search(self._repaired(plan))
        self.patience = inf
        for plan in filter(self._admissible, self.guidance.last_resorts):
            if self.best is None and self._try(plan) and self.best == plan:
                self._local_search(plan)
        if self._grow():
            self.finished = self._settle_doubts()
            return
        for plan in self._ranked(filter(self._admissible, self.trials))[:3]:
            self._local_search(plan)

    def _grow(self) -> bool:
        """Try plans with one branch more at each step. Say whether every plan that could win was tried."""
        level = [Plan()]
        self._try(level[0])
        while level and not self.timed_out:
            children = dict.fromkeys(child for child in self._additions(level) if not self._is_pruned(child))
            if not self.too_wide and len(children) > self.width:
                self.too_wide = True
                self._ask_bonmin()
            level = self._ranked(plan for plan in islice(children, self.width) if self._try(plan))
            if self.too_wide and level and self.best is not None and len(level[0]) > len(self.best):
                break  # one more branch no longer pays
        return not (self.too_wide or self.timed_out) and all(trial.merit < inf for trial in self.trials.values())

    def _settle_doubts(self) -> bool:
        """Solve again, with no shortage allowed, the plans that fell short and could still win.

        A plan may fall short only because the shortage is cheaper than its dearest unit. Say whether each was then
        solved or found infeasible.
        """
        settled = True
        for plan in self._ranked(filter(self._admissible, self.trials)):
            trial, cutoff = self.trials[plan], self._cutoff
            if trial.feasible or trial.lost or trial.shortage is None or trial.merit + self.cost(plan) >= cutoff:
                continue
            plain = decided(self.problem, plan)
            if plain.network.has_choices:  # its own dispatch settles it, if it comes to that
                self.doubtful.add(plan)
                continue
            plain = replace(plain, network=without_empty_islands(plain.network))
            if capacity_shortfalls(plain):
                continue
            solution = Direct(replace(self.settings.continuous(), time_limit=self.left)).solve(plain)
            settled &= solution.status in ("optimal", "infeasible")
            if solution.point:
                merit = objective_value(plain, solution.point)
                self._record(plan, PlanTrial(merit, np.zeros_like(trial.shortage), trial.lmp_spreads))
        return settled

    @property
    def _cutoff(self) -> float:
        """The cutoff for pruning. Beside other choices a trial is only a bound, so it prunes no plan."""
        is_exact = self.guidance.trials == "exact" and not self.problem.network.has_choices
        return inf if self.best is None or not is_exact else self._rank_key(self.best)[1]

    def _repaired(self, plan: Plan) -> Plan:
        """Add the branch that helps most, until the plan is feasible or none helps."""
        while not self.trials[plan].feasible:
            tried = [each for each in islice(self._additions([plan]), self.width) if self._try(each)]
            if (better := min([plan, *tried], key=self._rank_key)) == plan:
                break
            plan = better
        return plan

    def _local_search(self, plan: Plan) -> None:
        """Drop or exchange one branch at a time, for as long as that helps."""
        while not self.timed_out:
            smaller = [plan - {k} for k in plan if not any(self.switches.follows.get(j) == k for j in plan)]
            near = (*smaller, *self._additions(self._ranked(filter(self._try, smaller))))
            tried = [each for each in islice(filter(self._admissible, near), self.width) if self._try(each)]
            better = min([plan, *tried], key=self._rank_key)
            if better == plan:
                return
            plan = better

    def _ask_bonmin(self) -> None:
        if self.settings.program is not ProgramClass.MINLP:
            return
        progress.info("Bonmin")
        model = build(self.problem)
        write_point(model, self.start)
        seconds = BONMIN_SECONDS if self.settings.time_limit == inf else self.left / 10
        result = bind("bonmin", model, self.settings.options).solve(seconds)
        self.bonmin = f"Bonmin {result.detail}"
        if result.objective is not None and self._try(plan := read_plan(model)):
            self._local_search(plan)

    def _additions(self, parents: list[Plan]) -> Iterator[Plan]:
        """Plans with one more branch. Good parents come first, and branches between very different LMPs."""
        options = []
        for plan in parents:
            lmp_spreads, follows = self.trials[plan].lmp_spreads, self.switches.follows
            free = [k for k in self.switches.costs if k not in plan and follows.get(k, k) in plan | {k}]
            options.append(sorted(free, key=lambda k: 0 if lmp_spreads is None else -lmp_spreads[k]))
        places = [(i, j) for i, free in enumerate(options) for j in range(len(free))]
        for i, j in sorted(places, key=lambda place: (place[0] + 1) * (place[1] + 3)):
            if self._completable(child := parents[i] | {options[i][j]}):
                yield child

    def _try(self, plan: Plan) -> bool:
        """Solve a plan unless that is done already. False when there is no time left for it."""
        if plan in self.trials or self.timed_out:
            return plan in self.trials
        model, solver = self.shared or self._compiled(decided(self.soft, plan))
        if self.shared:
            fix_plan(model, self.problem, plan)
        write_point(model, self.start)
        result = solver.solve(self.left)
        trial = PlanTrial(inf)
        if result.termination == "unbounded":
            self.unbounded = result.detail
        if result.termination == "optimal" and result.objective is not None:
            lmp_spreads = None
            if prices := read_prices(model):
                network = self.problem.network
                lmp_spreads = np.nansum(
                    abs(prices.buses[:, network.from_buses] - prices.buses[:, network.to_buses]), axis=0
                )
            trial = PlanTrial(result.objective, read_imbalance(model), lmp_spreads)
        self._record(plan, trial)
        found = "none feasible yet" if self.best is None else f"the best closes {len(self.best)}"
        progress.info("%d plans tried, %s", len(self.trials), found)
        return True

    def _record(self, plan: Plan, trial: PlanTrial) -> None:
        """Keep a trial. Only a plan that would be the best is held against the outages."""
        self.trials[plan] = trial
        if not (trial.feasible and self._admissible(plan)):
            return
        if self.best is not None and self._rank_key(self.best) < self._rank_key(plan):
            return
        if self.guidance.outages_lost and (lost := self.guidance.outages_lost(plan, self.best is not None)):
            self.trials[plan] = trial._replace(merit=trial.merit + lost * self.outage_price, lost=lost)
        else:
            self.best = plan
            self.survivors.add(plan)

    def survives(self, plan: Plan) -> bool:
        lost = self.guidance.outages_lost
        return lost is None or plan in self.survivors or not (self.trials[plan].lost or lost(plan, True))

    def cost(self, plan: Plan) -> float:
        return sum(self.switches.costs[k] for k in plan)

    def _rank_key(self, plan: Plan) -> tuple[bool, float]:
        """Feasible plans by their total objective, and after them the others by how near they come."""
        trial = self.trials[plan]
        return (False, trial.merit + self.cost(plan)) if trial.feasible else (True, trial.merit)

    def _ranked(self, plans: Iterable[Plan]) -> list[Plan]:
        return sorted(plans, key=self._rank_key)

    def _is_pruned(self, plan: Plan) -> bool:
        """Whether the branches, with the cheapest conceivable operation, cost no less than the best plan."""
        investment = self.cost(plan) + self._missing(plan) * min(self.switches.costs.values())
        return investment + self.floor >= self._cutoff

    def _missing(self, plan: Plan) -> float:
        """How many more branches the least counts ask for. They are on disjoint sets."""
        return sum(max(least - len(plan & members), 0) for members, (least, _) in self.switches.counts)

    def _completable(self, plan: Plan) -> bool:
        for members, (_, most) in self.switches.counts:
            still_to_come = self._missing(plan) if members == self.switches.costs.keys() else 0
            if len(plan & members) + still_to_come > most:
                return False
        return True

    def _admissible(self, plan: Plan) -> bool:
        return all(least <= len(plan & members) <= most for members, (least, most) in self.switches.counts)

    @property
    def left(self) -> float:
        return self.deadline - time.perf_counter()

    @property
    def timed_out(self) -> bool:
        return self.left <= 0 or (self.best is None and time.perf_counter() > self.patience)

    def finalists(self) -> list[tuple[Plan, float]]:
        """The best plans, or else the nearest miss, whose shortage may only have been priced too low.

        Each has the least that its total objective can be.
        """
        ranked = self._ranked(filter(self._admissible, self.trials))
        hopeful = [plan for plan in ranked if self.trials[plan].feasible or plan in self.doubtful] or ranked[:1]
        if self.guidance.trials == "estimates":
            return [(plan, -inf) for plan in hopeful]
        return sorted(((plan, self.trials[plan].merit + self.cost(plan)) for plan in hopeful), key=lambda each: each[1])

    def account(self) -> str:
        tried = f"{len(self.trials)} plans were tried"
        if self.finished:
            return f"the search finished: {tried}, and no other can be better. Each was solved locally."
        if self.interrupted:
            reason = "it was interrupted"
        elif self.timed_out:
            reason = "it reached the time limit"
        elif self.too_wide:
            reason = "there are too many plans to try all"
        else:
            reason = "the solver failed on some plans"
        if self.bonmin:
            tried += f", and {self.bonmin}"
        return f"the search did not finish, as {reason}. {tried}."

    def nearest(self) -> str:
        """Where the plan that comes nearest falls short."""
        network, finalists = self.problem.network, [plan for plan, _ in self.finalists()]
        if not finalists:
            return "" if self.timed_out else " None of them keeps to the least and the most numbers of circuits."
        if (shortage := self.trials[finalists[0]].shortage) is None:
            return ""
        closed = enumerated(network.branches[k].id for k in sorted(finalists[0])) or "nothing"
        if lost := self.trials[finalists[0]].lost:
            return f" The nearest closes {closed}, and does not survive {counted(lost, 'outage')}."
        mismatch = f"{shortage.max() * network.base_mva:.3g} MW or Mvar at {network.buses[shortage.argmax()]}"
        return f" The nearest closes {closed}, and misses its balance by {mismatch}."
