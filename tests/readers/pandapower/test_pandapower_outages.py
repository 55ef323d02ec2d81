"""What a pandapower net means, before and after an outage, held against pandapower's own power flow."""

from copy import deepcopy

import numpy as np
import pandapower as pp
import pytest
from conftest import cell, column
from pandapower.control import Characteristic, SplineCharacteristic
from pytest import approx
from random_nets import bus, dispatched, empty_net, flowed, line, priced, random_net, trafo, trafo3w, without

from opfstudy import InputError, load_study, run_study
from opfstudy.readers.pandapower import files
from opfstudy.readers.pandapower.net import convert

SCREEN = "scenario: {kind: contingency, mode: screen, outages: {every: branch}}"
SECURE = SCREEN.replace("screen", "secure")


@pytest.fixture
def study(write, monkeypatch):
    """The net goes straight to the conversion, since writing and reading its file takes most of a second."""

    def study(net, keys="scenario: economic"):
        write('{"_class": "pandapowerNet"}', "net.json")
        monkeypatch.setattr(files, "from_json", lambda _: net)
        return run_study(write(f"case: net.json\n{keys}"))

    return study


def consumed_at(net, buses):
    """What pandapower says that the consumers at these buses take. An extended ward's inner branch is no consumer."""
    kinds = ("load", "motor", "ward", "asymmetric_load")
    total = sum(net[f"res_{kind}"].p_mw[net[kind].bus.isin(buses)].sum() for kind in kinds)
    wards = net.xward[net.xward.bus.isin(buses)]
    return total + (wards.ps_mw + wards.pz_mw * net.res_bus.vm_pu[wards.bus].to_numpy() ** 2).sum()


def assert_same_state(run, net):
    alive = net.res_bus.dropna(subset="vm_pu")
    assert sorted(column(run.buses, "bus")) == list(alive.index), run.label
    for row in run.buses:
        assert row["vm_pu"] == approx(alive.vm_pu[row["bus"]], abs=1e-6), run.label
        if len(alive) > 1 and len(net.ext_grid) == 1:  # a lone slack, or a second one, need not keep its own angle
            assert np.exp(1j * np.radians(row["va_deg"] - alive.va_degree[row["bus"]])) == approx(1, abs=1e-6), (
                run.label
            )
    for kind in ("line", "trafo", "trafo3w"):
        for index, theirs in net[f"res_{kind}"].loading_percent.fillna(0).items():
            ours = [row["loading_percent"] for row in run.branches if row["id"].split()[:2] == [kind, str(index)]]
            assert max(ours, default=0) == approx(theirs, abs=1e-3), (run.label, kind, index)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_every_screened_outage_agrees_with_runpp(study, seed):
    net = random_net(seed)
    base, *runs = study(net, "scenario: {kind: contingency, mode: screen}").runs
    before = dispatched(net, base)
    assert_same_state(base, before)
    assert sum("trafo3w" in run.label for run in runs) == 1 and not any("xward" in run.label for run in runs)
    for run in runs:
        after = without(before, run.label)
        if after.ext_grid.in_service.any():
            assert_same_state(run, flowed(after))
            dark = net.bus.index[before.res_bus.vm_pu.notna() & after.res_bus.vm_pu.isna()]
            assert run.details["lost_load_mw"] == approx(consumed_at(before, dark), abs=1e-6), run.label


def test_two_slacks_are_dispatched_as_in_rundcopp_and_hold_their_angles_as_in_rundcpp(study):
    net = pair(parallel=2)
    priced(net, "ext_grid", pp.create_ext_grid(net, far := bus(net, 20), min_p_mw=0, max_p_mw=50), 20)
    line(net, 1, far, km=12, max_i_ka=9)
    net.line.loc[0, "max_loading_percent"] = 50
    result = study(net, f"formulation: dc\n{SECURE}".replace("every: branch", "branches: [{id: line 0}]"))
    base, secure, lost = result.runs
    assert base.cost == approx(30 * 10 + 10 * 20) and "the angle of bus 2 is free" in result.warnings[0]
    net.gen["p_mw"] = cell(secure.generators, "p_mw", id="gen 0")
    net.ext_grid["va_degree"] = [cell(secure.buses, "va_deg", bus=each) for each in net.ext_grid.bus]
    pp.rundcpp(theirs := without(net, lost.label), numba=False)
    assert column(lost.branches, "p_from_mw") == approx(theirs.res_line.p_from_mw.tolist(), abs=1e-5)
    assert theirs.res_line.p_from_mw[0] == approx(15) and secure.generators[0]["p_mw"] > 16


