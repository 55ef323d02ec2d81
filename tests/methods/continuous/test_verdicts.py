"""How the outcomes of several starts become one status, with a solver that follows a script.

Two units at 10 and 30 meet 100 MW. Each step of a script is an ending, and the output at which it leaves the cheap
unit. The other unit gives the rest, less any shortfall.
"""

from dataclasses import replace

import pytest
from pytest import approx

from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Bus, Generator
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous import compiled_model as statements
from opfstudy.methods.continuous import direct
from opfstudy.solvers.base import SolverResult


def dispatch(curvature=0.0):
    units = [Generator(n, 1, Range(0, 1), Range(0, 0), Smooth((0, 1000 * n, curvature))) for n in (1, 3)]
    network = Network(100.0, (Bus(1, Range(1, 1), load=1),), tuple(units), formulation="balance")
    return Problem(network, {"cost": 1.0})


@pytest.fixture
def scripted(monkeypatch):
    def scripted(*steps, concave=False, **settings):
        left = list(steps)

        class Script:
            def __init__(self, name, model, options):
                self.outputs = model.period[0].p

            def solve(self, seconds, memory):
                ending, cheap, shortfall = (*left.pop(0), 0)[:3]
                if cheap is None:
                    return SolverResult(ending, f"says {ending}")
                for output, mw in zip(self.outputs.values(), (cheap, 100 - cheap - shortfall), strict=True):
                    output.set_value(mw / 100)
                return SolverResult(ending, f"says {ending}", objective=0.0)

        monkeypatch.setattr(statements, "bind", Script)
        solution = direct.Direct(replace(Settings(), **settings)).solve(dispatch(-1e-9 if concave else 0.0))
        assert not left, "a start was not tried"
        return solution

    return scripted


@pytest.mark.parametrize(
    ("steps", "settings", "status", "cost", "said"),
    [
        ([("optimal", 90)], {}, "optimal", 1200, "says optimal; the point is a local optimum"),
        ([("optimal", 50), ("optimal", 90), ("optimal", 70)], {"starts": 3}, "optimal", 1200, "(best of 3 starts)"),
        ([("limit", 100), ("optimal", 50)], {}, "optimal", 2000, "(best of 2 starts)"),
        ([("unbounded", None), ("optimal", 50)], {}, "optimal", 2000, "local optimum"),
        ([("limit", 50), ("stalled", 90)], {}, "feasible", 1200, "may not be optimal"),
        ([("limit", 50)], {"time_limit": -1.0}, "feasible", 2000, "says limit; the point passes"),
        ([("optimal", 50, 9), ("optimal", 50, 2)], {}, "failed", None, "by 0.02 pu"),
        ([("limit", 50, 9)], {"time_limit": -1.0}, "failed", None, "(1 start). Its nearest point misses"),
        ([("limit", None), ("limit", None)], {}, "failed", None, "ipopt says limit."),
        ([("error", 50), ("error", 50)], {}, "failed", None, "ipopt says error."),
        ([("limit", 50), ("unbounded", None)], {}, "failed", None, "says unbounded"),
        ([("limit", 50, 1), ("infeasible", 50, 9)], {}, "infeasible", None, "no proof. Its nearest point misses"),
        ([("limit", 50, 1), ("infeasible", 50, 9)], {}, "infeasible", None, "by 0.09 pu"),
        ([("infeasible", None), ("infeasible", None)], {}, "infeasible", None, "may be a local finding"),
        ([("infeasible", None)], {"solver": "highs"}, "infeasible", None, "highs says infeasible."),
        ([("optimal", 50), ("optimal", 90)], {"concave": True}, "optimal", 1200, "local optimum"),
        ([("optimal", 50), ("unbounded", None), ("limit", 50)], {"concave": True}, "failed", None, "says unbounded"),
        ([("optimal", 50), ("limit", 90), ("limit", 10)], {"concave": True}, "feasible", 2000, "could not confirm"),
    ],
)
def test_the_status_of_a_script(scripted, steps, settings, status, cost, said):
    solution = scripted(*steps, **settings)
    assert solution.status == status and said in solution.message
    if cost is None:
        assert solution.point is None and solution.unbounded == ("unbounded" in said)
        assert ("Its nearest" in solution.message) == (solution.violation is not None)
        assert ("no proof" in solution.message) == (status == "infeasible" and "solver" not in settings)
    else:
        assert objective_value(solution.problem, solution.point) == approx(cost)


def test_a_solver_that_left_no_point_has_no_nearest_one(monkeypatch):
    class Refusing:
        def solve(self, seconds, memory):
            return SolverResult("error", "takes no such model")

    monkeypatch.setattr(statements, "bind", lambda *_: Refusing())
    problem = dispatch()
    overloaded = replace(problem, network=replace(problem.network, buses=(Bus(1, Range(1, 1), load=5),)))
    assert direct.Direct(Settings()).solve(overloaded).message == "ipopt takes no such model."
