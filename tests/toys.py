"""Tiny Pyomo models with known answers, for the tests of the solvers."""

import random
import shutil

import pyomo.core as pyo
import pytest

_PROGRAMS = {"cbc": "cbc", "appsi_cbc": "cbc", "glpk": "glpsol"} | dict.fromkeys(
    ("ipopt", "ipopt_v2", "appsi_ipopt"), "ipopt"
)


def external(*names):
    """Parameters for Pyomo's solvers, each skipped where its program is missing."""
    return [
        pytest.param(
            f"pyomo:{name}",
            marks=pytest.mark.skipif(name in _PROGRAMS and not shutil.which(_PROGRAMS[name]), reason="needs a program"),
        )
        for name in names
    ]


def two_units(bounds=(0, 200), quadratic=0.0, load=100):
    """Units at 10 and 20 share a load. With a quadratic term of 0.1 they give 75 and 25, for 1875 at a price of 25."""
    model = pyo.ConcreteModel()
    model.x, model.y = (pyo.Var(bounds=bounds, initialize=50) for _ in "xy")
    model.balance = pyo.Constraint(expr=model.x + model.y == load)
    model.objective = pyo.Objective(expr=10 * model.x + 20 * model.y)
    if quadratic:
        model.objective.expr += quadratic * (model.x**2 + model.y**2)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def endless(quadratic=False, feasible=True):
    """Two unlimited units trade without end. Two further variables have rows that can be met, or not."""
    model = two_units(bounds=(None, None))
    model.u, model.v = (pyo.Var(bounds=(0, 5), initialize=1) for _ in "uv")
    model.least = pyo.Constraint(expr=model.u + model.v >= 2)
    model.most = pyo.Constraint(expr=model.u + 2 * model.v <= (4 if feasible else 1))
    if quadratic:
        model.objective.expr += model.u**2
    return model


def on_a_curve():
    """The least x + y with exp(x) y >= e is at x = y = 1."""
    model = pyo.ConcreteModel()
    model.x, model.y = (pyo.Var(bounds=(0.1, 9), initialize=5) for _ in "xy")
    model.curve = pyo.Constraint(expr=pyo.exp(model.x - 1) * model.y >= 1)
    model.objective = pyo.Objective(expr=model.x + model.y)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def market_split(rows=6, columns=50):
    """Choose items so that each row's weights add up to half their total. Branching takes days to prove the best."""
    rng, model = random.Random(0), pyo.ConcreteModel()
    model.x = pyo.Var(range(columns), domain=pyo.Binary, initialize=0)
    model.short = pyo.Var(range(rows), domain=pyo.NonNegativeReals, initialize=0)
    model.rows = pyo.ConstraintList()
    for short in model.short.values():
        weights = [rng.randrange(100) for _ in range(columns)]
        model.rows.add(sum(w * model.x[j] for j, w in enumerate(weights)) + short == sum(weights) // 2)
    model.objective = pyo.Objective(expr=sum(model.short.values()))
    return model
