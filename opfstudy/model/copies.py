"""The models of several copies as one, with the rows that make their early decisions agree.

The objective is (1 - w) Σ p cost + w (η + Σ p excess / (1 - level)), with excess ≥ cost - η for each outcome. At the
optimum, the term in brackets is the conditional value at risk (Rockafellar and Uryasev 2000).
"""

from collections.abc import Sequence
from itertools import pairwise

from pyomo.core import ConcreteModel, ConstraintList, NonNegativeReals, Objective, Suffix, Var, quicksum

from opfstudy.grid.copies import Copies
from opfstudy.grid.totals import marginal_scale
from opfstudy.model.terms.switches.data import Switches


def joint_model(copies: Copies, models: Sequence[ConcreteModel]) -> ConcreteModel:
    """Each model stays a block of its own, whose point and prices are read as usual."""
    if len(models) == 1:
        return models[0]
    joint = ConcreteModel()
    joint.dual, joint.agreement = Suffix(direction=Suffix.IMPORT), ConstraintList()
    for n, model in enumerate(models):
        model.objective.deactivate()
        joint.add_component(f"copy_{n}", model)
    for (name, _), followers in copies.couplings.items():
        for t in range(len(followers[0].periods)):
            blocks = [(models[n].period[t], column) for n, column, periods in followers if periods[t]]
            own = [[block.component(name)[column], *block.implied.get((name, column), ())] for block, column in blocks]
            for first, other in (pair for others in own[1:] for pair in zip(own[0], others, strict=True)):
                joint.agreement.add(first - other == 0)  # the implied ones let a presolve merge the copies' rows
    circuits = (
        {problem.network.branches[k].id: model.closed[k] for k in Switches.of(problem.network).costs}
        for problem, model in zip(copies.problems, models, strict=True)
    )
    for one, other in pairwise(circuits):
        for circuit, closed in one.items():
            joint.agreement.add(closed - other[circuit] == 0)
    costs = list(zip(copies.probabilities, (model.objective.expr for model in models), strict=False))
    joint.objective = Objective(expr=(1 - copies.risk.weight) * quicksum(share * cost for share, cost in costs))
    if copies.risk.weight:
        size = marginal_scale(copies.problems[0])  # so that the new variables are as large as powers
        joint.value_at_risk, joint.worst = Var(initialize=0.0), ConstraintList()
        joint.excess = Var(range(len(costs)), domain=NonNegativeReals, initialize=0.0)
        for n, (_, cost) in enumerate(costs):
            joint.worst.add(cost / size - joint.value_at_risk - joint.excess[n] <= 0)
        tail = quicksum(share * joint.excess[n] for n, (share, _) in enumerate(costs)) / (1 - copies.risk.level)
        joint.objective.expr += copies.risk.weight * size * (joint.value_at_risk + tail)
    return joint
