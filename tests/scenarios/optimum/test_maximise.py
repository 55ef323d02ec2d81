"""`maximise: true`, against the corners of small dispatches, since a convex sum is greatest at a corner."""

from itertools import permutations

import numpy as np
import pytest

from opfstudy import load_study
from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import has_concave_curves

SINGLE_BUS = """
    formulation: balance
    buses: [{{bus: 1, load_mw: {load}}}]
    generators: [{units}]
    scenario: {{kind: economic, maximise: true}}
    solver: {solver}
"""


def dispatch(*costs, load=150, solver="auto", more=""):
    units = (f"{{id: {n}, bus: 1, p_mw: [0, 100], cost: {cost}{more}}}" for n, cost in enumerate(costs, 1))
    return SINGLE_BUS.format(load=load, units=", ".join(units), solver=solver)


def test_the_greatest_cost_is_that_of_the_best_corner(solve):
    curves = [(0.02, 10), (0.3, 1), (0.05, 20)]
    corners = permutations([100, 50, 0])
    greatest = max(sum(a * p**2 + b * p for (a, b), p in zip(curves, corner, strict=True)) for corner in corners)
    run = solve(dispatch(*(f"{{quadratic: {a}, linear: {b}}}" for a, b in curves)))
    assert (run.label, run.cost) == ("max cost", pytest.approx(greatest))
    assert run.details["objective"] == pytest.approx(-greatest)
    assert "local optimum" in run.message and "best of 20 starts" in run.message
    assert run.buses[0]["price"] is None


def test_like_units_do_not_stop_at_the_even_split_which_is_the_minimum(solve):
    run = solve(dispatch("{quadratic: 1}", "{quadratic: 1}", load=100, solver="{starts: 1}"))
    assert run.cost == pytest.approx(100**2)
    assert "starts" not in run.message


def test_a_linear_program_goes_to_highs(solve):
    run = solve(dispatch("{linear: 10}", "{linear: 30}"))
    assert (run.cost, run.message.split()[0]) == (pytest.approx(100 * 30 + 50 * 10), "highs")


def test_the_most_emission_on_a_network_loads_the_steep_units(solve):
    """Each area's large unit can serve nearly all of its 320 or 161 MW, while the small ones emit about 30 kg.

    Ten starts or fewer stop at a lower maximum, with the small units of the second area running.
    """
    run = solve("case: pourakbari2015/two_area\nscenario: {kind: emission, maximise: true}")
    large = sum(0.007 * p**2 - 0.31 * p + 30.1 for p in (315, 161))
    assert (run.label, run.emission) == ("max emission", pytest.approx(large + 4 * 30, rel=0.08))
    assert run.emission > large + 4 * 30


@pytest.mark.parametrize(
    ("cost", "weight", "concave"),
    [
        ("{quadratic: 1}", 1.0, False),
        ("{quadratic: 1}", -1.0, True),
        ("{quadratic: 1}", np.array([1.0, -1.0]), True),
        ("{quadratic: -1}", 1.0, True),
        ("{quadratic: -1}", -1.0, False),
        ("{linear: 1}", -1.0, False),
    ],
)
def test_a_negative_weight_turns_a_curve_over(write, cost, weight, concave):
    network = load_study(write(dispatch(cost, cost))).network
    assert has_concave_curves(Problem(network, {"cost": weight})) is concave


@pytest.mark.parametrize("solver", ["highs", "pyomo:highs", "pso", "two-stage-lp", "area-by-area"])
def test_a_solver_that_cannot_maximise_says_so(refusal, solver):
    message = refusal(dispatch("{quadratic: 1}", "{linear: 1}", solver=solver))
    assert f"'{solver}'" in message and "'maximise'" in message


def test_offers_and_zones_are_refused(refusal):
    offer = "{points: [[0, 0], [50, 500], [100, 2000]]}"
    assert "piecewise-linear offer of" in refusal(dispatch(offer, "{linear: 1}"))
    assert "cannot honour zones" in refusal(dispatch("{linear: 1}", "{linear: 2}", more=", prohibited_mw: [[20, 30]]"))
