"""Studies as mappings, with nets and DataFrames in them, and results as DataFrames."""

import datetime
import json
from pathlib import Path

import numpy as np
import pandapower as pp
import pandapower.networks
import pandapower.toolbox
import pandas as pd
import pytest

import opfstudy
from opfstudy import InputError, load_study, run_study

UNITS = [
    {"id": "cheap", "p_mw": [0, 100], "cost": {"linear": 10}},
    {"id": "dear", "p_mw": [0, 100], "cost": {"linear": 30}},
]
TWO_UNITS = {"generators": UNITS, "demand": {"total_mw": 150}, "scenario": "economic"}
HOURS = pd.date_range("2026-03-29", periods=4, freq="h", tz="Europe/Berlin")  # the clock skips 02:00


def refused(study, *changes, **keywords):
    with pytest.raises(InputError) as caught:
        load_study(study, *changes, **keywords)
    return str(caught.value)


def test_a_mapping_is_a_study_and_is_left_as_it_was():
    before = json.dumps(TWO_UNITS)
    result = run_study(TWO_UNITS)
    assert result.name == "study"
    assert result.runs[0].cost == pytest.approx(100 * 10 + 50 * 30)
    assert json.dumps(TWO_UNITS) == before


def test_numpy_values_tuples_and_paths_are_taken(tmp_path):
    (tmp_path / "load.csv").write_text("time,load\n2026-01-01 00:00,50\n2026-01-02 00:00,120\n")
    study = {
        "generators": (
            {"id": np.int64(1), "p_mw": np.array([0.0, 100.0]), "cost": {"linear": np.float32(10)}},
            {"id": np.str_("b"), "p_mw": (0, np.inf), "cost": {"linear": 30}},
        ),
        "series": [{"file": tmp_path / "load.csv", "sets": "load_mw", "of": "system"}],
        "horizon": {"start": datetime.date(2026, 1, 2)},
        "scenario": "economic",
    }
    assert run_study(study).runs[0].cost == pytest.approx(24 * (100 * 10 + 20 * 30))
    for start in (np.datetime64("2026-01-02"), pd.Timestamp("2026-01-02")):
        assert load_study(study, {"horizon.start": start}).network.periods == 1


@pytest.mark.parametrize(
    "units",
    [
        pd.DataFrame(UNITS).drop(columns="cost").assign(**{"cost.linear": [10, 30]}),
        pd.DataFrame({"p_mw.min": 0, "p_mw.max": 100.0, "cost.linear": [10, 30], "cost.constant": [np.nan, 0]}),
        pd.DataFrame({("p_mw", "min"): 0, ("p_mw", "max"): 100, ("cost", "linear"): [10, 30]}),
        pd.json_normalize(UNITS).set_index("id"),
        pd.json_normalize(UNITS * 2).iloc[[0, 3]].convert_dtypes(),
    ],
)
def test_a_dataframe_gives_rows(units):
    assert run_study(TWO_UNITS | {"generators": units}).runs[0].cost == pytest.approx(2500)


def test_a_series_keeps_its_times_through_a_change_of_the_clock():
    load = pd.Series([50, 120, 80, 150.5], index=HOURS, name="load")
    study = {"generators": UNITS, "series": [{"file": load, "sets": "load_mw", "of": "system"}], "scenario": "economic"}
    table = run_study(study).table("generators")
    dear = table[table.id == "dear"]
    assert dear.p_mw.tolist() == pytest.approx([0, 20, 0, 50.5], abs=1e-6)
    assert dear.time.tolist() == HOURS.tolist()


def test_a_net_is_a_case_and_agrees_with_pandapowers_optimum():
    net = pandapower.networks.case9()
    study = load_study({"case": net, "scenario": "economic", "formulation": "dc"})
    assert pandapower.toolbox.nets_equal(net, pandapower.networks.case9())
    pp.rundcopp(net)
    net.load["p_mw"] *= 2  # the study has its own copy
    assert run_study(study).runs[0].cost == pytest.approx(net.res_cost, rel=1e-6)


def test_a_sweep_tells_its_nets_apart():
    light, heavy = pandapower.networks.case9(), pandapower.networks.case9()
    heavy.load["scaling"] = 1.5
    result = run_study({"scenario": "economic", "formulation": "dc", "sweep": {"case": [light, heavy]}})
    assert result.table("generators").groupby("run", sort=False).p_mw.sum().tolist() == pytest.approx([315, 472.5])


def test_changes_put_a_net_into_a_study_file(tmp_path):
    (tmp_path / "own.yaml").write_text("case: ieee30\nscenario: economic\nformulation: dc\n")
    study = load_study(tmp_path / "own.yaml", {"case": pandapower.networks.case9(), "demand.scale": 0.5})
    assert run_study(study).table("generators").p_mw.sum() == pytest.approx(157.5)


