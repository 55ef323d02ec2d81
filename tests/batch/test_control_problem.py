"""`control_problem`: a study as a function of its controls."""

import numpy as np
import pytest
from paper_flows import deviation_of, flow_at, l_index_of
from pytest import approx

from opfstudy import InputError, control_problem, run_study

WEIGHTED = {"kind": "weighted", "weights": {"voltage_deviation": 1, "l_index": 10}}


def drawn(problem, count):
    return np.random.default_rng(0).uniform(*problem.bounds.T, (count, len(problem.names)))


def optimum_of(problem, study):
    (run,) = run_study(study).runs
    values = {f"{row['control']}@{row['period']}": row["value"] for row in run.columns("settings").rows}
    return run, [values[name if "@" in name else f"{name}@1"] for name in problem.names]


def test_the_papers_system_has_24_controls_and_the_slack_is_none():
    problem = control_problem({"case": "literature/opf_30", "scenario": "economic"})
    assert problem.bounds.shape == (24, 2) and "p_mw[1]" not in problem.names
    bounds = dict(zip(problem.names, problem.bounds.tolist(), strict=True))
    assert [bounds[name] for name in ("p_mw[2]", "vm_pu[1]", "shunt_mvar[29]")] == [[20, 80], [0.95, 1.1], [0, 5]]


def test_a_block_of_voltage_indices_equals_pandapower():
    problem = control_problem({"case": "literature/opf_30", "scenario": WEIGHTED})
    candidates = drawn(problem, 40)
    for x, objective in list(zip(candidates, problem.evaluate(candidates).objective, strict=True))[::13]:
        net = flow_at(dict(zip(problem.names, x, strict=True)))
        assert objective == approx(deviation_of(net) + 10 * l_index_of(net), abs=1e-7)


@pytest.mark.parametrize(
    "study",
    [
        {"case": "literature/opf_30", "scenario": WEIGHTED, "demand": {"period_h": 0.25}},
        {"case": "ieee14", "scenario": "losses", "demand": {"profile": [0.7, 1]}},
        {"case": "pglib:case30_ieee", "scenario": "economic", "formulation": "dc"},
        {"case": "literature/zones_6", "scenario": "economic"},
    ],
    ids=lambda study: study["case"],
)
def test_a_population_agrees_with_each_result_and_the_optimum_has_no_violation(study):
    problem = control_problem(study)
    optimum, best = optimum_of(problem, study)
    candidates = np.vstack([best, drawn(problem, 11)])
    scores = problem.evaluate(candidates)
    assert (scores.objective[0], scores.violation[0]) == (approx(optimum.details["objective"], rel=1e-6), 0)
    assert scores.violation.max() > 0
    for x, objective, violation in zip(candidates, *scores, strict=True):
        (run,) = problem.result(x).runs
        assert objective == approx(run.details["objective"], rel=1e-9)
        assert run.status == ("infeasible" if violation else "feasible")
        assert not violation or violation >= run.max_violation_pu * (1 - 1e-7)


def test_a_candidate_with_no_flow_is_infinite_and_leaves_the_others_alone():
    problem = control_problem({"case": "literature/opf_30", "scenario": WEIGHTED})
    candidates = drawn(problem, 10)
    before = problem.evaluate(candidates)
    candidates[[0, 4], 0], candidates[7, problem.names.index("ratio[L6-9]")] = 1e6, 0
    after, others = problem.evaluate(candidates), [1, 2, 3, 5, 6, 8, 9]
    assert np.isinf(np.array(after)[:, [0, 4, 7]]).all()
    assert np.array(after)[:, others] == approx(np.array(before)[:, others])
    assert problem.result(candidates[0]).runs[0].status == "infeasible"


def test_nearest_puts_controls_on_their_steps():
    problem = control_problem({"case": "alrashidi2007/case30_stepped", "scenario": "economic"})
    x = drawn(problem, 1)[0]
    x[-3:] = 0.9449, 7.6, 99
    assert problem.nearest(x)[-3:] == approx([0.94, 8, 40]) and problem.nearest(x)[0] == x[0]
    for candidate, is_off in ((x, True), (problem.nearest(x), False)):
        assert ("steps" in [row["limit"] for row in problem.result(candidate).runs[0].obstacles]) == is_off


def test_bad_arguments_are_refused():
    problem = control_problem({"case": "ieee14", "scenario": "economic"})
    for candidates, message in (([[1, 2]], "9 columns"), ("x", "numbers"), ([np.nan] * 9, r"nan for p_mw\[2\]")):
        with pytest.raises(InputError, match=message):
            problem.evaluate(candidates)
    with pytest.raises(InputError, match="is not one problem"):
        control_problem({"case": "ieee14", "scenario": "loadability"})