def pair(**keys):
    """A cheap grid, and a dear unit at a load of 40 MW. One circuit between them carries 30 MVA."""
    net = empty_net()
    near, far = bus(net, 20), bus(net, 20)
    priced(net, "ext_grid", pp.create_ext_grid(net, near), 10)
    priced(net, "gen", pp.create_gen(net, far, 0, min_p_mw=0, max_p_mw=50, controllable=True), 50)
    pp.create_load(net, far, 40)
    line(net, near, far, max_i_ka=30 / 20 / 3**0.5, **keys)
    return net


def test_two_parallel_circuits_are_two_lines(study):
    bundle, lines = pair(parallel=2), pair()
    line(lines, 0, 1, max_i_ka=lines.line.max_i_ka[0])
    assert study(bundle, f"formulation: dc\n{SECURE}").run("secure").cost == approx(30 * 10 + 10 * 50)
    for keys in (SECURE, SCREEN, SCREEN.replace("screen", "redispatch")):
        assert study(bundle, keys).runs[-1].cost == approx(study(lines, keys).runs[-1].cost, rel=1e-7)


@pytest.mark.parametrize(("circuit", "cost", "lost"), [("", 800, 0), (", circuit: all", 0, 40)])
def test_a_standing_outage_of_one_circuit_or_of_all(study, circuit, cost, lost):
    keys = f"formulation: dc\nscenario: economic\noutages: {{branches: [{{id: line 0{circuit}}}]}}"
    (run,) = study(pair(parallel=2), keys).runs
    assert (run.cost, run.details["lost_load_mw"]) == approx((cost, lost))
    listed = keys.replace("economic\n", "\n  kind: contingency\n  ")
    assert study(pair(parallel=2), listed).runs[-1].cost == approx(cost)


@pytest.mark.parametrize(
    ("name", "normal", "after", "imported"),
    [
        ("max_loading_percent_nminus1", 100, 120, 36),
        ("max_loading_nminus1_percent", 100, 50, 15),
        ("max_loading_percent_nminus1", np.nan, 110, 33),
    ],
)
def test_the_n_minus_1_rating_holds_after_an_outage(study, name, normal, after, imported):
    net = pair(parallel=2, max_loading_percent=normal)
    net.line[name] = after
    for keys in (SECURE, SCREEN.replace("screen", "redispatch")):
        assert study(net, f"formulation: dc\n{keys}").runs[-1].cost == approx(imported * 10 + (40 - imported) * 50)
    screened = study(net, f"formulation: dc\n{SCREEN}").runs[-1]
    assert column(screened.branches, "loading_percent") == approx([100 * 40 / imported])


def test_the_n_minus_1_voltage_band_holds_after_an_outage(study):
    net = pair(parallel=2, km=6)
    net.gen["in_service"], net.line["max_i_ka"] = False, 9
    dropped = flowed(without(net, "line 0")).res_bus.vm_pu[1]
    net.bus["min_vm_pu"] = dropped + 0.01
    assert "needs a voltage of" in study(net, SCREEN).runs[-1].message
    net.bus["min_vm_nminus1_pu"] = dropped - 0.01
    assert study(net, SCREEN).runs[-1].status == "feasible"
    assert study(net, SCREEN.replace("screen", "screen, ratings: normal")).runs[-1].status == "infeasible"


