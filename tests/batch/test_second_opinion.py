"""pandapower's power flow as the scorecard's reference."""

from dataclasses import replace

import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.batch.power_flow import by_power_flow

CONTROLS = "controls: {taps: [{between: [4, 7], ratio: [0.9, 1.1]}], shunts: [{bus: 9, mvar: [0, 30]}]}"


@pytest.mark.parametrize("case", ["ali1990/schedule_a", f"ieee14\n{CONTROLS}"])
def test_it_confirms_what_follows_from_the_set_points(write, case):
    study = load_study(write(f"scenario: economic\ncase: {case}"))
    (run,) = run_study(study).runs
    flow, compared = by_power_flow(run, study.network), 0
    for table in ("generators", "buses", "branches", "system", *(["stations"] if run.stations else [])):
        for ours, theirs in zip(getattr(run, table), getattr(flow, table), strict=True):
            known = {name: value for name, value in theirs.items() if value is not None and name in ours}
            assert {name: ours[name] for name in known} == approx(known, abs=1e-4)
            compared += len(known)
    assert compared > 200


def test_it_has_no_opinion_on_a_set_point_and_does_not_echo_the_rest(write):
    study = load_study(write("scenario: economic\ncase: ieee14"))
    (run,) = run_study(study).runs
    wrong = replace(run, buses=[row | {"vm_pu": 0.5} if row["bus"] == 14 else row for row in run.buses])
    flow = by_power_flow(wrong, study.network)
    assert cell(flow.buses, "vm_pu", bus=14) == approx(cell(run.buses, "vm_pu", bus=14), abs=1e-6)
    assert cell(flow.buses, "vm_pu", bus=2) is None and column(flow.generators, "p_mw")[1:] == [None] * 4
    assert by_power_flow(replace(run, branches=run.branches[1:]), study.network) is None
