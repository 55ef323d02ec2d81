"""Prices, rents and earnings, against finite differences, pandapower's power flow and hand calculations."""

from copy import deepcopy

import numpy as np
import pandapower
import pytest
from conftest import cell, column
from pandapower import networks
from pytest import approx

from opfstudy import run_study

STEP = 1e-3


def mesh(seed, periods=1):
    """A ring of seven buses with three chords."""
    rng = np.random.default_rng(seed)
    pairs = [(n, n % 7 + 1) for n in range(1, 8)] + [(1, 4), (2, 6), (3, 7)]
    units = [
        {"bus": bus, "p_mw": [0, 400], "cost": {"linear": rng.uniform(low, low + 10), "quadratic": 0.02 * (seed % 2)}}
        for bus, low in ((1, 10), (3, 25), (5, 40), (6, 55))
    ]
    return {
        "buses": [{"bus": n, "load_mw": rng.uniform(20, 60)} for n in range(1, 8)],
        "branches": [
            {"between": list(pair), "x_pu": rng.uniform(0.05, 0.2), "max_mw": rng.uniform(45, 70)} for pair in pairs
        ],
        "generators": units,
        "areas": [{"name": "west", "buses": [1, 2, 7]}, {"name": "east", "buses": [3, 4, 5, 6]}],
        "demand": {"profile": [1.0, 0.9][:periods], "period_h": 0.5},
        "formulation": "dc",
        "scenario": "economic",
    }


def slope(study, table, n, key, step=STEP):
    costs = []
    for change in (step, -step):
        changed = deepcopy(study)
        (changed["limits"] if key == "max_ka" else changed)[table][n][key] += change
        costs.append(run_study(changed).runs[0].cost)
    return (costs[0] - costs[1]) / (2 * step)


@pytest.mark.parametrize(
    ("seed", "periods", "keys"),
    [(0, 1, {}), (1, 1, {"base_mva": 17}), (2, 2, {}), (3, 2, {}), (4, 2, {"solver": "ipopt"})],
)
def test_dc_prices_equal_finite_differences_and_the_money_adds_up(seed, periods, keys):
    study = mesh(seed, periods) | keys
    (run,) = run_study(study).runs
    prices, shadows = (
        np.reshape(column(*each), (periods, -1)) for each in ((run.buses, "price"), (run.branches, "shadow_price"))
    )
    by_load = 0.5 * np.array(study["demand"]["profile"]) @ prices
    assert by_load == approx([slope(study, "buses", n, "load_mw") for n in range(7)], rel=1e-3)
    assert 0.5 * shadows.sum(axis=0) == approx([-slope(study, "branches", k, "max_mw") for k in range(10)], abs=0.02)
    details = run.details
    assert details["load_payments"] - details["revenue"] == approx(details["rent"], rel=1e-5) and details["rent"] > 10
    assert details["rent"] == approx(sum(column(run.branches, "rent")))
    for row in run.buses:
        parts = row["price_energy"], row["price_congestion"], row["price_loss"]
        assert parts == approx((prices[row["period"] - 1, 0], row["price"] - parts[0], 0), abs=1e-6)
    for row in run.generators:
        assert row["profit"] == approx(
            0.5 * row["p_mw"] * prices[row["period"] - 1, row["bus"] - 1] - row["cost"], abs=1e-6
        )
    assert sum(column(run.areas, "payments")) == approx(details["load_payments"])
    for row in run.areas:
        assert row["net_export_mw"] == approx(row["p_mw"] - row["load_mw"])


@pytest.mark.parametrize("rating", ["max_mva", "max_ka"])
@pytest.mark.parametrize("periods", [1, 2])
def test_a_shadow_price_in_ac_equals_finite_differences(rating, periods):
    study, per_mva = mesh(1, periods) | {"formulation": "ac"}, 1 if rating == "max_mva" else 1 / (110 * 3**0.5)
    for bus in study["buses"]:
        bus["base_kv"] = 110
    study["limits"] = {"branches": []}
    for branch in study["branches"]:
        limit = {rating: branch.pop("max_mw") * per_mva}
        study["limits"]["branches"] += [{"between": branch["between"]} | limit] * (rating == "max_ka")
        branch |= {"r_pu": 0.02} | (limit if rating == "max_mva" else {})
    shadows = np.reshape(column(run_study(study).runs[0].branches, "shadow_price"), (periods, -1)).sum(axis=0)
    fall = -slope(study, "branches", int(shadows.argmax()), rating, STEP * per_mva)
    assert 0.5 * shadows.max() == approx(fall * per_mva, rel=2e-3)


