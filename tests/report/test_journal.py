"""Tables and figures for a journal's page."""

import re

import pandas as pd
from pytest import approx

from opfstudy import run_study

STUDY = {"case": "literature/opf_30", "scenario": {"kind": "weighted", "weights": {"cost": 1, "voltage_deviation": 0}}}
OUTPUT = {"latex": "tabular", "figure_width_in": 3.5, "currency": "$"}


def test_one_table_has_the_controls_with_their_limits_and_a_column_for_each_run(tmp_path):
    study = STUDY | {"sweep": {"scenario.weights.voltage_deviation": [0, 100]}, "output": OUTPUT}
    folder = run_study(study, out=tmp_path, figures=False).folder
    table = pd.read_csv(folder / "tables/settings.csv", index_col=0)
    assert list(table.loc["V, bus 1 (pu)"][:2]) == [0.95, 1.1] and list(table.loc["P, unit 1 (MW)"][:2]) == [50, 200]
    assert list(table.loc["Weighted sum"][2:]) == approx([800.411, 813.110], abs=1e-3)
    assert table.loc["Cost ($/h)"].iloc[3] + 100 * table.loc["Voltage deviation (pu)"].iloc[3] == approx(
        813.11, abs=2e-3
    )


def test_floats_take_one_column_if_they_fit_and_figures_have_its_width(tmp_path):
    folder = run_study(STUDY | {"output": OUTPUT}, out=tmp_path).folder
    settings, totals = ((folder / f"tables/{name}.tex").read_text() for name in ("settings", "totals"))
    assert r"\begin{table}" in settings and r"Cost (\$/h)" in settings and r"\begin{table*}" in totals
    assert "longtable" not in settings + totals
    assert re.search(rb"/MediaBox \[ 0 0 252 ", (folder / "figures/voltages.pdf").read_bytes())
    assert "Price ($/MWh)" in (folder / "tables/buses.csv").read_text()


def test_a_long_table_is_cut_into_floats_that_share_its_number(tmp_path):
    folder = run_study(
        {"case": "ieee118", "scenario": "economic", "output": OUTPUT}, out=tmp_path, figures=False
    ).folder
    text = (folder / "tables/buses.tex").read_text()
    assert (text.count(r"\begin{tabular}"), text.count(r"\label"), text.count(r"\addtocounter")) == (3, 1, 2)
    assert len(re.findall(r"^\d+ &", text, re.MULTILINE)) == 118


def test_the_cost_of_a_schedule_is_no_rate(tmp_path):
    study = {"case": "ieee14", "scenario": "economic", "demand": {"profile": [1, 0.9]}, "output": {"currency": "Rp"}}
    assert ",Cost (Rp)," in (run_study(study, out=tmp_path, figures=False).folder / "tables/totals.csv").read_text()


def test_the_settings_of_a_stepped_study_have_the_voltages(cli, write):
    study = """
        buses: [{bus: 1}, {bus: 2, load_mw: 50, load_mvar: 10}]
        branches: [{between: [1, 2], r_pu: 0.01, x_pu: 0.1}]
        generators: [{bus: 1, p_mw: [0, 80], cost: {linear: 20}, vm_pu: 1.02}]
        controls: {taps: [{between: [1, 2], ratio: [0.95, 1.05], step: 0.025}]}
        scenario: economic
    """
    assert re.search(r"V, bus 1 \(pu\) +1.0200", cli("run", write(study), "--no-figures").stdout)
