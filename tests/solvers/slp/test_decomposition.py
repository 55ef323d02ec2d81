"""Dantzig-Wolfe decomposition, against SciPy's solve of the whole program and the conditions of optimality."""

from math import inf

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csc_array

from opfstudy.solvers.compiler.linear import LinearProgram
from opfstudy.solvers.slp.decomposition import MASTER, DantzigWolfe, partition

ENDINGS = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def random_program(seed):
    """Three blocks of four variables and two rows, one variable in no block, and four coupling rows."""
    random = np.random.default_rng(seed)
    labels = np.array([*np.repeat([0, 1, 2], 4), MASTER])
    of_rows = np.array([0, 0, 1, 1, 2, 2, MASTER, MASTER, MASTER, MASTER])[:, None]
    matrix = np.where((of_rows == labels) | (of_rows == MASTER), random.normal(size=(10, 13)), 0)
    rows = matrix @ random.normal(size=13) + random.choice([0, 1], (2, 10)) * [[-1], [1]]
    bounds = random.choice([0.5, 2, inf], (2, 13)) * [[-1], [1]]
    return LinearProgram(csc_array(matrix), bounds, rows, 100 * random.normal(size=13)), labels


def least(slopes, ends):
    """Of slopes · x, with x between its ends."""
    return sum(min(slope * pair) for slope, pair in zip(slopes, ends.T, strict=True) if abs(slope) > 1e-7)


def test_random_programs_end_as_they_do_whole_and_their_duals_prove_it():
    endings = set()
    for seed in range(40):
        program, labels = random_program(seed)
        whole = milp(
            program.costs, constraints=LinearConstraint(program.matrix, *program.limits), bounds=program.bounds
        )
        outcome, x, duals = DantzigWolfe({}).solve(program, labels)
        assert outcome.termination == ENDINGS[whole.status], seed
        endings.add(outcome.termination)
        if whole.success:
            bound = least(duals, program.limits) + least(program.costs - duals @ program.matrix, program.bounds)
            assert (x, outcome.objective, bound) == (approx(whole.x, abs=1e-6), approx(whole.fun), approx(whole.fun))
    assert endings >= {"optimal", "infeasible"}


@pytest.mark.parametrize(("rows", "ending"), [([[-inf], [3]], "optimal"), ([[3], [inf]], "unbounded")])
def test_only_the_coupling_row_bounds_blocks_that_have_no_end(rows, ending):
    """Minimise -x - 2y, with x, y ≥ 0 and x + y at most, or at least, 3."""
    bounds = np.array([[0, 0], [inf, inf]])
    program = LinearProgram(csc_array([[1.0, 1.0]]), bounds, np.array(rows), np.array([-1.0, -2.0]))
    answer = DantzigWolfe({}).solve(program, np.array([0, 1]))
    assert answer.result.termination == ending
    if ending == "optimal":
        assert (answer.x, answer.duals) == (approx([0, 3]), approx([-2]))


def test_a_variable_with_no_block_joins_the_one_that_all_its_rows_are_in():
    matrix = csc_array([[1, 0, 1, 0], [0, 1, 0, 0], [1, 1, 0, 1]])
    rows, variables = partition(matrix, np.array([0, 1, MASTER, MASTER]))
    assert (rows.tolist(), variables.tolist()) == ([0, 1, MASTER], [0, 1, 0, MASTER])


def test_the_time_limit_holds():
    assert DantzigWolfe({}).solve(*random_program(0), seconds=0).result.termination == "limit"
