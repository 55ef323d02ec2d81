"""`sweep.sample`, against the distributions' own formulas."""

import json
from math import erf, exp, sqrt

import pytest
from conftest import on_workers
from pytest import approx

from opfstudy import run_study

ONE_UNIT = """
generators: [{id: gas, p_mw: [0, 110], cost: {linear: 10}}]
demand: {total_mw: 100}
scenario: economic
"""


def drawn(result, key="demand.scale"):
    return [run.details["sweep"][key] for run in result.runs]


@pytest.mark.parametrize(
    ("distribution", "share_below"),
    [
        ("normal: [0.5, 0.05]", lambda x: (1 + erf((x - 0.5) / 0.05 / sqrt(2))) / 2),
        ("normal: [0.5, 0.05], min: 0.5", lambda x: erf((x - 0.5) / 0.05 / sqrt(2))),
        ("uniform: [0.2, 1]", lambda x: (x - 0.2) / 0.8),
        ("triangular: [0, 1, 1]", lambda x: x * x),
        ("weibull: [0.3, 2]", lambda x: 1 - exp(-((x / 0.3) ** 2))),
    ],
)
def test_each_of_the_equally_likely_intervals_has_one_point(write, distribution, share_below):
    result = run_study(write(ONE_UNIT + f"sweep: {{sample: {{count: 12, demand.scale: {{{distribution}}}}}}}"))
    assert sorted(int(12 * share_below(value)) for value in drawn(result)) == list(range(12))
    assert [run.cost for run in result.runs] == approx([1000 * value for value in drawn(result)])


def test_the_report_has_the_statistics_and_the_share_with_no_solution(write, tmp_path):
    """A quarter of the demands pass the unit's 110 MW. The others cost between 800 and 1100."""
    study = write(ONE_UNIT + "sweep: {sample: {count: 40, demand.scale: {uniform: [0.8, 1.2]}}}")
    result = run_study(study, out=tmp_path)
    (entry,) = json.loads((result.folder / "summary.json").read_text())["sample"]
    cost = entry["totals"]["cost"]
    assert (entry["points"], entry["unsolved_share"], result.ok) == (40, 0.25, True)
    assert (cost["mean"], cost["median"], cost["q25"]) == approx((950, 950, 875), abs=10)
    assert cost["standard_deviation"] == approx(300 / sqrt(12), rel=0.05)
    assert (result.folder / "figures/sample.svg").is_file()
    assert max(len(run.label) for run in result.runs) <= len("sample 40")


@pytest.mark.slow
def test_a_point_depends_on_the_seed_and_not_on_the_workers(write):
    def sample(seed, jobs):
        keys = "demand.scale: {uniform: [0, 1]}, 'generators[id=gas].cost.linear': {normal: [9, 1]}"
        study = write(ONE_UNIT + f"sweep: {{sample: {{count: 6, seed: {seed}, {keys}}}}}")
        return [(run.label, run.cost) for run in on_workers(study, jobs).runs]

    assert sample(0, jobs=1) == sample(0, jobs=2) != sample(1, jobs=1)


def test_other_swept_keys_meet_the_same_sample(write):
    keys = "sweep: {'generators[id=gas].cost.linear': [10, 20], sample: {count: 4, demand.scale: {uniform: [0, 1]}}}"
    runs = run_study(write(ONE_UNIT + keys)).runs
    by_price = [[run.cost / price for run in runs if price in run.details["sweep"].values()] for price in (10, 20)]
    assert len(by_price[0]) == 4 and by_price[0] == approx(by_price[1])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("count: 3", "needs a key to draw"),
        ("demand.scale: {normal: [1, 1]}", "count"),
        ("count: 3, demand.scale: {normal: [1, 0]}", "a standard deviation above zero"),
        ("count: 3, demand.scale: {uniform: [2, 1]}", "should rise"),
        ("count: 3, demand.scale: {gauss: [2, 1]}", "gauss"),
        ("count: 3, demand.scale: 4", "demand.scale"),
        ("count: 3, demand.scal: {uniform: [0, 1]}", "scale"),
    ],
)
def test_bad_input_is_named(refusal, keys, message):
    assert message in refusal(ONE_UNIT + f"sweep: {{sample: {{{keys}}}}}")
