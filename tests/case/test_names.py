"""The case's own names and areas in selectors, units that are turned on and off, and their availability."""

import pandapower as pp
import pytest
from conftest import cell, column
from pytest import approx
from random_nets import empty_net

from opfstudy import run_study

CASE = """
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 2 1 0 230 1 1.1 0.9];
mpc.gen = [
  1 0 0 100 -100 1 100 1 200 0 0 0 0 0 0 0;
  2 0 0 100 -100 1 100 0 40 10 0 40 -5 5 -1 1;
  2 0 0 100 -100 1 100 1 200 0 0 0 0 0 0 0;
  2 0 0 100 -100 1 100 0 1 9 0 0 0 0 0 0;
];
mpc.branch = [1 2 0 0.1 0 30 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 0 0; 2 0 0 2 50 0; 2 0 0 2 0 0];
mpc.gen_name = {'COAL' 'ST' 'Coal'; 'WIND' 'WT' 'Wind'; 'GAS' 'CT' 'Gas'; 'BROKEN' 'CT' 'Gas'};
mpc.bus_name = {'North  HV'; 'South'};
mpc.branch_name = {'Link'};
"""
HEAD = "case: two.m\nformulation: dc\nscenario: economic\n"


@pytest.fixture(autouse=True)
def case(write):
    write(CASE, "two.m")


@pytest.mark.parametrize(
    ("keys", "cost"),
    [
        ("generators: [{id: GAS, p_mw: [0, 90]}]", 3800),
        ("generators: [{id: coal, p_mw: [0, 20]}]", 4200),
        ("generators: [{bus: north hv, p_mw: [0, 20]}]", 4200),
        ("generators: [{bus: South, cost: {linear: 20}}]", 1700),
        ("buses: [{bus: South, load_mw: 40}]", 800),
        ("limits: {branches: [{between: [South, North HV], max_mva: 50}]}", 3000),
        ("limits: {branches: [{id: Link, max_mva: 50}]}", 3000),
        ("outages: {generators: [{id: COAL}]}", 5000),
        ("reserves: [{area: 2, min_mw: 10}]", 3800),
        ("reserves: [{area: 1, min_mw: 180}]", 4200),
        ("reserves: [{buses: [North HV], min_mw: 180}]", 4200),
        ("exchanges: [{bus: South, import_mw: 70, price: 1}]", 370),
        ("demand: {profile: [{bus: South, load_mw: 40}]}", 800),
        ("generators: [{id: WIND, in_service: true}]", 1800),
        ("generators: [{id: 2, in_service: true, availability: 0.5}]", 2800),
        ("generators: [{id: WIND, in_service: false}, {id: COAL, in_service: false}]", 5000),
        ("number_from: 11\ngenerators: [{id: WIND, in_service: true}]", 1800),
    ],
)
def test_a_name_selects(solve, keys, cost):
    assert solve(HEAD + keys).cost == approx(cost)


@pytest.mark.parametrize("areas", ["", "areas: [{name: 1}, {name: 2}]"])
def test_expectations_take_names_and_the_cases_areas(write, areas):
    expect = "[{quantity: cost, area: 2, value: 3500}, {quantity: price, bus: South, value: 50}]"
    result = run_study(write(f"{HEAD}{areas}\nexpect: {expect}"))
    assert [each.holds for each in result.expectations] == [True, True]


def test_a_unit_that_is_turned_on_stands_in_order_with_its_name_kind_and_curve(solve):
    run = solve("case: two.m\nscenario: economic\ngenerators: [{id: WIND, in_service: true, q_mvar: 3}]")
    assert [(row["id"], row["name"], row["kind"]) for row in run.generators][1] == (2, "WIND", "Wind")
    assert cell(run.generators, "p_mw", id=2) == approx(20, abs=1e-4)  # where its curve allows 3 Mvar


def test_a_file_above_can_turn_a_unit_on_again(solve, write):
    write("case: two.m\ngenerators: [{id: COAL, in_service: false, p_mw: [0, 20]}]", "case.yaml")
    assert solve(HEAD.replace("two.m", "case.yaml") + "generators: [{id: COAL, in_service: true}]").cost == approx(4200)


def test_availability_curtails_lowers_the_minimum_and_counts_in_a_reserve(write):
    keys = "generators: [{id: WIND, in_service: true, availability: [1, 0.1]}]\nreserves: [{area: 2, min_mw: 0}]"
    result = run_study(write(f"{HEAD}{keys}\ndemand: {{profile: [0.25, 1]}}"))
    (run,) = result.runs
    assert column(run.generators, "p_mw", id=2) == approx([25, 4]) and "unit's minimum" in result.warnings[-1]
    assert column(run.generators, "curtailed_mw", id=2) == approx([15, 0]) and run.details["curtailed_mwh"] == approx(
        15
    )
    assert column(run.reserves, "reserve_mw") == approx([215, 134])


def test_availability_holds_for_a_unit_with_zones(solve):
    keys = "generators: [{id: COAL, prohibited_mw: [[15, 25]], availability: [0.1, 1]}]"
    assert column(solve(HEAD + keys).generators, "p_mw", id=1) == approx([15, 30], abs=1e-4)


def test_a_calm_hour_is_named_in_the_diagnosis(write):
    (run,) = run_study(write(HEAD + "generators: [{id: GAS, availability: [1, 0]}, {id: 1, availability: 0.4}]")).runs
    assert run.status == "infeasible" and "demand exceeds capacity by 20 MW in period 2" in run.message


def test_pandapowers_names_and_zones(tmp_path, solve):
    net = empty_net()
    town = pp.create_bus(net, 20, name="Town", zone=7.0, min_vm_pu=0.9, max_vm_pu=1.1)
    pp.create_load(net, town, 10)
    pp.create_poly_cost(net, pp.create_ext_grid(net, town, name="Grid", min_p_mw=0, max_p_mw=20), "ext_grid", 50)
    pp.create_sgen(net, town, 0, name="Roof", type="PV", controllable=True, min_p_mw=0, max_p_mw=4, in_service=False)
    pp.to_json(net, str(tmp_path / "net.json"))
    keys = "generators: [{id: Roof, in_service: true, cost: {linear: 1}}]\nreserves: [{area: 7, min_mw: 1}]"
    run = solve(f"case: net.json\nscenario: economic\n{keys}")
    assert run.cost == approx(304) and column(run.generators, "kind") == ["", "PV"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            "generators: [{id: WIND, p_mw: [0, 9]}]",
            "and 'in_service: true' turns it on",
        ),
        ("generators: [{id: BROKEN, in_service: true}]", "there is no unit 'BROKEN'"),
        ("generators: [{id: GAZ, p_mw: [0, 9]}]", "did you mean 'GAS'?"),
        ("buses: [{bus: Suoth, load_mw: 1}]", "did you mean 'South'?"),
        ("reserves: [{area: 3, min_mw: 1}]", "there is no area or sub-area '3'"),
        ("generators: [{id: GAS, availability: [1, 1]}]\ndemand: {profile: [1, 1, 1]}", "has 2 values"),
        ("generators: [{new: true, bus: 1, availability: 1}]", "has none; set its p_mw"),
    ],
)
def test_bad_names(refusal, keys, words):
    assert words in refusal(HEAD + keys)


def test_a_name_that_two_share_is_refused(refusal, write):
    write(CASE.replace("'GAS'", "'coal'"), "two.m")
    assert "the name of more than one unit (1, 3)" in refusal(HEAD + "generators: [{id: COAL, p_mw: 1}]")
