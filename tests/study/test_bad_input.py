"""Each fault gives one message with the file, the place and the cause."""

import pytest
from conftest import DATA
from pytest import approx

from opfstudy import load_study

HEAD = "case: DATA/plain.m\nscenario: economic\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("genrators: []", "genrators: unknown key; did you mean 'generators'?"),
        (
            "generators: [{bus: 1, cost: {liner: 3}}]",
            "generators[1].cost.liner: unknown key; did you mean 'linear'?",
        ),
        ("demand: {scale: high}", "demand.scale: should be a number, not 'high'"),
        ("demand: {scale: true}", "demand.scale: should be a number, not true"),
        ("demand: {scale: .nan}", "demand.scale: should be a number"),
        ("demand: {scale: .inf}", "demand.scale: should be a finite number"),
        ("demand: {scale: -1}", "demand.scale: should be greater than or equal to 0"),
        ("demand: 1.1", "demand: should hold keys"),
        ("demand:", "demand: has no value"),
        ("scenario: losses", "scenario: is written twice; the first stands on line 2"),
        ("generators: {bus: 1}", "generators: should be a list, not a mapping"),
        ("generators: [5]", "generators[1]: should hold keys"),
        ("generators: [{bus: 9}]", "generators[1].bus: there is no bus 9"),
        ("generators: [{bus: 3}]", "generators[1].bus: bus 3 has no unit in service"),
        ("generators: [{id: 7}]", "generators[1].id: there is no unit 7 in service"),
        ("generators: [{id: 1, bus: 2}]", "generators[1].bus: unit 1 is not at bus 2"),
        ("generators: [{p_mw: [0, 1]}]", "generators[1]: needs 'id' or 'bus'"),
        (
            "generators: [{bus: 1, p_mw: [80, 20]}]",
            "generators[1].p_mw: the minimum 80 is above the maximum 20",
        ),
        (
            "generators: [{bus: 1, p_mw: {max: 5}}]",
            "generators[1].p_mw: the minimum 10 is above the maximum 5",
        ),
        ("generators: [{bus: 1, p_mw: [1, 2, 3]}]", "generators[1].p_mw: should be two numbers"),
        ("generators: [{bus: 1, p_mw: [1, x]}]", "generators[1].p_mw: should be a number, not 'x'"),
        ("generators: [{bus: 1, p_mw: 5}, {id: 1, p_mw: 6}]", "generators[2].p_mw: is already set"),
        (
            "generators: [{bus: 1, cost: {points: [[5, 1], [5, 2]]}}]",
            "generators[1].cost.points: a piecewise",
        ),
        (
            "generators: [{bus: 1, emissions: {cost: {linear: 1}}}]",
            "generators[1].emissions.cost: 'cost' is taken",
        ),
        (
            "generators: [{bus: 1, emissions: {nox: {exp_scale: 1, exp_rate: 8}}}]",
            "generators[1].emissions.nox.exp_rate: gives",
        ),
        ("generators: [{bus: 1, emissions: {nox: {}, NOx: {}}}]", "generators: the pollutants 'nox' and 'NOx' differ"),
        ("generators: units.csv", "generators: there is no file"),
        ("limits: {voltage_pu: [95, 105]}", "limits.voltage_pu: a voltage limit is in per unit"),
        (
            "limits: {branches: [{between: [1, 4], max_mw: 5}]}",
            "limits.branches[1].between: no branch in service",
        ),
        ("limits: {branches: [{between: [1, 2]}]}", "limits.branches[1]: sets no limit"),
        (
            "limits: {branches: [{between: [1, 2], max_mw: 0}]}",
            "limits.branches[1].max_mw: should be greater than 0",
        ),
        (
            "controls: {taps: [{between: [3, 1], ratio: [0.9, 1.1]}]}",
            "controls.taps[1].between: this branch has its",
        ),
        ("controls: {shunts: [{bus: 3}]}", "controls.shunts[1]: needs the key 'mvar'"),
        ("solver: ipotp", "solver: 'ipotp' is not a solver; did you mean 'ipopt'?"),
        ("solver: pyomo:nonesuch", "solver: Pyomo finds no solver 'nonesuch'"),
        (
            "solver: {options: {max_itr: 5}}",
            "solver.options: Ipopt refuses 'max_itr: 5': there is no such option",
        ),
        (
            "solver: {options: {mu_strategy: fast}}",
            "solver.options: Ipopt refuses 'mu_strategy: fast': it takes",
        ),
        ("solver: {options: {linear_solver: ma57}}", "solver.options: Ipopt refuses 'linear_solver: ma57'"),
        (
            "expect: [{quantity: cots, value: 1}]",
            "expect[1].quantity: 'cots' is not a result; did you mean 'cost'?",
        ),
        ("expect: [{quantity: cost}]", "expect[1]: needs either 'value'"),
        ("expect: [{quantity: vm_pu, value: 1}]", "expect[1]: needs the key 'bus'"),
        ("expect: [{quantity: losses_mw, bus: 1, value: 1}]", "expect[1].bus: does not apply"),
        ("expect: [{quantity: cost, run: best, value: 1}]", "expect[1].run: no run is labelled 'best'"),
        ("demand: {scale: 1", "not valid YAML"),
        ("demand: !!python/object/apply:os.getcwd []", "demand: YAML tags are not supported"),
    ],
)
def test_a_bad_third_line(refusal, capfd, line, message):
    assert f"study.yaml, line 3: {message}" in refusal(HEAD + line)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "study.yaml: should hold keys"),
        ("case: ieee14", "study.yaml: needs the key 'scenario'"),
        ("case: ieee31\nscenario: economic", "line 1: case: 'ieee31' is not a built-in case"),
        ("case: gone.m\nscenario: economic", "line 1: case: there is no file"),
        ("case: pglib:case14\nscenario: economic", "line 1: case: PGLib has no case 'case14'"),
        ("case: pandapower:case40\nscenario: economic", "line 1: case: pandapower.networks has no 'case40'"),
        (
            "case: ieee14\nscenario: economy",
            "line 2: scenario: 'economy' is not known; did you mean 'economic'?",
        ),
        ("case: ieee14\nscenario: emission", "line 2: scenario: the case has no emission data"),
        ("case: pourakbari2015/ieee30\nscenario: {kind: emission, pollutant: co2}", "no unit emits 'co2'"),
        ("case: DATA/shared_bus.m\nscenario: economic\ngenerators: [{bus: 1}]", "has several units"),
        ("case: ieee118\nscenario: economic\nbranches: [{between: [42, 49], r_pu: 1}]", "matches parallel"),
        ("case: study.yaml\nscenario: economic", "in a circle: study.yaml -> study.yaml"),
        ("case: &a [*a]", "unfolds to more than"),
    ],
)
def test_a_bad_study(refusal, text, message):
    assert message in refusal(text)