def test_an_island_with_no_slack_is_dead_unless_the_study_says_otherwise(study):
    net = pair()
    pp.create_switch(net, 0, 0, "l", closed=False)
    result = study(net)
    assert (result.runs[0].cost, result.runs[0].details["lost_load_mw"]) == approx((0, 40), abs=1e-2)
    assert "No slack reaches bus 1: left out, with 40 MW of load not served" in result.warnings[0]
    alive = study(net, "scenario: economic\nconventions: {live_islands: generation}").runs[0]
    net.gen["slack"] = True
    assert alive.cost == approx(2000, rel=1e-5) == study(net).runs[0].cost


def test_when_the_last_slack_is_lost_a_gen_takes_over_and_an_sgen_does_not(study):
    net, keys = pair(), "scenario: {kind: contingency, outages: {generators: [{id: ext_grid 0}]}}"
    run = study(net, keys).runs[-1]
    assert run.cost == approx(2000, rel=1e-5) and "No slack is left" in run.message
    fixed = deepcopy(net)
    fixed.gen["controllable"], fixed.gen["p_mw"] = False, 30
    priced(fixed, "sgen", pp.create_sgen(fixed, 1, 0, controllable=True, min_p_mw=0, max_p_mw=4), 1)
    run = study(fixed, keys.replace("contingency", "contingency, mode: screen")).runs[-1]
    assert cell(run.generators, "p_mw", id="sgen 0") == approx(4)
    pp.toolbox.replace_gen_by_sgen(net)
    run = study(net, keys).runs[-1]
    assert (run.status, run.details["lost_load_mw"]) == ("infeasible", approx(40))


def test_what_a_study_adds_is_no_slack_and_a_flexible_load_is_lost_too(study):
    net = pair()
    pp.create_switch(net, 0, 0, "l", closed=False)
    pp.create_load(net, 1, 3, controllable=True, min_p_mw=2, max_p_mw=3)
    added = "generators: [{bus: 1, new: true, cost: {linear: 1}}]\nexchanges: [{bus: 1, import_mw: [0, 99], price: 1}]"
    result = study(net, f"scenario: economic\n{added}")
    assert result.runs[0].details["lost_load_mw"] == approx(42) and "at least 42 MW" in result.warnings[0]


def test_a_limit_in_the_study_leaves_the_nets_other_n_minus_1_limits(study):
    net = pair(parallel=2, km=6)
    net.line["max_loading_percent_nminus1"], net.bus["min_vm_nminus1_pu"], net.gen["in_service"] = 110, 0.99, False
    limits = "limits: {voltage_pu: [0.8, 1.05], branches: [{id: line 0, max_mw: 500}]}"
    run = study(net, f"{SCREEN}\n{limits}").runs[-1]
    assert sorted(column(run.obstacles, "limit")) == ["current limit", "voltage limit"]
    assert cell(run.buses, "vm_max_pu", bus=1) == 1.05


def test_a_secure_dispatch_does_not_count_on_an_sgen_to_hold_its_voltage(study):
    net = pair(parallel=2, km=4)
    net.gen["in_service"], net.line["max_i_ka"], net.bus["min_vm_pu"] = False, 9, 0.99
    ranges = {"min_p_mw": 0, "max_p_mw": 40, "min_q_mvar": 0, "max_q_mvar": 30}
    pp.create_poly_cost(net, pp.create_sgen(net, 1, 0, controllable=True, **ranges), "sgen", 90, cq1_eur_per_mvar=5)
    secure = study(net, SECURE).run("secure")
    assert flowed(without(dispatched(net, secure), "line 0")).res_bus.vm_pu[1] == approx(0.99, abs=1e-6)


def test_a_unit_at_a_pq_bus_of_matpower_holds_no_voltage(write):
    def reactive(kind):
        write(
            f"mpc.baseMVA = 100; mpc.bus = [1 3 0 0 0 0 1 1 0 0 1 1 1; 2 {kind} 90 20 0 0 1 1 0 0 1 1.1 0.9];\n"
            "mpc.gen = [1 0 0 99 -99 1 100 1 300 0; 2 0 0 99 -99 1 100 1 0 0];\n"
            "mpc.branch = [1 2 0.02 0.1 0 0 0 0 0 0 1; 1 2 0.02 0.1 0 0 0 0 0 0 1];\n"
            "mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 0 0];",
            "case.m",
        )
        base, after, _ = run_study(write(f"case: case.m\n{SCREEN}")).runs
        return [
            cell(getattr(after, table), name, bus=2) - cell(getattr(base, table), name, bus=2)
            for table, name in (("generators", "q_mvar"), ("buses", "vm_pu"))
        ]

    (pq_output, pq_voltage), (pv_output, pv_voltage) = reactive(1), reactive(2)
    assert (pq_output, pv_voltage) == approx((0, 0), abs=1e-6) and pq_voltage < -0.005 and pv_output > 5


