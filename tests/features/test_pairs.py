"""Every two features, and each feature in each scenario, against SCIP on a model that shares no code with ours."""

from itertools import combinations, product
from math import inf
from types import SimpleNamespace

import pytest
from pair_oracle import Oracle
from pairs import (
    CAPABILITIES,
    COST_ONLY,
    FEATURES,
    HOURS,
    ONLY_IN_AC,
    OUTCOMES,
    PER_MW,
    PERIODS,
    PLAN_HOURS,
    SCENARIOS,
    SLACK,
    WITH_OUTCOMES,
    WITH_SIZES,
    drawn,
    written,
)
from pytest import approx

from opfstudy import InputError, run_study
from opfstudy.features.catalogue import FOLDERS


def optimum(features, scenario, data, most_emission=None):
    if scenario in CAPABILITIES:
        return Oracle(features, scenario, data).least("minus_capacity")
    if scenario in (*WITH_OUTCOMES, *WITH_SIZES):
        first, mean = None, 0
        for scale, probability in OUTCOMES.items() if scenario in WITH_OUTCOMES else [(1, 1)]:
            loads = {name: [scale * mw for mw in getattr(data, name)] for name in ("loads", "own_loads")}
            own = Oracle(features, scenario, SimpleNamespace(**vars(data) | loads), first=first)
            first, mean = first or own, mean + probability * own.cost
        first.total = mean if first.built is None else mean * PLAN_HOURS / (PERIODS * HOURS) + PER_MW * first.built
        return first.least("total")
    if scenario == "expansion":
        plans = [Oracle(features, scenario, data, is_built).least("cost") for is_built in (False, True)]
        return min(n * data.investment + cost * PLAN_HOURS / (PERIODS * HOURS) for n, cost in enumerate(plans))
    return Oracle(features, scenario, data).least("emission" if scenario == "emission" else "cost", most_emission)


def binding_data(features, scenario):
    """The first in which the optimum changes without any one feature. Some cannot bind on the emission."""
    is_slack = scenario == "emission" or (*features, scenario) in NEVER_BINDS
    binds_on = "economic" if is_slack else scenario
    for data in map(drawn, range(200)):
        if "shortage" in features:  # so that the dear unit, or else lost load, is needed
            data.loads[1] += 60
        if (best := optimum(features, binds_on, data)) == inf:
            continue
        fewer = [(set(features) - {name}, binds_on) for name in features]
        fewer += [(features, "economic")] if scenario in ("secure", "corrective") else []
        if all(abs(optimum(*each, data) - best) > 2e-3 * abs(best) for each in fewer):
            return data
    raise AssertionError("no data makes them all bind")


REFUSED = {(name, "corrective") for name in ("commitment", "fuels", "steps", "valve points", "zones")}
REFUSED |= {("branch schedules", "secure"), ("branch schedules", "corrective")}
REFUSED |= {("shortage", scenario) for scenario in ("emission", "compromise", "corrective", *CAPABILITIES)}
NEVER_BINDS = COST_ONLY | SLACK
TOGETHER = ("commitment", "zones", "valve points", "storage")
CASES = [*product(combinations(FEATURES, 2), ["economic"]), *product(combinations(FEATURES, 1), SCENARIOS)]
CASES += product([("commitment", name) for name in TOGETHER[1:]], ("compromise", "secure", "expansion"))
CASES += product([("storage", "zones"), ("storage", "valve points")], ("compromise", "secure", "expansion"))
CASES += [(("availability", "capability", "commitment"), "economic")]
CASES += [(("capability", "commitment", "reserves"), "economic"), (("capability", "storage", "zones"), "compromise")]


def marked(features, scenario):
    is_quick = "valve points" not in features and len(features) == 2 and set(features) <= set(TOGETHER)
    return pytest.param(
        features, scenario, id=f"{'+'.join(features)}-{scenario}", marks=[] if is_quick else pytest.mark.slow
    )


def test_the_pairs_cover_the_catalogue():
    assert {*FEATURES.values(), *SCENARIOS} >= set(FOLDERS) >= set(FEATURES.values())


@pytest.mark.parametrize(("features", "scenario"), [marked(*each) for each in CASES])
def test_a_study_equals_scip_or_is_refused_by_name(tmp_path, features, scenario):
    if (*features, scenario) in REFUSED:
        with pytest.raises(InputError, match="cannot honour"):
            run_study(written(tmp_path, features, scenario, drawn(0)))
        return
    data = binding_data(features, scenario)
    runs = {run.label: run for run in run_study(written(tmp_path, features, scenario, data)).runs}
    run = runs.get("pareto 2") or runs.get("secure") or next(iter(runs.values()))
    found = {"emission": run.emission, "compromise": run.cost}.get(scenario, run.details["objective"])
    if scenario in CAPABILITIES:
        assert run.status == "optimal" or ONLY_IN_AC & set(features), run.message
        assert -run.details["capacity_mw"] == approx(
            optimum(features, scenario, data), rel=2e-4 if ONLY_IN_AC & set(features) else 1e-5
        )
        return
    most_emission = run.emission * (1 + 1e-7) if scenario == "compromise" else None
    is_ac = bool(ONLY_IN_AC & set(features))  # its flows are those of DC only to the third power of their angles
    assert run.status == "optimal" or (is_ac and "commitment" in features and run.status == "feasible"), run.message
    assert found == approx(optimum(features, scenario, data, most_emission), rel=2e-4 if is_ac else 1e-5)
    assert not run.details.get("bound_proven") or run.details["bound"] <= run.details["objective"] * (1 + 1e-9)
