"""A net's sgens that are not controllable become units when a study names them."""

import pandapower as pp
import pandas as pd
import pytest

from opfstudy import load_study, run_study


@pytest.fixture(scope="module")
def net():
    """10 MW of load, and 2 + 3 + 1 MW of sgens, of which the first is scaled to a half."""
    net = pp.create_empty_network()
    grid, town = pp.create_buses(net, 2, 20.0)
    pp.create_ext_grid(net, grid)
    pp.create_poly_cost(net, 0, "ext_grid", cp1_eur_per_mw=50)
    pp.create_line(net, grid, town, 1.0, "NA2XS2Y 1x240 RM/25 12/20 kV")
    pp.create_load(net, town, 10.0)
    pp.create_sgens(net, [town] * 3, [2.0, 3.0, 1.0], scaling=[0.5, 1, 1], name=["roof", "field", "mill"])
    return net


def imports(net, **keys):
    result = run_study({"case": net, "formulation": "dc", "scenario": "economic"} | keys)
    return result.table("generators").query("id == 'ext_grid 0'").p_mw.tolist(), result


@pytest.mark.parametrize("scenario", ["economic", "power-flow"])
def test_one_column_sets_several_sgens_and_the_others_stay(net, scenario):
    sun = {"file": pd.DataFrame({"sun": [0, 0.5, 1]}), "sets": "availability", "columns": {"sun": ["roof", "field"]}}
    imported, result = imports(net, series=[sun], scenario=scenario)
    assert imported == pytest.approx([9, 6.5, 4])
    assert any(note.startswith("1 MW of fixed generation is the same in every period") for note in result.notes)


@pytest.mark.parametrize(
    ("keys", "imported"),
    [
        ({}, 5),
        ({"generators": [{"id": "field", "cost": {"linear": 80}}]}, 8),
        ({"generators": [{"id": "sgen 0", "cost": {"linear": 0}}]}, 4),
        ({"generators": [{"id": "mill", "in_service": False}]}, 6),
        ({"outages": {"generators": [{"id": "field"}]}}, 8),
    ],
)
def test_a_named_sgen_counts_once(net, keys, imported):
    assert imports(net, **keys)[0] == pytest.approx([imported])


def test_a_new_unit_with_the_name_of_an_sgen_is_warned_of(net):
    twin = {"id": "mill", "new": True, "bus": 1, "p_mw": 1, "cost": {"linear": 0}}
    imported, result = imports(net, generators=[twin])
    assert imported == pytest.approx([4]) and "both count" in result.warnings[0]


def test_an_sgen_with_no_minimum_does_not_consume_while_it_has_an_availability(net):
    net = pp.pandapowerNet(dict(net) | {"sgen": net.sgen.assign(controllable=[True, False, False], max_p_mw=2.0)})
    paid = [{"id": "ext_grid 0", "cost": {"linear": -5}}]
    assert imports(net, generators=[*paid, {"id": "roof", "availability": 0.5}])[0] == pytest.approx([6])
    warnings = load_study({"case": net, "scenario": "economic"}).network.warnings
    assert "With no least output, these units may also consume any power: sgen 0." in warnings


def test_a_power_flow_says_in_which_hours_limits_break(net):
    hours = pd.date_range("2026-01-01", periods=3, freq="h")
    load = {"file": pd.Series([1, 3, 3], hours), "sets": "scale", "of": "system"}
    limits = {"branches": [{"id": "line 0", "max_mw": 20}]}
    _, result = imports(net, series=[load], limits=limits, scenario="power-flow")
    assert result.runs[0].message.endswith("Limits are broken in 2 of 3 periods.")
    assert sorted(result.table("obstacles").time) == list(hours[1:])


def test_a_screen_counts_the_outages_that_cut_off_load(net, tmp_path):
    scenario = {"kind": "contingency", "mode": "screen", "outages": {"every": "branch"}}
    result = run_study({"case": net, "scenario": scenario}, out=tmp_path, figures=False)
    assert "Of 1 outage: 1 cutting off load." in (result.folder / "report.html").read_text()
