"""The exported files of a run."""

import re

from opfstudy.grid.solution import Solution
from opfstudy.report.exports.matpower import as_matpower
from opfstudy.report.exports.pandapower import as_pandapower
from opfstudy.report.exports.snapshot import snapshot


def exported(label: str, solution: Solution) -> dict[str, str]:
    """A MATPOWER case and a pandapower net for each period, by file name."""
    if solution.point is None:
        return {}
    network = solution.problem.network
    files = {}
    for t in range(network.periods):
        name = _function_name(label, period=t + 1 if network.periods > 1 else None)
        files[f"{name}.m"] = as_matpower(snapshot(network, solution.point, t, only_lines=False), name)
        files[f"{name}.json"] = as_pandapower(snapshot(network, solution.point, t, only_lines=True), name)
    return files


def _function_name(label: str, period: int | None) -> str:
    """A MATPOWER case is a function, so its file needs a name that MATLAB accepts for one."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", label).strip("_")[:50]
    if period is not None:
        name += f"_period_{period}"
    return name if name[:1].isalpha() else f"run_{name}"
