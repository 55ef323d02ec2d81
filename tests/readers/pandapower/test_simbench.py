"""A net in SimBench's form, with profiles. `make compare` runs SimBench's own grids, which take long to load."""

import pandapower as pp
import pandas as pd
import pytest
from conftest import column
from pytest import approx
from random_nets import empty_net
from simbench_days import differences_from_runpp

from opfstudy import run_study

CLOCKS = ["01:00", "02:00", "02:00", "03:00", "04:00"]  # the hour that autumn repeats


@pytest.fixture
def net():
    net = empty_net()
    grid, town = (pp.create_bus(net, 20, min_vm_pu=0.9, max_vm_pu=1.1) for _ in range(2))
    pp.create_line_from_parameters(net, grid, town, 5, 0.3, 0.3, 10, 1)
    pp.create_poly_cost(net, pp.create_ext_grid(net, grid), "ext_grid", 10, cp2_eur_per_mw2=5)
    pp.create_load(net, town, 4, 1, profile="H0")
    pp.create_load(net, town, 2, 0.5, profile="G1", scaling=0.5)
    pp.create_sgen(net, town, 2, 0.1, profile="PV1")
    pp.create_storage(net, town, -0.5, 1, profile="S1")
    pp.create_sgen(net, town, 1, profile="WP1", controllable=True, min_p_mw=0, max_p_mw=1, min_q_mvar=0, max_q_mvar=0)
    limits = {"min_p_mw": -1, "max_p_mw": 1, "min_q_mvar": 0, "max_q_mvar": 0}
    pp.create_storage(net, town, 0, 1.5, soc_percent=20, min_e_mwh=0.1, controllable=True, profile="S1", **limits)
    time = {"time": [f"30.10.2016 {clock}" for clock in CLOCKS]}
    loads = {"H0_pload": [9, 0.3, 0.4, 1, 0.9], "H0_qload": [9, 0.1, 0.5, 1, 0.2]}
    net["profiles"] = {
        "load": pd.DataFrame(time | loads | {"G1_pload": [9, 1, 0.2, 1, 1], "G1_qload": [9, 1, 0.7, 0, 1]}),
        "renewables": pd.DataFrame(time | {"PV1": [9, 0.3, 0.1, 0, 0], "WP1": [9, 0.2, 0.4, 0.1, 0.3]}),
        "storage": pd.DataFrame(time | {"S1": [9, -1, 0, 0.5, 0.1]}),
        "powerplants": pd.DataFrame(time),
    }
    return net


def absolute_values(net, profiles_instead_of_study_cases):
    def times_profile(kind, power, table, suffix=""):
        return net.profiles[table][net[kind].profile + suffix].set_axis(net[kind].index, axis=1) * net[kind][power]

    return {
        ("load", "p_mw"): times_profile("load", "p_mw", "load", "_pload"),
        ("load", "q_mvar"): times_profile("load", "q_mvar", "load", "_qload"),
        ("sgen", "p_mw"): times_profile("sgen", "p_mw", "renewables"),
        ("storage", "p_mw"): times_profile("storage", "p_mw", "storage"),
    }


@pytest.mark.parametrize("name", ["net.json", "net.xlsx"])
def test_runpp_confirms_each_period_and_the_store_keeps_its_energy_data(net, tmp_path, write, name):
    (pp.to_json if name.endswith("json") else pp.to_excel)(net, str(tmp_path / name))
    (run,) = run_study(write(f"case: {name}\nhorizon: {{start: 2016-10-30 02:00}}\nscenario: economic")).runs
    assert run.status == "optimal" and column(run.system, "time")[:2] == [
        "2016-10-30 02:00+02:00",
        "2016-10-30 02:00+01:00",
    ]
    assert column(run.generators, "p_mw", id="sgen 1") == approx([0.2, 0.4, 0.1, 0.3], abs=1e-5)
    energy, output = (run.columns("storage").flat(name) for name in ("energy_mwh", "p_mw"))
    assert (energy[0] + output[0], max(energy), energy[-1]) == approx((0.3, 1.5, 0.3), abs=1e-4)
    assert max(differences_from_runpp(run, net, absolute_values)) < 1e-5


def test_without_a_horizon_the_net_is_as_it_was_saved(net, tmp_path, write):
    pp.to_json(net, str(tmp_path / "net.json"))
    result = run_study(write("case: net.json\nscenario: economic"))
    assert column(result.runs[0].generators, "p_mw", id="storage 1") == approx([1], abs=1e-5)
    assert "profiles are not used" in result.warnings[0] and "only the power limits of storage 1" in result.warnings[1]
