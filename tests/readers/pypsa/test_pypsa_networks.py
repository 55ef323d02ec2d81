"""What the components of a PyPSA network become. The figures are by hand."""

from math import acos, pi, radians, tan

import pytest
from conftest import cell, column
from pypsa_files import TWO_BUSES, snapshots, write_folder, write_netcdf
from pytest import approx

from opfstudy import load_study, run_study

DC = "formulation: dc\nscenario: economic"
EXPANSION = "formulation: dc\nscenario: expansion"
UNITS = "name,bus,p_nom,marginal_cost,{} / coal,north,200,10,{} / gas,south,200,50,{}"
BATTERY = "name,bus,p_nom,{} / battery,south,15,{}"
CARRIERS = {
    "carriers": "name,co2_emissions / coal,0.4",
    "generators": UNITS.format("carrier,efficiency", "coal,0.5", ","),
}
CAP = CARRIERS | {"global_constraints": "name,sense,constant / cap,<=,64"}
COMMITTED = "committable,p_min_pu,start_up_cost,stand_by_cost,up_time_before,min_up_time"
SOLAR = "name,bus,p_nom,marginal_cost,p_nom_extendable,{} / coal,north,200,10,False,{} / gas,south,200,50,False,{}"
TRIANGLE = "name,bus0,bus1,r,x,s_nom / tie,north,south,1,10,60 / a,north,east,2,5,999 / b,east,south,2,10,999"


@pytest.fixture
def study(tmp_path):
    def study(changes, keys=DC):
        write_folder(TWO_BUSES | changes, tmp_path / "grid")
        return f"case: grid\n{keys}"

    return study


@pytest.fixture
def network(study, write):
    return lambda changes, keys=DC: load_study(write(study(changes, keys))).network


DISPATCHES = {
    "as it is": ({}, 3000),
    "three hours each": ({"snapshots": snapshots(3)}, 9000),
    "a derated line": ({"lines-s_max_pu": ",tie / 0,0.5 / 1,1"}, 3400),
    "availability": ({"generators-p_max_pu": ",coal / 0,0.1 / 1,1"}, 3800),
    "a least output": ({"generators-p_min_pu": ",gas / 0,0.05 / 1,0"}, 3400),
    "a held output": ({"generators-p_set": ",gas / 0,10 / 1,50"}, 3800),
    "prices": ({"generators-marginal_cost": ",gas / 0,5 / 1,30"}, 200 + 600 + 1200),
    "a quadratic cost": ({"generators": UNITS.format("marginal_cost_quadratic", 0, 0.1)}, 3160),
    "a ramp": ({"generators": UNITS.format("ramp_limit_up", 0.05, "")}, 3400),
    "an inactive unit": ({"generators": UNITS.format("active", False, True)}, 7000),
    "a cap of 80 MWh of coal": (CAP, 800 + 3000),
    "a unit that starts at 50 MW": (
        {"generators": UNITS.format(COMMITTED, "False,,,,,", "True,0.25,70,5,0,0")},
        400 + 500 + 2500 + 70 + 5,
    ),
    "a unit that must stay on": (
        {"generators": UNITS.format(COMMITTED, "False,,,,,", "True,0.1,0,0,1,2")},
        200 + 1000 + 2600,
    ),
    "a lossy battery": (
        {"storage_units": BATTERY.format("efficiency_store,efficiency_dispatch,marginal_cost", "0.8,0.5,2")},
        3000 + 150 - 6 * 48,
    ),
    "a small battery": ({"storage_units": BATTERY.format("max_hours", 0.2)}, 3000 - 3 * 40),
    "a cyclic battery ignores its initial energy": (
        {"storage_units": BATTERY.format("cyclic_state_of_charge,state_of_charge_initial", "True,15")},
        3000 - 15 * 40,
    ),
    "inflow": ({"storage_units": BATTERY.format("p_min_pu,inflow", "0,4")}, 3000 - 8 * 50),
    "a store that leaks": (
        {"stores": "name,bus,e_nom,e_initial,standing_loss / tank,south,10,10,0.1"},
        3000 - 9 * 50,
    ),
    "a lossy link": (
        {"links": "name,bus0,bus1,p_nom,efficiency / cable,north,south,20,0.9"},
        3000 + 200 - 18 * 50,
    ),
    "reactances share the flow, 3 to 2": (
        {"buses": "name,v_nom / north,100 / south,100 / east,100", "lines": TRIANGLE},
        1400,
    ),
    "resistances share it in a DC grid, 4 to 1": (
        {"buses": "name,v_nom,carrier / north,100,DC / south,100,DC / east,100,DC", "lines": TRIANGLE},
        400 + 750 + 25 * 50,
    ),
}


@pytest.mark.parametrize(("changes", "cost"), DISPATCHES.values(), ids=DISPATCHES)
def test_the_cost_of_a_dispatch(study, solve, changes, cost):
    assert solve(study(changes)).cost == approx(cost, rel=1e-6)


def test_both_forms_give_one_network_and_names_stay(network, tmp_path, write, solve):
    pytest.importorskip("netCDF4")
    changes = CAP | {"storage_units": BATTERY.format("cyclic_state_of_charge", True), "snapshots": snapshots(2)}
    write_netcdf(TWO_BUSES | changes, tmp_path / "grid.nc")
    theirs, ours = network(changes), load_study(write(f"case: grid.nc\n{DC}")).network
    for part in ("buses", "branches", "generators", "features", "times", "period_hours"):
        assert getattr(ours, part) == getattr(theirs, part)
    run = solve(f"case: grid.nc\n{DC}")
    assert column(run.generators, "id", period=1) == ["coal", "gas", "battery"]
    assert run.cost == approx(80 * 10 + 200 * 50)


