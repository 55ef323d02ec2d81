"""The answer does not depend on the currency, the unit of emission or the base."""

import random

import pytest
import yaml
from conftest import column
from pytest import approx

from opfstudy import run_study

KINDS = ["linear", "curved", "capped", "valves", "zones", "committed", "everything", "store", "plan", "secure", "ac"]
SCALES = [(1e-4, 1e6, 1), (1e6, 1e-3, 1000), (1e4, 1, 10), (1e-2, 1e-3, 1000), (1e6, 1e6, 1)]  # money, emission, base


def seeded(kind, seed, money=1.0, mass=1.0, base=100, size=1.0):
    """Three buses in a ring, over two half hours. `size` multiplies every power."""
    rng, units = random.Random(seed), []
    for n in (1, 2, 3):
        low, high = rng.uniform(10, 30), rng.uniform(110, 160)
        cost = {"constant": rng.uniform(50, 300) * size, "linear": 10 * n + rng.uniform(0, 8)}
        cost["quadratic"] = 0.0 if kind in ("linear", "store") else rng.uniform(0.01, 0.08) / size
        if kind in ("valves", "everything"):
            cost["valve_amplitude"] = rng.uniform(50, 200) * size
        cost = {term: money * value for term, value in cost.items()}
        unit = {"bus": n, "p_mw": [low * size, high * size], "cost": cost}
        unit["emissions"] = {"co2": {"linear": (1.2 - 0.3 * n) * mass}}
        if "valve_amplitude" in cost:
            cost["valve_rate"] = rng.uniform(0.04, 0.09) / size
        if kind in ("zones", "everything"):
            unit["prohibited_mw"] = [[50 * size, rng.uniform(70, 105) * size]]
        if kind in ("committed", "everything"):
            unit["commitment"] = {"startup_cost": rng.uniform(0, 200) * money * size, "initial_h": -1}
        units.append(unit)
    line = {"x_pu": 0.1 * base / 100 / size, "max_mw": 120 * size}
    keys = {
        "base_mva": base,
        "buses": [{"bus": 1}, {"bus": 2}, {"bus": 3, "load_mw": rng.uniform(150, 190) * size}],
        "branches": [{"between": pair, **line} for pair in ([1, 2], [2, 3], [1, 3])],
        "generators": units,
        "demand": {"profile": [0.7, 1], "period_h": 0.5},
        "formulation": "ac" if kind == "ac" else "dc",
        "scenario": "economic",
    }
    if kind in ("capped", "everything"):
        keys["limits"] = {"emissions": [{"max": 110 * mass * size}]}
    if kind == "store":
        keys["storage"] = [{"bus": 3, "power_mw": 30 * size, "energy_mwh": 9 * size, "charge_efficiency": 0.9}]
    if kind == "plan":
        keys["branches"][2]["max_mw"] = 50 * size
        candidate = {"between": [1, 3], **line, "investment": rng.uniform(1e5, 9e6) * money * size}
        keys["scenario"] = {"kind": "expansion", "candidates": [candidate]}
    if kind == "secure":
        keys["scenario"] = {"kind": "contingency", "mode": "secure", "outages": {"every": "branch"}}
    return yaml.safe_dump(keys)


def answer(write, kind, seed, money=1.0, mass=1.0, base=100, size=1.0):
    runs = run_study(write(seeded(kind, seed, money, mass, base, size))).runs
    run = runs[1] if kind == "secure" else runs[0]
    assert run.status == "optimal", run.message
    return run.cost / money / size, [p / size for p in column(run.generators, "p_mw")]


def assert_alike(one, other):
    assert one[0] == approx(other[0], rel=1e-6)
    assert one[1] == approx(other[1], abs=0.05)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))])
def test_a_study_keeps_its_status_and_its_dispatch_at_any_scale(write, kind, seed):
    plain = answer(write, kind, seed)
    for money, mass, base in SCALES:
        assert_alike(answer(write, kind, seed, money, mass, base), plain)


@pytest.mark.parametrize("kind", KINDS)
def test_a_microgrid_on_the_usual_base_is_the_same_study(write, kind):
    assert_alike(answer(write, kind, 0, size=5e-4), answer(write, kind, 0))
