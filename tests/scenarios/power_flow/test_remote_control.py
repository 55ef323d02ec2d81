"""Units and converters that hold remote buses, against hand calculations and a power flow that is written out here."""

import random
from math import sqrt

import numpy as np
import pandapower as pp
import pytest
from conftest import cell, column
from pytest import approx
from raw_files import line, machine, raw
from scipy.optimize import root

from opfstudy import load_study, run_study
from opfstudy.grid.powerflow import PowerFlow

LIMITED = "scenario: {kind: power-flow, reactive_limits: true}"
SCREEN = "scenario: {kind: contingency, mode: screen, dispatch: case}"
SECOND_UNIT = machine(2, vs=1.03, regulates=3)


@pytest.fixture
def result(tmp_path, write):
    def result(text, keys="scenario: power-flow"):
        (tmp_path / "case.raw").write_text(text)
        return run_study(write(f"case: case.raw\n{keys}"))

    return result


def buses(*kinds):
    return [f"{n},'B{n}',110,{kind},1,1,1,1.0,0.0,1.2,0.8" for n, kind in enumerate(kinds, start=1)]


def star(*units, branches=(), **sections):
    """Buses 1, 2 and 4 feed 40 Mvar at bus 3. No active power flows, so all angles are zero."""
    lines = [line(1, 3, r=0), line(2, 3, r=0, x=0.05), line(4, 3, r=0, x=0.08), *branches]
    load = ["3,'1',1,1,1,0,40"]
    return raw(bus=buses(3, 2, 1, 2), load=load, gen=[machine(1), *units], branch=lines, **sections)


def voltages(run):
    return column(run.buses, "vm_pu")


def says(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


BEHIND = 1.03 + 0.05 * (0.4 / 1.03 + 0.3)  # bus 2, which gives the load's current and what flows to bus 1


def test_a_unit_holds_a_remote_bus(result):
    assert voltages(result(star(SECOND_UNIT)).runs[0])[1:3] == approx([BEHIND, 1.03])


@pytest.mark.parametrize(
    ("unit", "set_point", "bus"),
    [
        (machine(2), "{vm_pu: 1.03, regulated_bus: B3}", 3),
        (machine(2, vs=1.03), "{regulated_bus: 3}", 3),
        (machine(2, regulates=3), "{vm_pu: 1.03}", 2),
    ],
)
def test_a_row_states_the_target(result, unit, set_point, bus):
    run = result(star(unit), f"generators: [{{bus: 2, set_point: {set_point}}}]\nscenario: power-flow").runs[0]
    assert cell(run.buses, "vm_pu", bus=bus) == approx(1.03)


def test_the_slack_holds_a_remote_bus(result):
    run = result(star(), "generators: [{bus: 1, set_point: {regulated_bus: 3}}]\nscenario: power-flow").runs[0]
    assert voltages(run) == approx([1.04, 1, 1, 1])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("set_point: {regulated_bus: 9}", "there is no bus 9"),
        ("set_point: {regulated_bus: 3, q_mvar: 5}", "either its reactive output or its voltage"),
        ("set_point: {regulated_bus: 3}, vm_pu: 1.0", "has its own bus fixed"),
    ],
)
def test_a_target_that_is_refused(tmp_path, refusal, keys, words):
    (tmp_path / "case.raw").write_text(star(machine(2)))
    assert words in refusal(f"case: case.raw\ngenerators: [{{bus: 2, {keys}}}]\nscenario: power-flow")


def test_two_buses_share_by_their_percentages(result):
    units = machine(2, vs=1.03, regulates=3, share=75), machine(4, vs=1.03, regulates=3, share=25)
    run = result(star(*units)).runs[0]
    _, first, second = column(run.generators, "q_mvar")
    assert (voltages(run)[2], first / second) == approx((1.03, 3))


def test_a_small_unit_stays_at_its_limit_with_a_warning(result):
    """With 1 Mvar, it cannot lift bus 3 by 0.07 pu."""
    found = result(star(machine(2, vs=1.03, regulates=3, q_range=(-1, 1))))
    _, own, held, _ = voltages(found.runs[0])
    assert (own * (own - held) / 0.05, held * ((1 - held) / 0.1 + (own - held) / 0.05)) == approx((0.01, 0.4))
    assert says(found, "cannot hold their regulated bus", "G2-1")


