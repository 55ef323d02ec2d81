"""`opfstudy compare`: the differences between result folders."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.report.differences import difference_tables
from opfstudy.report.differences_by_run import by_sweep_point
from opfstudy.report.folder import Content, publish, require_writable
from opfstudy.report.formats import table_files
from opfstudy.report.page import figure_files, study_page
from opfstudy.results.folders import ResultFolder
from opfstudy.results.layouts.built import sizes
from opfstudy.results.records import Run
from opfstudy.results.table import Table

_TABLES = ("generators", "branches", "areas", "system")


class Comparison(NamedTuple):
    tables: list[Table]
    warnings: list[str]
    folder: Path


def _label(point: str, *, folder: str, points: int, folders: int) -> str:
    """The folder's name, the point's, or both: whatever tells it from the others."""
    if points == 1:
        return folder
    return point if folders == 1 else f"{folder}: {point}"


def compare(paths: list[Path], out: Path, figures: bool = True) -> Comparison:
    """The first run of the first folder is the reference. A sweep or a study of variants brings each of its points."""
    folders, runs, warnings = list(map(ResultFolder, paths)), list[Run](), []
    uses, studies = Counter(path.resolve().name for path in paths), dict[str, list[Run]]()
    for path, folder in zip(paths, folders, strict=True):
        name, own = path.resolve().name if uses[path.resolve().name] == 1 else str(path), folder.principal_runs
        label = partial(_label, folder=name, points=len(own), folders=len(paths))
        runs += [run.changed(label=label(run.label)) for run in folder.with_tables(own, _TABLES)]
        main_runs = [run for run in folder.runs if not run.is_side_case]
        studies |= {label(point): its_runs for point, its_runs in by_sweep_point(main_runs).items()}
        warnings += [f"{name}: {each}" for each in folder.summary.get("warnings", ())]
        if not folder.has_all_rows:
            warnings.append(f"{name} was written without all its rows, so it is not compared by kind or by branch.")
    if len(runs) < 2 or len({run.label for run in runs}) < len(runs):
        raise InputError("a comparison needs two or more different result folders, or one with variants")
    if (out / "summary.json").exists():
        raise InputError(f"{out}: holds the results of a study; choose another --out")
    require_writable(out)
    tables, drawn = [table for table in (*difference_tables(runs, studies), sizes(runs)) if table.rows], []
    if figures:
        from opfstudy.report.difference_figure import energy_changes, fronts  # matplotlib is slow to import

        drawn = [*fronts(studies), *energy_changes([run for run in runs if run.periods] or runs)]
    remarks = [f"{run.label}: {run.status}: {run.message}" for run in runs if run.status != "optimal"]
    page = study_page("Comparison", warnings=warnings, remarks=remarks, tables=tables, figures=drawn)
    files: dict[str, Content] = {"report.html": page, **table_files(tables, out.name), **figure_files(drawn)}
    return Comparison(tables, warnings, publish(out, files, solved=True))
