"""Taps and switched shunts that move to their bands, against hand calculations and enumeration of their positions."""

import random
from math import sqrt

import numpy as np
import pytest
from conftest import cell, column
from pytest import approx
from raw_files import line, machine, raw, transformer, winding

from opfstudy import run_study

BUSES = ["1,'A',110,3,1,1,1,1.0,0.0,1.2,0.8", "2,'B',110,1,1,1,1,1.0,0.0,1.2,0.8"]
ADJUST = "scenario: {kind: power-flow, adjust: [taps, shunts]}"


@pytest.fixture
def result(tmp_path, write):
    def result(load, keys=ADJUST, **sections):
        loads = [f"2,'1',1,1,1,{load.real},{load.imag}"]
        (tmp_path / "case.raw").write_text(raw(**{"bus": BUSES, "load": loads, "gen": [machine(1)]} | sections))
        return run_study(write(f"case: case.raw\n{keys}"))

    return result


def far_voltage(source, x, load):
    """Of a load in MVA behind a reactance."""
    p, q = load.real / 100, load.imag / 100
    half = source**2 / 2 - q * x
    return sqrt(half + sqrt(half**2 - x**2 * (p**2 + q**2)))


def tap(band, ratio=1.0, ends=(1, 2), x=0.1, circuit="1"):
    return transformer(ends, f"0,{x},100", winding(ratio, mode=1, keeps=(2, *band)), "1,0", circuit=circuit)


def says(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


@pytest.mark.parametrize("seed", range(20))
def test_a_tap_stops_at_the_nearest_position_within_its_band(result, seed):
    rng, positions = random.Random(seed), np.linspace(0.9, 1.1, 33).tolist()
    load, saved, low = complex(rng.uniform(10, 90), rng.uniform(-30, 50)), rng.choice(positions), rng.uniform(0.92, 1.1)
    is_at_source = seed % 2
    found = result(load, trafo=tap((low, low + 0.02), saved, (1, 2) if is_at_source else (2, 1)))

    def voltage(ratio):
        return far_voltage(1 / ratio, 0.1, load) if is_at_source else ratio * far_voltage(1, 0.1, load)

    def distance(ratio):
        return max(low - voltage(ratio), voltage(ratio) - low - 0.02, 0)

    best = min(positions, key=lambda ratio: (distance(ratio), abs(ratio - saved)))
    run = found.runs[0]
    assert (run.branches[0]["ratio"], run.buses[1]["vm_pu"]) == approx((best, voltage(best)))
    assert says(found, "within its band", "branch") == (distance(best) > 0) and not says(found, "held as saved")


def test_nothing_moves_unless_the_study_asks(result):
    found = result(50 + 40j, "scenario: power-flow", trafo=tap((1.0, 1.02)))
    assert found.runs[0].buses[1]["vm_pu"] == approx(far_voltage(1, 0.1, 50 + 40j)) and says(found, "'adjust: taps'")


def test_parallel_taps_move_together(result):
    run = result(50 + 40j, trafo=[*tap((1.0, 1.02), x=0.2), *tap((1.0, 1.02), x=0.2, circuit="2")]).runs[0]
    assert np.ptp(column(run.branches, "ratio")) < 0.0063 and 1.0 <= run.buses[1]["vm_pu"] < 1.004


def test_a_tap_stays_where_the_period_before_left_it(result):
    run = result(50 + 40j, f"demand: {{profile: [0, 1, 0.8]}}\n{ADJUST}", trafo=tap((0.99, 1.02))).runs[0]
    highest = max(each for each in np.linspace(0.9, 1.1, 33) if far_voltage(1 / each, 0.1, 50 + 40j) >= 0.99)
    assert column(run.branches, "ratio") == approx([1, highest, highest])


def test_a_tap_whose_bus_a_unit_holds_stays(result):
    sections = {"bus": [BUSES[0], BUSES[1].replace("110,1", "110,2")], "gen": [machine(1), machine(2, vs=0.97)]}
    found = result(50 + 40j, trafo=tap((1.0, 1.02)), **sections)
    assert found.runs[0].branches[0]["ratio"] == 1 and says(found, "within its band")


def test_a_tap_takes_over_from_a_unit_at_its_limit(result):
    sections = {"bus": [BUSES[0], BUSES[1].replace("110,1", "110,2")], "gen": [machine(1), machine(2, q_range=(0, 5))]}
    keys = ADJUST.replace("]}", "], reactive_limits: true}")
    run = result(50 + 40j, keys, trafo=tap((0.98, 1.02)), **sections).runs[0]
    highest = max(each for each in np.linspace(0.9, 1.1, 33) if far_voltage(1 / each, 0.1, 50 + 35j) >= 0.98)
    assert run.branches[0]["ratio"] == approx(highest)


@pytest.mark.parametrize(
    ("mode", "any_order", "mvar"), [(1, 0, 40), (1, 1, 35), (2, 0, 100 * (0.4 / 0.99**2 - (1 / 0.99 - 1) / 0.1))]
)
def test_a_shunt_in_blocks_or_without_steps(result, mode, any_order, mvar):
    """0.99 pu takes 30.7 Mvar. The blocks in their order give 15, 30, 40 and 60, and in any order also 35."""
    shunt = f"2,{mode},{any_order},1,1.02,0.99,0,100,' ',0,2,15,1,10,1,20"
    run = result(40j, branch=[line(1, 2, r=0)], switched=[shunt]).runs[0]
    assert cell(run.buses, "shunt_mvar", bus=2) == approx(mvar, abs=1e-3)


def test_a_band_between_two_steps_ends_at_the_nearer(result):
    found = result(40j, branch=[line(1, 2, r=0)], switched=["2,1,0,1,0.991,0.99,0,100,' ',0,3,25"])
    assert cell(found.runs[0].buses, "shunt_mvar", bus=2) == approx(25) and says(found, "the shunt at bus 2")


def test_what_cannot_be_adjusted_is_named(result):
    found = result(40j, branch=[line(1, 2)], switched=["2,3,0,1,0.8,0.2,1,100,' ',0,3,25"])
    assert says(found, "moves no taps") and says(found, "shunts are not adjusted", "bus 2")


def test_a_dc_flow_adjusts_nothing(refusal):
    assert "no voltages to keep" in refusal(f"case: ieee30\nformulation: dc\n{ADJUST}")
