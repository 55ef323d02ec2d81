"""Odd data that a format's own tool takes, and what a power flow must assume. The figures are by hand."""

import pandapower as pp
import pytest
from conftest import column
from pytest import approx

from opfstudy import InputError, load_study, run_study

BUSES = ["1,'A',110.0,3", "2,'B',110.0,1"]
UNIT, LINE = "1,'1',0,0,300,-300,1.0,0,100,0,1,0,0,1,1,100,300,0", "1,2,'1',0,0.1,0,300"


def raw(buses=BUSES, units=(UNIT,), lines=(LINE,), load_at=2, links=(), vsc=(), ic=0):
    sections = [buses, [f"{load_at},'1',1,1,1,50,0"], [], units, lines, [], [], links, vsc]
    return (
        f"{ic}, 100.0, 33\n\n\n" + "".join("".join(f"{row}\n" for row in rows) + "0 /\n" for rows in sections) + "Q\n"
    )


def matpower(bus="1.1 0.9", unit="1 100 1 100 0", branch=""):
    return f"""
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 {bus}; 2 1 50 0 0 0 1 1 0 110 1 {bus}];
        mpc.gen = [1 0 0 99 -99 {unit}];
        mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360; {branch}];
        mpc.gencost = [2 0 0 2 10 0];
    """


@pytest.fixture
def flow(write):
    def flow(text, name, scenario="power-flow"):
        write(text, name)
        path = write(f"case: {name}\nscenario: {scenario}")
        return run_study(path).runs[-1], " ".join(load_study(path).network.warnings)

    return flow


LINK = ["'LINK',1,10,-30,200", *(f"{bus},NB,20,10,0,0,110,1.4,1" for bus in (1, 3))]
THREE = {"buses": [*BUSES, "3,'C',110.0,1"], "lines": [LINE, "2,3,'1',0,0.05,0,300"]}


@pytest.mark.parametrize(
    ("text", "name", "warning"),
    [
        (raw(units=[UNIT.replace("300,0", "60,70")]), "c.raw", "PB is above PT"),
        (raw(units=[UNIT.replace("300,-300", "300,400")]), "c.raw", "QB is above QT"),
        (raw(buses=[BUSES[0], BUSES[1] + ",1,1,1,1,0,0.9,1.1"]), "c.raw", "NVLO is above NVHI"),
        (raw(lines=[LINE.replace("300", "-1")]), "c.raw", "A negative rating"),
        (raw(lines=[LINE, "2,2,'1',0,0.1,0"]), "c.raw", "joins a bus to itself"),
        (raw(ic=1), "c.raw", "IC is 1"),
        (matpower(unit="0 100 1 100 0"), "c.m", "unit 1 (bus 1), has a set voltage of 0"),
        (matpower(unit="1 100 1 40 100"), "c.m", "Pmin is above Pmax"),
        (matpower(bus="0.9 1.1"), "c.m", "Vmin is above Vmax"),
        (matpower(bus="0 0"), "c.m", "upper voltage limit of 0"),
        (matpower(branch="2 2 0 0.1 0 0 0 0 0 0 1 -360 360"), "c.m", "joins a bus to itself"),
    ],
)
def test_odd_data_gives_the_plain_flow_and_a_warning(flow, text, name, warning):
    """50 MW over 0.1 pu: sin 2δ = 0.1, and the far voltage is cos δ."""
    run, warnings = flow(text, name)
    assert warning in warnings
    assert column(run.generators, "p_mw") + column(run.buses, "vm_pu") == approx([50, 1, 0.998746], abs=1e-6)


def test_a_branch_from_a_bus_to_itself_keeps_what_it_draws(flow):
    """With a tap of 0.5, the loop's 1/10j pu stands across 1 pu, and its charging of 0.04 counts 2.5 times."""
    loop, _ = flow(matpower(branch="2 2 0 10 0.04 0 0 0 0.5 0 1 -360 360"), "c.m")
    assert column(loop.buses, "vm_pu") == approx([1, 0.998746], abs=1e-6)
    charged, _ = flow(matpower(branch="2 2 0 10 0.04 0 0 0 0 0 1 -360 360"), "c.m")
    shunt, _ = flow(matpower().replace("50 0 0 0", "50 0 0 4"), "c.m")
    assert column(charged.buses, "vm_pu") == approx(column(shunt.buses, "vm_pu"))


def test_an_optimisation_refuses_limits_that_cross_and_takes_missing_ones(flow):
    with pytest.raises(InputError, match=r"c\.m, line 3: mpc\.gen: row 1: Pmin 100 is above Pmax 40"):
        flow(matpower(unit="1 100 1 40 100"), "c.m", "economic")
    assert flow(matpower(bus="0 0"), "c.m", "economic")[0].cost == approx(500)