def _holding_itself():
    study = dict(TWO_UNITS)
    study["limits"] = study
    return study


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": {"total": 1}}, "study: demand.total: unknown key; did you mean 'total_mw'?"),
        ({"demand": {"total_mw": np.nan}}, "study: demand.total_mw: is NaN"),
        ({"demand": {"total_mw": {1, 2}}}, "study: demand.total_mw: a value of the type set cannot stand"),
        ({"demand": pd.DataFrame({"a": [1]})}, "study: demand: does not take a DataFrame"),
        ({"demand": {"profile_p": pd.Series(1.0, HOURS)}}, "study: demand.profile_p: takes values in order"),
        ({"generators": [UNITS[0], UNITS[1] | {"p_mw": [9, 1]}]}, "study: generators[2].p_mw: the minimum 9"),
        ({"generators": pd.DataFrame({"p_mw": [1, "x"]})}, "study: generators, line 2: p_mw: should be two numbers"),
        ({"generators": pd.DataFrame()}, "study: generators: needs a header and at least one row"),
        ({"case": "no.m"}, "study: case: there is no file no.m"),
        (
            {"series": [{"file": pd.DataFrame({1: [1, None]}, HOURS[:2]), "sets": "scale"}]},
            "study: series[1].file, line 2: the column '1' has no value",
        ),
        (
            {"demand": {"total_mw": 1, "profile": [{"period": 1, "scale": 1}] * 2}},
            "is already given at demand.profile[1]",
        ),
        (_holding_itself(), "study: nests deeper than 30 levels, or holds itself"),
    ],
)
def test_an_error_names_the_key(changes, message):
    assert message in refused(TWO_UNITS | changes)


def test_errors_of_nets_and_of_the_arguments():
    net = pandapower.networks.case9()
    assert refused(net) == "study: a pandapower net belongs under the key 'case'"
    net.line.loc[2, "length_km"] = 0
    assert refused({"case": net, "scenario": "economic"}).startswith("study: case: line 2 has an impedance of zero")
    assert "the path of a file or a mapping" in refused([TWO_UNITS])
    assert "cannot be the name of a study" in refused(TWO_UNITS, name="../up")


def test_a_named_mapping_has_its_folder_and_spares_that_of_a_file(tmp_path):
    result = run_study(load_study(TWO_UNITS, name="scale 1.1"), out=tmp_path, figures=False)
    assert result.folder == tmp_path / "scale 1.1"
    assert run_study(load_study(TWO_UNITS, name="scale 1.1"), out=tmp_path, figures=False).reused == 1
    (tmp_path / "study.yaml").write_text(json.dumps(TWO_UNITS))
    run_study(tmp_path / "study.yaml", out=tmp_path, figures=False)
    with pytest.raises(InputError, match="holds the results of"):
        run_study(TWO_UNITS, out=tmp_path)


def test_each_table_is_its_csv_file(tmp_path):
    study = {
        "case": "ieee30",
        "formulation": "dc",
        "scenario": "economic",
        "demand": {"profile": [0.6, 1.0, 0.8]},
        "storage": [{"id": "battery", "bus": 5, "power_mw": 10, "energy_mwh": 20}],
        "sweep": {"demand.scale": [1, 1.1, 50]},
    }
    result = run_study(study, out=tmp_path, figures=False)
    files = {path.stem: path for path in result.folder.glob("*.csv") if path.stem != "controls"}
    assert {"generators", "buses", "branches", "storage", "obstacles"} <= files.keys()
    for name, path in files.items():
        own, written = result.table(name), pd.read_csv(path)
        assert own.columns.tolist() == written.columns.tolist()
        numbers = written.select_dtypes("number").columns
        np.testing.assert_allclose(own[numbers].astype(float), written[numbers], rtol=1e-6, atol=1e-6)
        assert own.run.tolist() == written.run.tolist()
    assert result.table("buses").price.dtype == float
    assert result.table("runs").status.tolist() == ["optimal", "optimal", "infeasible"]
    assert len(result.runs[1].table("buses")) == 90
    assert result.runs[2].table("buses").vm_pu.empty
    with pytest.raises(InputError, match="no table 'bus'; did you mean 'buses'"):
        result.table("bus")


def test_the_package_is_marked_as_typed_and_lists_its_names():
    assert (Path(opfstudy.__file__).parent / "py.typed").is_file()
    assert all(getattr(opfstudy, name) for name in dir(opfstudy))


def test_a_table_from_elsewhere_hears_of_all_its_headers_at_once():
    units = pd.DataFrame({"Unit": ["A"], "Pmin (MW)": 1, "Pmax (MW)": 9, "b": 2, "colour": "red"})
    assert refused(TWO_UNITS | {"generators": units}).endswith(
        "unit: unknown key; did you mean 'id'? "
        "Also unknown: pmin_mw ('p_mw.min'?), pmax_mw ('p_mw.max'?), b ('cost.linear'?), colour."
    )
    assert "so write p_mw: {min: ...}" in refused(TWO_UNITS | {"generators": [{"p_mw.min": 0}]})
    assert "holds factors, so it needs 'total_mw'" in refused(TWO_UNITS | {"demand": {"profile": [90, 120]}})


def test_blank_cells_and_half_a_loss_matrix_are_warned_of():
    units = pd.DataFrame({"p_mw.min": 0, "p_mw.max": [100, None], "cost.linear": [None, 30], "cost.quadratic": 0.01})
    half = pd.DataFrame([[1e-4, 2e-5], [0, 1e-4]])
    assert run_study(TWO_UNITS | {"generators": units, "loss_formula": half}).warnings == [
        "An empty cost.linear counts as 0: unit 1.",
        "An empty p_mw.max is no limit: unit 2.",
        "The loss matrix is filled on one side of its diagonal only; give both halves.",
    ]


def test_a_series_needs_no_name():
    series = [{"file": pd.Series([50, 120]), "sets": "load_mw", "of": "system"}]
    assert run_study({"generators": UNITS, "series": series, "scenario": "economic"}).runs[0].cost == pytest.approx(
        2100
    )