def test_a_fault_in_a_csv_names_that_file_and_line(refusal, write):
    write("bus,p_mw.max\n1,100\n\n2,lots\n", "units.csv")
    assert "units.csv, line 4: p_mw.max: should be a number, not 'lots'" in refusal(HEAD + "generators: units.csv")
    write("bus,p_mw.max\n1,100,5\n", "units.csv")
    assert "units.csv, line 2: a value stands in a column" in refusal(HEAD + "generators: units.csv")


def test_paths_are_relative_to_the_file_that_names_them(write):
    write("between,max_mw\n2-1,4e1\n", "data/limits.csv")
    write("case: DATA/plain.m\ndemand: {scale: 5e-1}\nlimits: {branches: limits.csv}", "data/mine.yaml")
    network = load_study(write("case: data/mine.yaml\nscenario: economic\ndemand: {scale_p: 3}")).network
    assert network.branches[0].max_active == approx(0.4)
    assert network.buses[1].load == approx(0.35 * 1.5 + 0.12j * 0.5)


def test_anchors_and_merges_work(write):
    rows = "generators: [&a {bus: 1, p_mw: [0, 70]}, {<<: *a, bus: 2}]"
    assert load_study(write(HEAD + rows)).network.limits["p"][1] == approx([0.7, 0.7, 0.8])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t3\t4\t0.03", "\t3\t9\t0.03", "line 20: mpc.branch: row 4: bus 9 does not exist"),
        ("180\t10", "8\t10", "line 12: mpc.gen: row 1: Pmin 10 is above Pmax 8"),
        ("\t35\t12", "\t35", "line 7: mpc.bus: 12 columns, where the first row has 13"),
        ("\t35\t12", "\tNaN\t12", "line 7: mpc.bus: row 2: holds NaN"),
        ("0.005\t0.11", "0\t0", "line 19: mpc.branch: row 3: the impedance is zero"),
        ("mpc.gen =", "mpc.units =", "has no mpc.gen"),
        ("mpc.gencost", "system('ls');\nmpc.gencost", "line 22: 'system('ls')' cannot be read"),
    ],
)
def test_a_bad_matpower_file(refusal, write, old, new, message):
    write((DATA / "plain.m").read_text().replace(old, new), "bad.m")
    assert message in refusal("case: bad.m\nscenario: economic")


def test_a_cell_may_hold_a_list_and_a_comment_anything(write):
    write('# units, "draft\nbus,p_mw,cost.points\n1,"[5, 70]","[[0, 0], [100, 900]]"', "units.csv")
    unit = load_study(write(HEAD + "generators: units.csv")).network.generators[0]
    assert (unit.p, unit.cost.points) == (approx((0.05, 0.7)), ((0, 0), (1, 900)))


def test_a_later_file_ends_a_control_and_keeps_what_it_leaves_out(write):
    write(
        """
        case: ieee14
        controls: {taps: [{between: [4, 7], ratio: [0.9, 1.1], step: 0.1}], shunts: [{bus: 9, mvar: [0, 30], step: 5}]}
        generators: [{bus: 2, capability: {s_mva: 60, xs_pu: 0.5}}]
        """,
        "base.yaml",
    )
    changes = "branches: [{between: [4, 7], ratio: 0.95}]\nbuses: [{bus: 9, shunt_mvar: 5}]\n"
    study = f"case: base.yaml\nscenario: economic\n{changes}generators: [{{bus: 2, capability: {{s_mva: 70}}}}]"
    network = load_study(write(study)).network
    assert not any(branch.ratio_range for branch in network.branches) and network.buses[8].susceptance is None
    (curves,) = network.features
    curve = curves.at(network)[1].curve
    assert (curve.rating, curve.reactance) == (0.7, 0.5)
