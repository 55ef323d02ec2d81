"""PGLib-UC files with odd data, against the format's model as Knueven, Ostrowski and Watson (2020) state it."""

import json
import random
from itertools import pairwise

import highspy
import pytest
from pytest import approx

from opfstudy import run_study

PERIODS = 7


def odd_unit(rng):
    least, is_on = rng.choice([20, 40]), rng.random() < 0.6
    lags = sorted(rng.sample(range(1, 7), rng.randint(1, 3)))
    first = least + rng.choice([0, 0, -5])
    outputs = [first, first + 20, rng.choice([70, 100, 110])]
    costs = [400, rng.choice([600, 900]), 1200]
    return {
        "must_run": 0,
        "power_output_minimum": least,
        "power_output_maximum": 100,
        "ramp_up_limit": rng.choice([15, 100]),
        "ramp_down_limit": rng.choice([10, 100]),
        "ramp_startup_limit": rng.choice([least, 70, 100]),
        "ramp_shutdown_limit": rng.choice([least, 70, 100]),
        "time_up_minimum": rng.randint(1, 2),
        "time_down_minimum": rng.randint(1, 2),
        "unit_on_t0": int(is_on),
        "power_output_t0": least + 5 if is_on else 0,
        "time_up_t0": rng.randint(0, 3) if is_on else 0,
        "time_down_t0": 0 if is_on else rng.randint(0, 5),
        "startup": [{"lag": lag, "cost": 100 * n + rng.choice([0, 50, 160])} for n, lag in enumerate(lags, start=1)],
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in zip(outputs, costs, strict=True)],
    }


def odd_case(seed):
    rng = random.Random(seed)
    dear = odd_unit(rng) | dict.fromkeys(("ramp_up_limit", "ramp_down_limit"), 200)
    dear |= dict.fromkeys(("power_output_maximum", "ramp_startup_limit", "ramp_shutdown_limit"), 200)
    dear |= {"power_output_minimum": 0, "unit_on_t0": 1, "power_output_t0": 0, "time_up_t0": 9, "time_down_t0": 0}
    dear["piecewise_production"] = [{"mw": 0, "cost": 300}, {"mw": 200, "cost": 9000}]
    return {
        "time_periods": PERIODS,
        "demand": [95, 95, *(rng.choice([10, 60, 90, 150]) for _ in range(PERIODS - 2))],
        "reserves": [rng.choice([0, 0, 40]) for _ in range(PERIODS)],
        "thermal_generators": {"a": odd_unit(rng), "b": odd_unit(rng), "dear": dear},
        "renewable_generators": {},
    }


def add_unit(model, unit):
    """Returns its cost, and by period its output and its reserve. Periods count from 1."""
    hours, least, most = range(1, PERIODS + 1), unit["power_output_minimum"], unit["power_output_maximum"]
    on, start, stop = ({t: model.addBinary() for t in hours} for _ in range(3))
    above, reserve = ({t: model.addVariable() for t in hours} for _ in range(2))
    was_on, points, cost = unit["unit_on_t0"], unit["piecewise_production"], 0
    on[0], above[0] = was_on, was_on * (unit["power_output_t0"] - least)
    up, down = unit["time_up_minimum"], unit["time_down_minimum"]
    owed = up - unit["time_up_t0"] if was_on else down - unit["time_down_t0"]
    at_start, at_stop = (max(most - unit[f"ramp_{name}_limit"], 0) for name in ("startup", "shutdown"))
    model.addConstr(at_stop * stop[1] <= was_on * (most - least) - above[0])
    for t in hours:
        shares, kinds = [model.addVariable() for _ in points], [model.addBinary() for _ in unit["startup"]]
        room = (most - least) * on[t] - above[t] - reserve[t]
        rows = [
            on[t] - on[t - 1] == start[t] - stop[t],
            sum(start[s] for s in hours if t - up < s <= t) <= on[t],
            sum(stop[s] for s in hours if t - down < s <= t) <= 1 - on[t],
            room >= at_start * start[t],
            above[t] + reserve[t] - above[t - 1] <= unit["ramp_up_limit"],
            above[t - 1] - above[t] <= unit["ramp_down_limit"],
            sum(shares) == on[t],
            sum(kinds) == start[t],
            above[t] == sum((each["mw"] - points[0]["mw"]) * x for each, x in zip(points, shares, strict=True)),
        ]
        rows += [room >= at_stop * stop[t + 1]] if t < PERIODS else []
        rows += [on[t] == was_on] if t <= owed else []
        for kind, (own, following) in zip(kinds, pairwise(unit["startup"]), strict=False):
            if t >= following["lag"]:
                rows.append(kind <= sum(stop[t - lag] for lag in range(own["lag"], following["lag"])))
            elif t > following["lag"] - unit["time_down_t0"]:
                rows.append(kind <= 0)
        for row in rows:
            model.addConstr(row)
        cost += sum(each["cost"] * x for each, x in zip(points + unit["startup"], shares + kinds, strict=True))
    return cost, [above[t] + least * on[t] for t in hours], [reserve[t] for t in hours]


def reference_cost(case):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    costs, outputs, reserves = zip(
        *(add_unit(model, unit) for unit in case["thermal_generators"].values()), strict=True
    )
    for t in range(PERIODS):
        model.addConstr(sum(own[t] for own in outputs) == case["demand"][t])
        model.addConstr(sum(own[t] for own in reserves) >= case["reserves"][t])
    model.minimize(sum(costs))
    return model.getObjectiveValue() if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("seed", range(30))
def test_odd_data_means_what_the_formats_own_model_computes(write, seed):
    case = odd_case(seed)
    write(json.dumps(case), "case.json")
    run = run_study(write("{case: case.json, scenario: economic, solver: {gap: 1.0e-9}}")).runs[0]
    expected = reference_cost(case)
    assert (run.status, run.cost) == (("infeasible", None) if expected is None else ("optimal", approx(expected)))
