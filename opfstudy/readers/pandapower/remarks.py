"""What a pandapower net holds that the model leaves out."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from opfstudy.errors import enumerated
from opfstudy.grid.elements import ZIP_REMEDY

UNFOLLOWED_OPTIONS = {
    "distributed_slack": "a screen shares the slack with 'cover: capacity'",
    "enforce_q_lims": "a screen holds reactive limits with 'reactive_limits: true'",
    "tdpf": "line temperatures do not follow the flow",
}


def left_out(net: Any) -> Iterator[str]:
    def marked(kind: str, column: str) -> bool:
        """Whether an element in service has true in this column."""
        table = net[kind]
        is_marked = table.get(column, pd.Series()).eq(True)
        return bool((is_marked & table.in_service.eq(True)).any())

    if net.controller.get("in_service", pd.Series(True, net.controller.index)).ne(False).any():
        yield "The net's controllers are not run; their elements stay as saved."
    if net.load.filter(regex="^const_[zi]").fillna(0).to_numpy().any():
        yield f"Voltage-dependent loads count as constant power, as in pandapower's optimal power flow. {ZIP_REMEDY}."
    if marked("gen", "reactive_capability_curve") or marked("sgen", "reactive_capability_curve"):
        yield "Reactive capability curves are left out; min_q_mvar and max_q_mvar apply."
    if kinds := [kind for kind in ("asymmetric_load", "asymmetric_sgen") if marked(kind, "in_service")]:
        yield f"The network is taken as balanced, so each {enumerated(kinds)} counts as the sum of its phases."
    for option, instead in UNFOLLOWED_OPTIONS.items():
        if net.user_pf_options.get(option):
            yield f"The net's option {option} is not followed; {instead}."
    if net.user_pf_options.get("calculate_voltage_angles") is False:
        yield "The net's option calculate_voltage_angles is not followed; phase shifts always count."