def test_a_file_of_changes_that_is_no_whole_case_is_refused(flow):
    with pytest.raises(InputError, match="IC is 1, so the file holds only changes"):
        flow(raw(ic=1, load_at=7), "c.raw")


def test_a_converter_with_no_bridges_has_one(flow):
    runs = [flow(raw(**THREE, links=[row.replace("NB", count) for row in LINK]), "c.raw") for count in "01"]
    assert "NB is 0, and is taken as 1" in runs[0][1]
    assert column(runs[0][0].buses, "vm_pu") == approx(column(runs[1][0].buses, "vm_pu"))


@pytest.mark.parametrize(("load_at", "served"), [(2, 50), (3, 0)])
def test_a_link_stops_when_its_converter_is_cut_off(flow, load_at, served):
    text = raw(**THREE, load_at=load_at, links=[row.replace("NB", "1") for row in LINK])
    screen = "{kind: contingency, mode: screen, dispatch: case, outages: {branches: [{between: [2, 3]}]}}"
    run, _ = flow(text, "c.raw", screen)
    assert column(run.generators, "p_mw") == approx([served], abs=1e-6)
    assert run.summary()["lost_load_mw"] == approx(50 - served)


@pytest.mark.parametrize("mode", ["screen", "redispatch", "secure"])
@pytest.mark.parametrize("formulation", ["dc", "ac"])
def test_a_scheduled_link_stops_in_every_mode(write, mode, formulation):
    runs = run_study(
        write(f"""
        buses: [{{bus: 1}}, {{bus: 2, load_mw: 50}}, {{bus: 3}}]
        branches: [{{between: [1, 2], x_pu: 0.1, max_mw: 60}}, {{between: [2, 3], x_pu: 0.1}}]
        generators: [{{bus: 1, p_mw: [0, 100], cost: {{linear: 10}}}}]
        dc_lines: [{{between: [1, 3], p_mw: [30, 30]}}]
        formulation: {formulation}
        scenario: {{kind: contingency, mode: {mode}, outages: {{branches: [{{between: [2, 3]}}]}}}}
        """)
    ).runs
    assert [run.status in ("optimal", "feasible") for run in runs] == [True] * len(runs)
    assert runs[0].cost == approx(500)


def test_a_converter_with_no_set_voltage_stays_within_a_reactive_range_that_excludes_zero(flow):
    vsc = ["'V',1,1.0", "1,1,1,200,1.0,0,0,0,100,1000,1,50,-50", "2,2,1,50,0.0,0,0,0,100,1000,1,-10,-50"]
    run, warnings = flow(raw(vsc=vsc), "c.raw")
    assert run.status == "feasible" and "excludes zero" in warnings
    assert "converters with no set voltage give no reactive power" in warnings
    assert column(run.buses, "vm_pu")[1] == approx((1 + 0.96**0.5) / 2)  # v (1 - v) = 0.1 pu times 10 Mvar


def test_a_swing_bus_with_no_machine_is_named_with_its_heir(flow):
    _, warnings = flow(raw(buses=[BUSES[0], "2,'B',110.0,2"], units=["2" + UNIT[1:]]), "c.raw")
    assert "Swing bus 1 has no unit in service, so unit G2-1 (B 1, bus 2) is the slack" in warnings


def test_rival_set_voltages_at_one_bus_are_named(flow):
    _, warnings = flow(raw(units=[UNIT, UNIT.replace("'1'", "'2'").replace("1.0", "1.03")]), "c.raw")
    assert "bus 1 at 1.03 pu" in warnings


def test_the_saved_option_enforce_p_lims_is_followed(write, tmp_path):
    net = pp.create_empty_network()
    pp.create_buses(net, 2, 20)
    pp.create_ext_grid(net, 0)
    pp.create_line_from_parameters(net, 0, 1, 1, 0.1, 0.1, 0, 9)
    pp.create_load(net, 1, 10)
    pp.create_sgen(net, 1, 8, max_p_mw=3, scaling=0.5)
    pp.create_gen(net, 1, 1, min_p_mw=2, max_p_mw=4)
    pp.set_user_pf_options(net, enforce_p_lims=True)
    pp.to_json(net, str(tmp_path / "net.json"))
    run = run_study(write("{case: net.json, scenario: power-flow}")).runs[0]
    pp.runpp(net, numba=False)
    assert column(run.generators, "p_mw") == approx([net.res_ext_grid.p_mw[0], 2])
