"""The apparent powers that Ali (1990) prints, and the printed points in the figures of its report."""

import pytest
from conftest import ROOT

from opfstudy import run_study
from opfstudy.study.publication import read_publications

PUBLICATION = read_publications(("ali1990",))["ali1990"]


def test_apparent_powers_are_those_of_tables_5_16_to_5_19(write):
    result = run_study(
        write(f"""
        case: ali1990/schedule_a
        scenario: losses
        solver: {{name: two-stage-lp, max_lps: 1, rated_ends: from, start: {ROOT}/configs/ali1990/start.csv}}
        expect:
          - {{quantity: s_mva, id: 18, value: 268.796, tolerance: 0.002}}
          - {{quantity: s_mva, of: station, bus: 14, value: 537.618, tolerance: 0.002}}
          - {{quantity: s_injected_mva, bus: 21, value: 381.500, tolerance: 0.002}}
          - {{quantity: s_from_mva, between: [11, 10], value: 110.746, tolerance: 0.002}}
          - {{quantity: s_from_mva, between: [10, 11], value: 107.721, tolerance: 0.002}}
          - {{quantity: loss_mvar, id: 10, value: 1.551, tolerance: 0.002}}
          - {{quantity: loss_mva, id: 10, value: 3.180, tolerance: 0.002}}
        """)
    )
    assert [each.holds for each in result.expectations] == [True] * 7


def test_a_dc_study_has_no_apparent_powers(solve):
    run = solve("case: ali1990/schedule_b\nscenario: economic\nformulation: dc")
    branch = [run.branches[0][key] for key in ("loss_mvar", "s_from_mva", "s_to_mva", "loss_mva")]
    assert {run.generators[0]["s_mva"], run.buses[0]["s_injected_mva"], *branch} == {None}


@pytest.mark.parametrize(
    "plot", [each for each in PUBLICATION.figures if "printed" in each.options], ids=lambda p: p.number
)
def test_a_figure_shows_the_printed_points_of_the_scorecard(plot):
    for panel, shown in plot.options["printed"].items():
        studies = {run.study for run in plot.runs if run.row == panel}
        own = [each for each in PUBLICATION.printed if each.study in studies]
        if plot.plot == "objectives_beside_print":
            assert [shown] == [each.printed for each in own if each.lower]
        else:
            name = {"p_mw": "PGB", "q_mvar": "QGB", None: "V"}[plot.options.get("column")]
            assert shown == [each.printed for each in own if each.quantity == name]