def test_the_loss_part_agrees_with_pandapowers_power_flow(tmp_path):
    net = networks.case30()
    net.line.max_loading_percent, net.bus.max_vm_pu = 100.0, 1.06
    pandapower.to_json(net, tmp_path / "net.json")
    (run,) = run_study({"case": str(tmp_path / "net.json"), "scenario": "economic"}).runs
    voltages = dict(zip(column(run.buses, "bus"), column(run.buses, "vm_pu"), strict=True))
    net.gen.p_mw = [cell(run.generators, "p_mw", id=f"gen {n}") for n in net.gen.index]
    net.gen.vm_pu, net.ext_grid.vm_pu = net.gen.bus.map(voltages), net.ext_grid.bus.map(voltages)
    probe = pandapower.create_load(net, 0, p_mw=0)

    def from_the_slack(bus, mw):
        net.load.loc[probe, ["bus", "p_mw"]] = bus, mw
        pandapower.runpp(net, numba=False, tolerance_mva=1e-10)
        return net.res_ext_grid.p_mw[0]

    for row in run.buses:
        assert row["price_energy"] + row["price_congestion"] + row["price_loss"] == approx(row["price"])
        assert row["price_energy"] == approx(run.buses[0]["price"])
    for row in run.buses[::4]:
        factor = (from_the_slack(row["bus"], 0.01) - from_the_slack(row["bus"], -0.01)) / 0.02 - 1
        assert row["price_loss"] == approx(row["price_energy"] * factor, abs=1e-6)
    assert max(map(abs, column(run.buses, "price_congestion"))) > 0.1


def test_with_no_limit_that_binds_there_is_no_congestion_in_ac(solve):
    run = solve("""
        buses: [{bus: 1}, {bus: 2}, {bus: 3, load_mw: 90, load_mvar: 10}]
        branches: [{between: [1, 2], r_pu: 0.02, x_pu: 0.1}, {between: [2, 3], r_pu: 0.03, x_pu: 0.1}]
        generators: [{bus: 1, p_mw: [0, 200], cost: {linear: 10}, vm_pu: 1.05}]
        demand: {profile: [1, 0.5], zip: {impedance: 0.5}}
        scenario: economic
        """)
    assert column(run.buses, "price_congestion") == approx([0] * 6, abs=1e-6)


def test_uplift_makes_up_each_days_loss(solve):
    """The peaker sets the price at 50, and loses its 100 an hour. On the second day the base unit does, at 10."""
    run = solve("""
        generators:
          - {id: base, p_mw: [0, 100], cost: {linear: 10, constant: 200}}
          - {id: peaker, p_mw: [5, 50], cost: {linear: 50, constant: 100}, commitment: {}}
        demand: {total_mw: 100, profile: [0.5, 1.2, 0.5, 0.5], period_h: 12}
        scenario: economic
        """)
    assert column(run.generators, "uplift", id="peaker") == approx([0, 1200, 0, 0])
    assert column(run.generators, "uplift", id="base") == approx([0, 0, 0, 4800])
    assert run.details["uplift"] == approx(6000)


def test_the_market_of_five_buses():
    expect = [{"quantity": "rent", "value": 14957.290107}, {"quantity": "revenue", "value": 17935.142278}]
    expect += [{"quantity": "shadow_price", "between": [4, 5], "value": 62.322042}]
    expect += [{"quantity": "revenue", "id": 1, "value": 40 * 16.977359}]
    assert run_study({"case": "pglib:case5_pjm", "formulation": "dc", "scenario": "economic", "expect": expect}).ok
