"""The solvers, on models that have nothing to do with power."""

import os
import random
import signal
import threading

import numpy as np
import pyomo.core as pyo
import pytest
from pytest import approx

from opfstudy.solvers.compiler.compiled import Compiled
from opfstudy.solvers.ipopt import Ipopt
from opfstudy.solvers.registry import bind


def random_expression(model, rng, depth):
    if depth == 0:
        return rng.choice([*model.x.values(), *model.x.values(), *model.p.values(), rng.uniform(0.5, 2)])
    a, b = (random_expression(model, rng, rng.randrange(depth)) for _ in "ab")
    return rng.choice(
        [
            lambda: a + b,
            lambda: a - 3 * b,
            lambda: a * b,
            lambda: -a / (1 + b**2),
            lambda: a ** rng.choice([2, 3]),
            lambda: (1 + a**2) ** pyo.sin(b),
            lambda: pyo.cos(a - b) * a,
            lambda: pyo.exp(pyo.sin(a)) + pyo.sqrt(1 + b**2) + pyo.log(2 + pyo.cos(b)),
            lambda: model.p[0] * (a + b) / 4,
            lambda: model.named * a,
        ]
    )()


def random_model(seed):
    rng = random.Random(seed)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(5), initialize=lambda *_: rng.uniform(-1, 1))
    model.p = pyo.Param(range(2), mutable=True, initialize=lambda *_: rng.uniform(0.5, 2))
    model.named = pyo.Expression(expr=model.x[0] * model.x[1] + 1)
    model.objective = pyo.Objective(expr=sum(random_expression(model, rng, 3) for _ in range(4)) + model.x[0])
    model.rows = pyo.ConstraintList()
    for i in range(12):
        model.rows.add((None, random_expression(model, rng, 3) + model.x[i % 5], 1))
    return model


@pytest.mark.parametrize("seed", range(25))
def test_compiled_derivatives_match_finite_differences_of_pyomos_values(seed):
    model = random_model(seed)
    compiled = Compiled(model)
    model.p[1] = 0.7  # after compiling
    arguments = compiled.arguments()
    x, p = arguments["x0"], np.append(arguments["p"][:-1], 1)
    weights = np.random.default_rng(seed).normal(size=13)

    def values(at):
        for variable, number in zip(compiled.variables, at, strict=True):
            variable.value = number
        return np.array([pyo.value(model.objective), *(pyo.value(row.body) for row in compiled.constraints)])

    def first(at):
        (f, gradient), (g, jacobian) = (compiled.derivatives[name](at, p) for name in ("grad_f", "jac_g"))
        return np.append(f.full(), g.full()), np.vstack([gradient.full().T, jacobian.full()])

    def differences(function):
        stencil = {-2: 1, -1: -8, 1: 8, 2: -1}
        return np.array([sum(w * function(x + k * h) for k, w in stencil.items()) / 12e-4 for h in 1e-4 * np.eye(5)]).T

    assert first(x)[0] == approx(values(x))
    assert first(x)[1] == approx(differences(values), rel=1e-5, abs=1e-6)
    hessian = compiled.derivatives["hess_lag"](x, p, weights[0], weights[1:]).full()
    assert hessian == approx(np.triu(differences(lambda at: weights @ first(at)[1])), rel=1e-5, abs=1e-6)


def nearest_point(sense=pyo.minimize, scale=1.0):
    """The point of x + y >= b nearest to the origin is (b/2, b/2); the least b²/2 rises by b with b."""
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(initialize=3), pyo.Var(initialize=1)
    model.b = pyo.Param(mutable=True, initialize=2)
    model.line = pyo.Constraint(expr=model.x + model.y >= model.b)
    model.objective = pyo.Objective(expr=int(sense) * scale * (model.x**2 + model.y**2), sense=sense)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize("name", ["ipopt", "pyomo:pounce"])
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_have_pyomos_sign(name, sense):
    model = nearest_point(sense)
    assert bind(name, model, {}).solve(30).termination == "optimal"
    assert (model.x.value, model.dual[model.line]) == approx((1, 2 * int(sense)), abs=1e-6)


def test_a_tiny_objective_is_solved_as_exactly():
    model = nearest_point(scale=1e-9)
    Ipopt(model, {}).solve()
    assert (model.x.value, model.dual[model.line] * 1e9) == approx((1, 2), abs=1e-6)


def test_numbers_change_without_compiling_again():
    model = nearest_point()
    solver = Ipopt(model, {})

    def solved():
        assert solver.solve().termination == "optimal"
        return model.x.value, model.y.value

    model.b = 6
    assert solved() == approx((3, 3))
    model.x.setub(1)
    assert solved() == approx((1, 5))
    model.y.fix(7)
    assert solved() == approx((0, 7), abs=1e-4)
    model.y.unfix()
    model.line.deactivate()
    assert solved() == approx((0, 0), abs=1e-4)


def test_a_free_integer_is_never_relaxed():
    model = nearest_point()
    model.x.domain = pyo.Integers
    solver = Ipopt(model, {})
    with pytest.raises(ValueError, match="integer variable x"):
        solver.solve()
    model.x.fix(0)
    solver.solve()
    assert model.y.value == approx(2)


def test_ctrl_c_reaches_the_caller():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=1)
    model.objective = pyo.Objective(expr=-model.x)
    endless = Ipopt(model, {"max_iter": 10**9, "diverging_iterates_tol": 1e300, "hessian_approximation": "exact"})
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        while True:
            endless.solve()