def with_solar(attributes, values):
    blank = "," * attributes.count(",")
    return {
        "generators": f"{SOLAR.format(attributes, blank, blank)} / solar,south,7,0,True,{values}",
        "generators-p_max_pu": ",solar / 0,0 / 1,0.5",
    }


PLANS = {
    "a unit, all of which is paid for": (with_solar("capital_cost", "20"), 1000 + 80 * 20),
    "up to its limit": (with_solar("capital_cost,p_nom_max", "20,30"), 3000 - 30 * 5),
    "in modules": (with_solar("capital_cost,p_nom_mod", "20,35"), 3000 - 70 * 5),
    "at an annuity": (with_solar("overnight_cost,discount_rate,lifetime", "87600,0.1,1"), 1000 + 80 * 22),
    "for weighted hours": (with_solar("capital_cost", "200") | {"snapshots": snapshots(1, 10)}, 26000),
    "a line": (
        {"lines": "name,bus0,bus1,x,s_nom,s_nom_extendable,capital_cost / tie,north,south,10,60,True,3"},
        1400 + 300,
    ),
    "a link": (
        {"links": "name,bus0,bus1,p_nom_extendable,capital_cost,efficiency / cable,north,south,True,4,0.8"},
        1000 + 50 * 14,
    ),
    "a store": ({"stores": "name,bus,e_nom_extendable,capital_cost / tank,south,True,6"}, 3000 - 20 * 34),
}


@pytest.mark.parametrize(("changes", "total"), PLANS.values(), ids=PLANS)
def test_expansion_chooses_the_extendable_sizes(study, solve, changes, total):
    assert solve(study(changes, EXPANSION)).details["objective"] == approx(total, rel=1e-6)


def test_an_economic_study_takes_the_sizes_as_they_stand(study, solve):
    assert solve(study(with_solar("capital_cost", "20"))).cost == approx(3000 - 3.5 * 50)


def test_a_horizon_takes_snapshots_by_their_times(study, solve):
    assert solve(study({}, f"{DC}\nhorizon: {{start: 2030-01-01 01:00, periods: 1}}")).cost == approx(2600)


def test_a_line_type_gives_the_impedance(network):
    (line,) = network(
        {
            "line_types": "name,r_per_length,x_per_length,c_per_length / own,0.1,0.4,10",
            "lines": "name,bus0,bus1,type,length,num_parallel,s_nom / tie,north,south,own,50,2,60",
        }
    ).branches
    assert line.impedance == approx((2.5 + 10j) / 100)
    assert sum(line.charging) == approx(1j * 2 * pi * 50 * 1000e-9 * 100)


def test_a_transformer_has_its_own_rating_as_its_base(network):
    table = "name,bus0,bus1,x,s_nom,tap_ratio,phase_shift / step,north,south,0.1,50,1.05,3"
    _, step = network({"transformers": table}).branches
    assert (step.impedance, step.ratio, step.shift, step.rating) == approx((0.2j, 1.05, radians(3), 0.5))


def test_in_ac_the_assumed_limits_hold_and_are_stated(study, network, solve):
    own = network({}, "scenario: economic")
    assert own.generators[0].q.high == approx(2 * tan(acos(0.9)))
    assert "power factor of 0.9" in " ".join(own.notes) and "0.9 to 1.1 pu" in " ".join(own.notes)
    assert "power factor" not in " ".join(network({}).notes)
    run = solve(study({"loads-p_set": ",town / 0,40 / 1,40"}, "scenario: economic"))
    assert run.cost == approx(2 * 10 * (40 + 100 * 0.01 * (0.4 / 1.1) ** 2), rel=1e-4)


BATTERY_TO_SIZE = "storage: [{id: battery, bus: south, build: {investment_per_mw: 6, hours: 1}}]"


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"storage_units": BATTERY.format("p_nom_extendable,capital_cost", "True,6")}, ""),
        ({}, BATTERY_TO_SIZE),
    ],
    ids=["extendable in the file", "added by the study"],
)
def test_a_battery_is_sized_in_dc_and_checked_in_ac(study, write, cli, changes, keys):
    assert cli("run", write(study(changes, f"{EXPANSION}\n{keys}")), "--out", "plan", "--no-figures").exit_code == 0
    result = run_study(write("from_results: {folder: plan/study, take: sizes}\nscenario: economic", "check.yaml"))
    (run,) = result.runs
    assert run.status == "optimal" and not result.warnings
    delivered = 60 - 100 * 0.01 * (0.6 / 1.1) ** 2
    assert cell(run.generators, "p_mw", id="battery", period=2) == approx(delivered - 40, abs=0.15)
    assert run.cost == approx(1200 + (140 - 2 * delivered) * 50, rel=1e-2)


def test_one_snapshot_of_a_plan_has_the_energy_that_the_plan_had_stored(study, write, cli, solve):
    cli("run", write(study({}, f"{EXPANSION}\n{BATTERY_TO_SIZE}"), "plan.yaml"), "--no-figures")
    check = "from_results: {folder: results/plan, take: sizes}\nhorizon: {start: peak, periods: 1}\n"
    assert solve(check + DC).cost == approx(60 * 10 + 20 * 50)
