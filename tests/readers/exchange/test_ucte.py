"""UCTE files, against pypowsybl's own load flow."""

import random
from math import sqrt

import pytest

from opfstudy import load_study, run_study
from opfstudy.errors import InputError

CASE = """##C 2007.05.01
##N
##ZDE
DNORD_11 Lübeck       0 3 400.00       0       0 -100.00       0       0 -900.00 500.000 -500.00
DSUED_11 South        0 0        300.000 80.0000       0       0
DSUED_12 South two    0 0        20.0000 5.00000       0       0
DSUED_21 South low    0 0        100.000 20.0000       0       0
##ZFR
FWEST_11 West         0 2 405.00 50.0000 10.0000 -200.00       0       0 -400.00 300.000 -300.00
##ZXX
XDEFR_11 Border       0 0              0       0       0       0
XDECH_11 Abroad       0 0        60.0000 10.0000       0       0
##L
DNORD_11 DSUED_11 1 0 1.5000 15.000 150.0000   2000 North-South
DNORD_11 DSUED_11 2 8 1.5000 15.000 150.0000   2000
DSUED_11 DSUED_12 1 2 0.0000 0.0000 0.000000   3000
DSUED_12 XDEFR_11 1 0 0.5000 5.0000 0.000000   1500
FWEST_11 XDEFR_11 1 0 0.7000 6.0000 0.000000   1500
DNORD_11 XDECH_11 1 0 0.7000 6.0000 0.000000   1500
##T
DSUED_21 DSUED_11 1 0 225.0 400.0 600.0 0.2000 12.000 -8.00000 2.0000   1500
DNORD_11 DSUED_12 1 0 400.0 400.0 600.0 0.2000 30.000 0.000000 0.0000   1500
##R
DSUED_21 DSUED_11 1 1.250 10   3
DNORD_11 DSUED_12 1                    1.000 90.00 16   4       SYMM
"""
STUDY = "case: grid.uct\nscenario: power-flow\n"


@pytest.mark.slow
def test_the_flow_is_the_librarys(write):
    library = pytest.importorskip("pypowsybl")
    grid = library.network.load(write(CASE, "grid.uct"))
    options = library.loadflow.Parameters(distributed_slack=False, twt_split_shunt_admittance=True)
    options.provider_parameters = {"newtonRaphsonConvEpsPerEq": "1e-9"}
    library.loadflow.run_ac(grid, options)
    run = run_study(write(STUDY)).runs[0]
    buses = {row["case_id"]: row for row in run.buses}
    for node, theirs in grid.get_bus_breaker_view_buses().iterrows():
        kv = 220 if node[6] == "2" else 380
        assert (buses[node]["vm_pu"] * kv, buses[node]["va_deg"]) == pytest.approx((theirs.v_mag, theirs.v_angle))
    assert buses["DNORD_11"]["name"] == "Lübeck"
    assert "saved_voltage_distance_pu" not in run.details


@pytest.mark.slow
def test_ids_ratings_and_countries(write):
    pytest.importorskip("pypowsybl")
    write(CASE, "grid.uct")
    network = load_study(write(STUDY + "buses: [{bus: DSUED_21, load_mw: 1}]")).network
    line = network.branches[network.branch_position["DNORD_11 DSUED_11 1"]]
    assert line.max_current == pytest.approx([sqrt(3) * 380 * 2 / 100] * 2)
    assert "DNORD_11 DSUED_11 2" not in network.branch_position
    assert {area.name for area in network.own_areas} == {"DE", "FR"}
    assert any("coupler" in warning for warning in network.warnings)


@pytest.mark.slow
def test_with_costs_the_cheaper_unit_runs_at_its_limit(write):
    pytest.importorskip("pypowsybl")
    write(CASE, "grid.uct")
    costs = "[{id: DNORD_11_generator, cost: {linear: 50}}, {id: FWEST_11_generator, cost: {linear: 10}}]"
    run = run_study(write(f"case: grid.uct\nscenario: economic\ngenerators: {costs}")).runs[0]
    outputs = {row["id"]: row["p_mw"] for row in run.generators}
    assert run.status == "optimal"
    assert outputs["FWEST_11_generator"] == pytest.approx(400)
    assert 130 < outputs["DNORD_11_generator"] < 135  # the rest of 530 MW, and the losses


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("##C 2007.05.01\n", "", "line 1: a UCTE file begins with ##C"),
        ("300.000 80", "3OO.000 80", "line 5: the active load, in columns 34 to 40, should be a number"),
        ("FWEST_11 XDEFR_11", "FWEST_12 XDEFR_11", "line 18: there is no node 'FWEST_12'"),
        ("DSUED_11 2 8", "DSUED_11 1 8", "line 15: 'DNORD_11 DSUED_11 1' stands on line 14 already"),
    ],
)
def test_a_fault_is_named_with_its_line(write, refusal, old, new, message):
    write(CASE.replace(old, new), "grid.uct")
    assert f"grid.uct, {message}" in refusal(STUDY)


@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused(write):
    pytest.importorskip("pypowsybl")
    chance = random.Random(1)
    for _ in range(150):
        text = CASE
        for _ in range(chance.randint(1, 2)):
            at, piece = chance.randrange(len(text)), chance.choice([*"0123789-. X\n", "     ", "00000"])
            text = text[:at] + piece + text[at + len(piece) :]
        write(text, "grid.uct")
        try:
            load_study(write(STUDY))
        except InputError as error:
            assert "grid.uct" in str(error) or "study.yaml" in str(error)
