"""The figures of Pourakbari-Kasmaei (2015) show what the runs hold."""

from contextlib import contextmanager
from dataclasses import replace

import pytest
from matplotlib.figure import Figure as Drawing

from opfstudy import load_study, run_study
from opfstudy.case.sources import SHIPPED
from opfstudy.report.published.base import Exhibit
from opfstudy.report.published.pourakbari2015 import one_line, tradeoffs
from opfstudy.study.publication import read_publications


def drawn(monkeypatch, module, plot, study, label, options):
    """The axes that a plot draws on."""
    axes = Drawing().add_subplot()
    monkeypatch.setattr(module, "drawing", contextmanager(lambda *_: iter([axes])))
    path = SHIPPED / "configs" / "pourakbari2015" / f"{study}.yaml"
    result = run_study(path)
    plot([Exhibit(replace(result.run(label), label="ours"), result, load_study(path).network)], options)
    return axes


def test_every_figure_with_a_result_is_listed():
    figures = read_publications(("pourakbari2015",))["pourakbari2015"].figures
    assert [int(figure.number) for figure in figures] == [n for n in range(14, 45) if n not in (23, 38)]


def test_the_diagram_shows_the_printed_outputs_and_the_limits_that_bind(monkeypatch):
    axes = drawn(monkeypatch, one_line, one_line.two_area_flows, "two_area_tie_3_9_case_3", "isolated", {})
    colours = {text.get_text(): text.get_color() for text in axes.texts}
    assert {"99.3 (2.0)", "124.5 (34.9)", "12.2 (-5.0)", "165.0 (11.0)"} <= colours.keys()  # Tables 12 and 14
    binding = [text.split(" (")[0] for text, colour in colours.items() if colour == one_line.AT_LIMIT]
    assert binding == ["97.8", "29.0", "30.0", "Sub-area 1.2 emits 100.0 kg/h"]


def test_the_arrows_lead_from_the_exporting_area_to_the_importing_one(monkeypatch):
    """By Table 15, the lower area makes 236 MW for a load of 161."""
    axes = drawn(monkeypatch, one_line, one_line.two_area_flows, "two_area_tie_3_9_case_1", "tied", {})
    (label,) = (text.get_text() for text in axes.texts if text.get_color() == one_line.TIE)
    assert float(label.split()[0]) == pytest.approx(25.69 + 4.97 + 205.48 - 161, abs=1.5)  # less the area's losses
    path, arrow = (line for line in axes.lines if line.get_color() == one_line.TIE)
    lower_end, upper_end = sorted(path.get_xydata()[[0, -1]].tolist(), key=lambda spot: spot[1])
    assert (arrow.get_marker(), upper_end[0] < lower_end[0]) == ("<", True)


def test_a_trajectory_is_labelled_with_the_printed_weight(monkeypatch):
    options = {"factors": {"ours": 5.52}}
    axes = drawn(monkeypatch, tradeoffs, tradeoffs.compromise_trajectories, "ieee30_unbp_selected", "min cost", options)
    (label,) = axes.texts
    assert (label.get_text(), label.xy) == ("1.2", pytest.approx((867.215, 0.2246), rel=1e-3))  # Table 7
