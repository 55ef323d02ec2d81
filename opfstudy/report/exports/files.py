"""The exported files of a run."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from opfstudy.case.origin import Origin
from opfstudy.errors import enumerated
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import progress
from opfstudy.report.exports.matpower import as_matpower
from opfstudy.report.exports.own_case import own_case
from opfstudy.report.exports.own_net.periods import own_nets
from opfstudy.report.exports.pandapower import as_pandapower
from opfstudy.report.exports.snapshot import snapshot


class File(NamedTuple):
    name: str
    text: str
    period: int
    is_equivalent: bool


class Exports(NamedTuple):
    files: list[File]
    warnings: list[str]


def exported(label: str, solution: Solution, origin: Origin | None, periods: Sequence[int]) -> Exports:
    """A MATPOWER case and a pandapower net for each of these periods, or for all.

    The one in the origin's format is the user's own file with the solution written in. The other is an equivalent.
    """
    network, point = solution.problem.network, solution.point
    if point is None:
        return Exports([], [])
    is_case = origin is not None and origin.format == "matpower"
    chosen = [period - 1 for period in periods] or list(range(network.periods))
    nets = own_nets(origin, solution, point, chosen) if origin and not is_case else [None] * len(chosen)
    flows = branch_flows(network, point).power
    files, equivalents = [], []
    for n, (t, net) in enumerate(zip(chosen, nets, strict=True), start=1):
        progress.info("exporting, %d of %d periods", n, len(chosen))
        name = _function_name(label, period=t + 1 if network.periods > 1 else None)
        if origin and is_case:
            case = own_case(origin, network, point, flows, t, name)
        else:
            case = as_matpower(snapshot(network, point, t, only_lines=False), name)
        text = net or as_pandapower(snapshot(network, point, t, only_lines=True), name)
        files.append(File(f"{name}.m", case, t + 1, is_equivalent=not is_case))
        files.append(File(f"{name}.json", text, t + 1, is_equivalent=not net))
        if origin and not is_case and not net:
            equivalents.append(f"{name}.json")
    cause = "A power flow on your own net did not give back the run's voltages"
    return Exports(
        files, [f"{cause}, so an equivalent network is in {enumerated(equivalents)}."] if equivalents else []
    )


def _function_name(label: str, period: int | None) -> str:
    """A MATPOWER case is a function, so its file needs a name that MATLAB accepts for one."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", label).strip("_")[:50]
    if period is not None:
        name += f"_period_{period}"
    return name if name[:1].isalpha() else f"run_{name}"
