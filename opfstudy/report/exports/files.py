"""The exported files of a run."""

import re

from opfstudy.grid.solution import Solution
from opfstudy.report.exports.matpower import as_matpower
from opfstudy.report.exports.pandapower import as_pandapower
from opfstudy.report.exports.snapshot import snapshot


def exported(label: str, solution: Solution) -> dict[str, str]:
    """Two files for each period, under a name that MATLAB takes for a function."""
    network, files = solution.problem.network, dict[str, str]()
    if solution.point is None:
        return {}
    for t in range(network.periods):
        name = re.sub(r"[^A-Za-z0-9]+", "_", label).strip("_")[:50] + f"_period_{t + 1}" * (network.periods > 1)
        name = name if name[:1].isalpha() else f"run_{name}"
        files[f"{name}.m"] = as_matpower(snapshot(network, solution.point, t, only_lines=False), name)
        files[f"{name}.json"] = as_pandapower(snapshot(network, solution.point, t, only_lines=True), name)
    return files