def test_a_target_behind_a_held_bus_is_given_up(result):
    found = result(star(machine(2, vs=1.03, regulates=4), machine(4, vs=1.01, regulates=3)))
    assert voltages(found.runs[0])[1:3] == approx([1.03, 1.01]) and says(found, "hold their own bus instead", "G2-1")


def test_units_at_one_bus_with_two_targets(result):
    found = result(star(machine(2, vs=0.95), machine(2, "2", vs=1.03, regulates=3)))
    assert voltages(found.runs[0])[1:3] == approx([BEHIND, 1.03]) and says(found, "follow the last unit", "G2-1")


def converters(remote, most=100):
    return ["'V',1,0", "1,1,2,200,1.0", f"2,2,1,0,1.03,0,0,0,200,2000,1,{most},-100,{remote},100"]


@pytest.mark.parametrize(("remote", "own"), [(0, 1.03), (3, BEHIND)])
def test_a_converter_holds_its_own_or_a_remote_bus(result, remote, own):
    run = result(star(vsc=converters(remote))).runs[0]
    assert (run.status, voltages(run)[1]) == ("feasible", approx(own))


def test_a_converter_beyond_its_range_is_reported_or_limited(result):
    text = star(vsc=converters(0, most=10))
    assert "DC line V" in result(text).runs[0].message
    _, own, far, _ = voltages(result(text, LIMITED).runs[0])
    assert own * (own - far) / 0.05 == approx(0.1)


def test_a_converter_that_is_renumbered_keeps_its_target(result):
    for text in (star(vsc=converters(3)), star(SECOND_UNIT)):
        run = result(text, "number_from: 11\nscenario: power-flow").runs[0]
        assert cell(run.buses, "vm_pu", bus=13) == approx(1.03)


def test_the_converters_of_a_pandapower_net_hold_their_voltages(tmp_path, write):
    net = pp.create_empty_network()
    pp.create_buses(net, 3, 110)
    pp.create_ext_grid(net, 0)
    pp.create_lines_from_parameters(net, [0, 0], [1, 2], 30, 0.1, 0.4, 0, 1)
    pp.create_load(net, 2, 40, 10)
    pp.create_dcline(net, 1, 2, 20, 1, 0.1, 1.01, 0.98)
    pp.to_json(net, tmp_path / "net.json")
    pp.runpp(net, numba=False)
    run = run_study(write("case: net.json\nscenario: power-flow")).runs[0]
    assert column(run.buses, "va_deg") + voltages(run) == approx([*net.res_bus.va_degree, 1, 1.01, 0.98], abs=1e-6)


def test_an_outage_that_cuts_a_unit_off_from_its_target(result):
    runs = {run.label: run for run in result(star(SECOND_UNIT, branches=[line(1, 2, r=0)]), SCREEN).runs}
    (cut,) = (run for label, run in runs.items() if "2-3" in label)
    assert "hold their own bus instead" in cut.message
    assert voltages(cut)[1:3] == approx([1.03, (1 + sqrt(1 - 4 * 0.04)) / 2])


@pytest.mark.parametrize("mode", ["screen", "secure"])
def test_a_flow_from_an_optimum_warns_of_its_targets(tmp_path, write, mode):
    (tmp_path / "case.raw").write_text(star(SECOND_UNIT, vsc=converters(3)))
    network = load_study(
        write(f"case: case.raw\nscenario: {{kind: contingency, mode: {mode}, objective: losses}}")
    ).network
    assert says(network, "hold their own bus", "G2-1") and says(network, "keep their reactive power", "DC line V")