@pytest.mark.parametrize("loading", ["current", "power"])
def test_a_transformer_is_loaded_as_runpp_measures_it(study, loading):
    net = empty_net()
    high, low = bus(net, 110), bus(net, 20)
    priced(net, "ext_grid", pp.create_ext_grid(net, high), 10)
    ranges = {"min_p_mw": 0, "max_p_mw": 99, "min_q_mvar": 0, "max_q_mvar": 0}
    priced(net, "load", pp.create_load(net, low, 0, controllable=True, **ranges), -99)
    trafo(net, high, low, vn_hv_kv=115, vn_lv_kv=21, max_loading_percent=80)
    pp.set_user_pf_options(net, trafo_loading=loading, trafo_model="pi")
    theirs = dispatched(net, run := study(net).runs[0])
    assert theirs.res_trafo.loading_percent[0] == approx(80, abs=1e-4)
    assert cell(run.buses, "vm_pu", bus=low) == approx(theirs.res_bus.vm_pu[low], abs=1e-8)
    (as_mva,) = study(net, "scenario: economic\nlimits: {ratings: mva}").runs
    assert np.hypot(as_mva.branches[0]["p_from_mw"], as_mva.branches[0]["q_from_mvar"]) == approx(32)


@pytest.mark.parametrize("name", ["trafo3w 0", "trafo3w 0 mv"])
def test_a_three_winding_transformer_trips_whole_however_it_is_named(study, name):
    net = empty_net()
    buses = [bus(net, kv) for kv in (110, 20, 10)]
    priced(net, "ext_grid", pp.create_ext_grid(net, buses[0]), 10)
    pp.create_loads(net, buses, [1, 2, 4])
    trafo3w(net, *buses)
    run = study(net, f"scenario: {{kind: contingency, outages: {{branches: [{{id: {name}}}]}}}}").runs[-1]
    assert (run.details["outage"], run.details["lost_load_mw"], run.cost) == ("branch trafo3w 0", approx(6), approx(10))


def test_motors_wards_and_asymmetric_loads_are_scaled(study):
    net = random_net(2)
    result = study(net, "scenario: economic\ndemand: {scale: 1.3}")
    net.load.loc[~net.load.controllable.astype(bool), "scaling"] *= 1.3
    for kind, columns in (("motor", "scaling"), ("asymmetric_load", "scaling"), ("ward", None), ("xward", None)):
        net[kind][columns or ["ps_mw", "qs_mvar"]] *= 1.3
    assert_same_state(result.runs[0], dispatched(net, result.runs[0]))
    assert any("does not scale the constant-impedance part" in warning for warning in result.warnings)


def test_scaling_fixes_the_output_of_a_gen_and_leaves_its_range(study):
    net = pair(parallel=2)
    net.gen["p_mw"], net.gen["scaling"], net.poly_cost["cp1_eur_per_mw"] = 20, 0.5, [10, 1]
    assert cell(study(net).runs[0].generators, "p_mw", id="gen 0") == approx(50)
    net.gen["controllable"] = False
    assert cell(study(net).runs[0].generators, "p_mw", id="gen 0") == approx(flowed(net).res_gen.p_mw[0]) == 10


def test_a_net_with_no_costs_is_told_how_to_add_them(study):
    net = pair()
    net.poly_cost.drop(net.poly_cost.index, inplace=True)
    with pytest.raises(InputError, match="create_poly_cost") as caught:
        study(net)
    advice = str(caught.value).split("'")[1]
    assert study(net, f"scenario: economic\n{advice}").ok


