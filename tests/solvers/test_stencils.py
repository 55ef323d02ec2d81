"""An expression that is stated once and repeated, against Pyomo's own values of the same written out."""

import random

import numpy as np
import pyomo.core as pyo
import pytest
from pytest import approx

from opfstudy.solvers.compiler.functions import Functions
from opfstudy.solvers.compiler.stencils import Instance, Stencil

FORMULAS = (
    lambda a, b, c, d: c * a**2 - d * (a * b) * pyo.cos(a - b - (c + d)),
    lambda a, b, c, d: (a / c - b) ** 2 + 3 * d - b,
)


def rows_of(model, term, seed):
    rng = random.Random(seed)
    forms = (lambda x: x, lambda x: -2 * x, lambda x: model.weight * x / 4, lambda x: x**2, lambda x: x * model.x[0])
    return [sum(rng.choice(forms)(term(rng.randrange(2), rng.randrange(8))) for _ in range(5)) for _ in range(9)]


@pytest.mark.parametrize("seed", range(6))
def test_values_and_derivatives_are_those_of_the_written_rows(seed):
    rng, model = np.random.default_rng(seed), pyo.ConcreteModel()
    model.x = pyo.Var(range(5), initialize=dict(enumerate(rng.uniform(-1, 1, 5))))
    model.weight = pyo.Param(mutable=True, initialize=1.7)
    (a, b), (c, d) = rng.integers(5, size=(2, 8)), rng.uniform(0.5, 2, (2, 8))  # some lines have one variable twice
    stencil = Stencil()
    stand_ins = stencil.variable(model.x, a), stencil.variable(model.x, b), stencil.number(c), stencil.number(d)
    stated = [formula(*stand_ins) for formula in FORMULAS]
    written = rows_of(model, lambda n, k: FORMULAS[n](model.x[a[k]], model.x[b[k]], c.item(k), d.item(k)), seed)
    repeated = rows_of(model, lambda n, k: Instance(stencil, stated[n], k), seed)
    multipliers = rng.normal(size=len(written))

    def evaluated(rows):
        functions = Functions(0.0, rows)
        variables, derivatives = functions.variables.items, functions.nlp.derivatives
        order = np.argsort([each.index() for each in variables])
        at = [each.value for each in variables], [*(each.value for each in functions.parameters.items), 1.0]
        values, jacobian = derivatives["jac_g"](*at)
        upper = derivatives["hess_lag"](*at, 1.0, multipliers).full()
        return values.full().ravel(), jacobian.full()[:, order], (upper + np.triu(upper, 1).T)[np.ix_(order, order)]

    assert evaluated(repeated)[0] == approx([pyo.value(row) for row in written])
    for ours, plain in zip(evaluated(repeated), evaluated(written), strict=True):
        assert ours == approx(plain)
