"""The files of a result folder."""

import json
import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from opfstudy.report.layouts.selection import all_tables
from opfstudy.report.page import report_files
from opfstudy.report.records import Result, Run
from opfstudy.report.table import csv_text
from opfstudy.study.load import Study
from opfstudy.study.solver import OWNERS
from opfstudy.version import __version__

FORMAT = 1

_LEADING = {
    "generators": ("run", "period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"),
    "buses": ("run", "period", "bus", "vm_pu", "va_deg", "price"),
    "branches": ("run", "period", "id", "from_bus", "to_bus"),
}
_FURTHER = ("system", "stations", "reserves", "obstacles", "emission_limits", "areas", "history", "trials")


def result_files(study: Study, result: Result, figures: bool) -> dict[str, str | bytes]:
    """The content of each file, by its path inside the folder."""
    drawn = []
    if figures:
        from opfstudy.report.figures.selection import all_figures  # matplotlib is slow to import

        drawn = list(all_figures(study, result))
    troubles = [
        f"{run.label}: {run.status}: {run.message}"
        for run in result.runs
        if run.status != "optimal" and "outage" not in run.details
    ]
    remarks = [study.headline, *result.notes, *troubles, *map(str, result.expectations)]
    files = report_files(study.file.title or study.name, remarks, all_tables(study, result), drawn)
    further = [name for name in _FURTHER if any(getattr(run, name) for run in result.runs)]
    files |= {f"{name}.csv": _element_csv(name, result.runs) for name in (*_LEADING, *further)}
    return files | {"summary.json": json.dumps(_summary(study, result), indent=2, ensure_ascii=False) + "\n"}


def _element_csv(name: str, runs: list[Run]) -> str:
    rows = [{"run": run.label} | row for run in runs for row in getattr(run, name)]
    header = list(dict.fromkeys([*_LEADING.get(name, ()), *(key for row in rows for key in row)]))
    return csv_text(header, (map(row.get, header) for row in rows))


def _summary(study: Study, result: Result) -> dict[str, Any]:
    written = json.loads(study.file.model_dump_json(exclude_unset=True))
    own = [key for key, owner in OWNERS.items() if owner == study.settings.solver]
    solver = study.file.solver.model_dump(
        include={"time_limit_s", "starts", "seed", "options", *written.get("solver", ()), *own}
    ) | {"name": study.settings.solver}
    versions = {name: version(name) for name in ("pyomo", "casadi", "pandapower", "numpy", "scipy")}
    return {
        "format": FORMAT,
        "study": written | {"formulation": study.network.formulation, "solver": solver},
        "versions": {"opfstudy": __version__, "python": platform.python_version(), **versions},
        "notes": result.notes,
        "runs": [run.summary() for run in result.runs],
        "front": [run.summary() for run in result.front],
        "exact": [run.summary() for run in result.exact],
        "expectations": [asdict(each) for each in result.expectations],
    }
