"""Whether a Pyomo model is an LP, a QP, a QCQP or an NLP, with its present parameters and fixed variables."""

from typing import Any, Literal

from pyomo.core import ConcreteModel, Constraint, Objective
from pyomo.repn import generate_standard_repn

Kind = Literal["linear", "quadratic objective", "quadratic", "nonlinear"]
"""A `quadratic objective` has linear rows. A `quadratic` model has a quadratic row, and nothing worse."""


def objective_of(model: ConcreteModel) -> Any:
    (objective,) = model.component_data_objects(Objective, active=True)
    return objective


def kind_of(model: ConcreteModel) -> Kind:
    objective = generate_standard_repn(objective_of(model).expr)
    if objective.nonlinear_expr is not None:
        return "nonlinear"
    kind: Kind = "quadratic objective" if any(objective.quadratic_coefs) else "linear"
    for row in model.component_data_objects(Constraint, active=True):
        terms = generate_standard_repn(row.body)
        if terms.nonlinear_expr is not None:
            return "nonlinear"
        if any(terms.quadratic_coefs):
            kind = "quadratic"
    return kind


def refusal(kind: Kind) -> str:
    """Why a solver cannot take a model of this kind. It completes "The solver ..."."""
    causes = {
        "quadratic objective": ", and this one has a quadratic objective",
        "quadratic": ", and this one has quadratic constraints",
    }
    return f"takes no nonlinear model{causes.get(kind, '')} (the solver 'ipopt' does)"
