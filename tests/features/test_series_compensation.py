"""Series compensation, against the same network with its reactance changed by hand."""

import pandapower
import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import run_study

BASE = {"case": "literature/opf_30", "scenario": "economic"}
REACTANCE = 0.1983  # of branch 2-5


def compensated(**keys):
    return BASE | {"controls": {"series": [{"between": [2, 5], "compensation": [-0.3, 0.6], **keys}]}}


def by_hand(compensation):
    return BASE | {"branches": [{"between": [2, 5], "x_pu": REACTANCE * (1 - compensation)}]}


def test_steps_equal_enumeration_and_cost_more_than_a_free_range():
    costs = {share: run_study(by_hand(share)).runs[0].cost for share in (-0.3, 0.0, 0.3, 0.6)}
    (stepped,), (free,) = (
        run_study(compensated(**keys) | {"solver": {"bound": "soc"}}).runs for keys in ({"step": 0.3}, {})
    )
    assert (stepped.status, stepped.cost) == ("optimal", approx(min(costs.values()), rel=1e-8))
    assert cell(stepped.branches, "compensation", id="L2-5") == approx(min(costs, key=costs.get))
    assert free.details["bound_proven"] and 0.999 * free.cost < free.details["bound"] < free.cost < stepped.cost - 1e-4


def test_a_screen_and_an_export_keep_the_compensation():
    screen = {
        "scenario": {
            "kind": "contingency",
            "mode": "screen",
            "outages": {"branches": [{"between": [2, 6]}, {"between": [2, 5]}]},
        }
    }
    runs = run_study(compensated() | screen, export=True).runs
    assert 0.1 < cell(runs[0].branches, "compensation", id="L2-5") == cell(runs[1].branches, "compensation", id="L2-5")
    for run in runs:
        pandapower.runpp(net := run.net(), numba=False)
        assert list(net.res_bus.va_degree) == approx(column(run.buses, "va_deg"), abs=1e-5)


def test_a_secure_dispatch_survives_the_loss_of_the_compensated_branch():
    secure = {
        "scenario": {
            "kind": "contingency",
            "mode": "secure",
            "outages": {"branches": [{"between": [2, 5]}, {"between": [2, 6]}]},
        }
    }
    run = run_study(compensated() | secure).run("secure")
    fixed = run_study(by_hand(cell(run.branches, "compensation", id="L2-5")) | secure).run("secure")
    assert (run.status, run.details["unsurvived"], run.cost) == ("optimal", 0, approx(fixed.cost, rel=1e-7))
    assert run.cost < run_study(BASE | secure).run("secure").cost - 0.01


def test_the_l_index_follows_the_compensation():
    keys = {"scenario": "l-index", "controls": {"series": [{"between": [27, 30], "compensation": [0, 0.5]}]}}
    (run,) = run_study(BASE | keys).runs
    (fixed,) = run_study(BASE | {"scenario": "l-index", "branches": [{"between": [27, 30], "x_pu": 0.6027 / 2}]}).runs
    assert run.total("l_index") == approx(fixed.total("l_index"), rel=1e-6) and run.total("l_index") < 0.13


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("compensation: [0, 50]}]}", "a maximum below 1"),
        ("compensation: [0, 0.5], step: 1}]}", "larger than the whole range"),
        ("compensation: [0, 0.5]}]}\nformulation: dc", "the formulation 'dc' cannot honour it"),
        ("compensation: [0, 0.5]}]}\nsolver: two-stage-lp", "cannot honour series compensation"),
    ],
)
def test_what_cannot_be_done_is_refused(refusal, keys, message):
    assert message in refusal("case: ieee14\nscenario: economic\ncontrols: {series: [{between: [1, 2], " + keys)