class Seeded:
    """A ring of six buses with a chord. Five plants stand behind reactances, and hold two of its buses."""

    def __init__(self, seed):
        rng = random.Random(seed)
        ring = [*((n, n % 6 + 1) for n in range(1, 7)), (2, 5)]
        self.lines = [(*pair, rng.uniform(0.005, 0.02), rng.uniform(0.04, 0.1)) for pair in ring]
        self.loads = {n: complex(rng.uniform(10, 40), rng.uniform(-5, 25)) for n in range(2, 7)}
        self.set_voltages = {3: rng.uniform(0.98, 1.03), 5: rng.uniform(0.98, 1.03)}
        self.units = {}
        for bus, target in zip(range(7, 12), (3, 3, 3, 5, 5), strict=True):
            self.lines.append((bus, target, 0.002, rng.uniform(0.05, 0.15)))
            limits = (-rng.uniform(3, 60), rng.uniform(3, 80))
            self.units[bus] = (target, rng.uniform(5, 25), limits, rng.uniform(10, 100))

    def text(self):
        plants = [
            machine(bus, p=p, q_range=limits, vs=self.set_voltages[target], regulates=target, share=share)
            for bus, (target, p, limits, share) in self.units.items()
        ]
        return raw(
            bus=buses(3, *[1] * 5, *[2] * 5),
            load=[f"{n},'1',1,1,1,{load.real},{load.imag}" for n, load in self.loads.items()],
            gen=[machine(1), *plants],
            branch=[line(one, other, r=r, x=x) for one, other, r, x in self.lines],
        )

    def flow(self, q, scale, lost_line):
        """The voltages, with every plant at a fixed reactive output."""
        ybus, power = np.zeros((12, 12), dtype=complex), np.zeros(12, dtype=complex)
        for one, other, r, x in self.lines:
            if (one, other) != lost_line:
                ybus[np.ix_([one, other], [one, other])] += np.array([[1, -1], [-1, 1]]) / complex(r, x)
        power[list(self.loads)] = [-scale * load / 100 for load in self.loads.values()]
        power[list(q)] = [complex(self.units[bus][1], mvar) / 100 for bus, mvar in q.items()]

        def mismatch(x):
            v = np.append([1, 1], x.view(complex))
            return (v * (ybus @ v).conj() - power)[2:].view(float)

        return abs(np.append([1, 1], root(mismatch, np.ones(10, dtype=complex).view(float), tol=1e-12).x.view(complex)))

    def check(self, run, scale=1.0, lost_line=None, period=1):
        """The outputs give the voltages, and each is its share of one level, cut to its limits."""
        given = zip(
            column(run.generators, "bus", period=period), column(run.generators, "q_mvar", period=period), strict=True
        )
        q = {bus: mvar for bus, mvar in given if bus != 1}
        vm = self.flow(q, scale, lost_line)
        assert column(run.buses, "vm_pu", period=period) == approx(
            vm[column(run.buses, "bus", period=period)], abs=1e-7
        )
        for target, set_voltage in self.set_voltages.items():
            group = {bus: self.units[bus][2:] for bus in q if self.units[bus][0] == target}
            levels = [
                q[bus] / share for bus, ((low, high), share) in group.items() if low + 1e-5 < q[bus] < high - 1e-5
            ]
            if levels:
                assert vm[target] == approx(set_voltage, abs=1e-7)
            level = levels[0] if levels else (set_voltage - vm[target]) * 1e12
            for bus, (limits, share) in group.items():
                assert q[bus] == approx(np.clip(share * level, *limits), abs=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_seeded_plants_share_within_their_limits(result, seed):
    case = Seeded(seed)
    case.check(result(case.text()).runs[0])


@pytest.mark.parametrize("seed", range(6))
def test_seeded_plants_over_periods(result, seed):
    case, scales = Seeded(seed), [1, 0.2, 0.5, 1.6, 0.9, 1.1, 2, 0.7, 1.3]
    run = result(case.text(), f"demand: {{profile: {scales}}}\nscenario: power-flow").runs[0]
    for period, scale in enumerate(scales, start=1):
        case.check(run, scale, period=period)


@pytest.mark.parametrize("seed", range(6))
def test_seeded_plants_after_each_outage(result, seed):
    case = Seeded(seed)
    runs = result(case.text(), SCREEN).runs[1:]
    for run, (one, other, *_) in zip(runs, case.lines[:7], strict=False):
        case.check(run, lost_line=(one, other))
    for run in runs[-5:]:
        case.check(run)


def test_outages_that_switch_nothing_share_one_factorisation(result, monkeypatch):
    case, solved, by_newton = Seeded(0), [], PowerFlow._by_newton
    case.units = {bus: (target, p, (-300, 300), share) for bus, (target, p, _, share) in case.units.items()}
    monkeypatch.setattr(PowerFlow, "_by_newton", lambda *arguments: solved.append(by_newton(*arguments)))
    keys = SCREEN.replace("}", ", outages: {branches: [{between: [2, 3]}, {between: [4, 5]}]}}")
    for run, lost in zip(result(case.text(), keys).runs[1:], [(2, 3), (4, 5)], strict=True):
        case.check(run, lost_line=lost)
    assert len(solved) == 1