@pytest.mark.parametrize(
    ("curve", "suffix"),
    [
        (Characteristic, "json"),
        (SplineCharacteristic, "xlsx"),
        (lambda *points: SplineCharacteristic(*points, interpolator_kind="Pchip"), "json"),
        (lambda *points: SplineCharacteristic(*points, kind="linear"), "json"),
    ],
)
def test_an_impedance_that_depends_on_the_tap_as_pandapower_2_saved_it(write, tmp_path, curve, suffix):
    net = empty_net()
    high, low = bus(net, 110), bus(net, 20)
    priced(net, "ext_grid", pp.create_ext_grid(net, high), 10)
    pp.create_load(net, low, 30, 5)
    trafo(net, high, low, tap_side="hv", tap_neutral=0, tap_pos=-2, tap_step_percent=1, tap_changer_type="Ratio")
    net.trafo = net.trafo.drop(columns=["tap_dependency_table", "id_characteristic_table"], errors="ignore")
    net.trafo["tap_dependent_impedance"] = True
    net.trafo["vk_percent_characteristic"] = curve(net, [-5, 0, 5], [18, 12, 11]).index
    (pp.to_json if suffix == "json" else pp.to_excel)(net, str(tmp_path / f"net.{suffix}"))
    (run,) = run_study(write(f"case: net.{suffix}\nscenario: economic")).runs
    assert_same_state(run, flowed(net))
    net.trafo["tap_dependent_impedance"] = False
    assert abs(flowed(net).res_bus.vm_pu[low] - cell(run.buses, "vm_pu", bus=low)) > 1e-3


def test_a_tap_dependent_impedance_with_no_curve_is_refused_by_name(refusal, write):
    net = random_net(0)
    net.trafo["tap_dependent_impedance"], net.trafo["vk_percent_characteristic"] = True, 7
    write(pp.to_json(net), "net.json")
    assert "trafo 0: its tap_dependent_impedance needs characteristic 7" in refusal("case: net.json\nscenario: losses")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda net: net.line.pop("max_loading_percent"), "No branch has a limit"),
        (lambda net: line(net, 0, 1, max_loading_percent=np.nan), "not limited, so they may be overloaded: line 1"),
        (lambda net: net.poly_cost.drop(1, inplace=True), "No cost is given for unit gen 0"),
        (lambda net: priced(net, "sgen", pp.create_sgen(net, 1, 1), 5), "their costs do not count: sgen 0"),
        (lambda net: pp.set_user_pf_options(net, distributed_slack=True), "distributed_slack is not followed"),
        (lambda net: pp.create_load(net, pp.create_bus(net, 20, in_service=False), 3), "not served: bus 2"),
        (lambda net: pp.create_impedance(net, 0, 1, 0, 0.1, 1), "may be overloaded: impedance 0"),
        (lambda net: net.ext_grid.drop(0, inplace=True), "no ext_grid or slack gen"),
    ],
)
def test_what_is_left_out_of_a_net_is_a_warning(study, change, said):
    net = pair()
    change(net)
    (warning,) = study(net).warnings
    assert said in warning


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_file_keeps_the_nets_options_and_n_minus_1_limits(write, tmp_path, suffix):
    net = random_net(1)
    net.line["max_loading_percent_nminus1"] = 120
    pp.set_user_pf_options(net, trafo_loading="power", distributed_slack=True)
    (pp.to_json if suffix == "json" else pp.to_excel)(net, str(tmp_path / f"net.{suffix}"))
    read, given = load_study(write(f"case: net.{suffix}\nscenario: losses")).network, convert(net)
    assert set(given.warnings) <= set(read.warnings)
    for ours, theirs in zip(read.branches, given.branches, strict=True):
        assert (ours.circuits, ours.max_apparent) == approx((theirs.circuits, theirs.max_apparent))
        assert (ours.emergency or ours.ratings).tightest == approx((theirs.emergency or theirs.ratings).tightest)


def test_a_cost_of_zero_is_a_cost(study):
    net = pair()
    net.poly_cost.loc[1, "cp1_eur_per_mw"] = 0
    assert study(net).warnings == []
