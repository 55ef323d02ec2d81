"""The files of a result folder."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from opfstudy.report.folder import Content, legible
from opfstudy.report.formats import table_files
from opfstudy.report.page import figure_files, study_page
from opfstudy.report.sample_statistics import statistics
from opfstudy.report.tables import all_tables
from opfstudy.report.versions import external_version, versions
from opfstudy.results.figure import Figure
from opfstudy.results.records import Result
from opfstudy.study.load import Study
from opfstudy.study.solver import keys_of_solver
from opfstudy.study.sweep import plain_values

FORMAT = 1
MOST_REMARKS = 50


def drawn_figures(study: Study, result: Result) -> list[Figure]:
    from opfstudy.report.figures import all_figures  # matplotlib is slow to import
    from opfstudy.results.figures.canvas import Page, for_page

    output = study.file.output
    with for_page(Page(output.figure_width_in, output.currency_for(study.network))):
        return list(all_figures(study, result))


def result_files(study: Study, result: Result, drawn: list[Figure]) -> dict[str, Content]:
    """The content of each file but the `row_files`, by its path inside the folder."""
    not_optimal = [f"{run.label}: {run.status}: {run.message}" for run in result.main_runs if run.status != "optimal"]
    notes = [note for note in result.notes if note not in result.warnings]
    remarks = [study.headline, *notes, *not_optimal[:MOST_REMARKS], *map(str, result.expectations)]
    tables = all_tables(study, result)
    shown = [table for table in tables if not table.files_only]
    page = study_page(
        study.file.title or study.name, warnings=result.warnings, remarks=remarks, tables=shown, figures=drawn
    )
    of_tables = table_files(tables, study.name, as_floats=study.file.output.latex == "tabular")
    files: dict[str, Content] = {"report.html": page, **of_tables, **figure_files(drawn)}
    for n, run in enumerate(result.runs, start=1):
        folder = f"exports/point_{run.details['point']}" if study.sweep else "exports"
        for row in run.exports:
            path = f"{folder}/{row['name']}"
            if path in files:  # taken by a label that differs only in its signs, or far along
                path = f"{folder}/run_{n}_{row['name']}"
            files[path] = row["text"]
    return files | {"summary.json": partial(_write_json, summary(study, result))}


def _write_json(content: dict[str, Any], file: BinaryIO) -> None:
    for text in json_parts(content, ensure_ascii=False):
        file.write(legible(text).encode())


def json_parts(content: dict[str, Any], ensure_ascii: bool) -> Iterator[str]:
    """The JSON text in chunks. All at once, that of a large screen would take more memory than its results."""
    pieces = json.JSONEncoder(indent=2, ensure_ascii=ensure_ascii).iterencode(content)
    while text := "".join(islice(pieces, 100_000)):
        yield text
    yield "\n"


def summary(study: Study, result: Result) -> dict[str, Any]:
    written = json.loads(study.file.model_dump_json(exclude_unset=True))
    if study.sweep:
        written["sweep"] = [study.sweep.values(n) for n in range(len(study.sweep))]
        if variants := study.sweep.variants:
            written["variants"] = {name: plain_values(changes) for name, changes in variants.items()}
    own = keys_of_solver(study.settings.solver)
    solver = study.file.solver.model_dump(
        include={"time_limit_s", "starts", "seed", "options", *written.get("solver", ()), *own}
    ) | {"name": study.settings.solver}
    return {
        "format": FORMAT,
        "study": written | {"formulation": study.network.formulation, "solver": solver},
        "versions": versions() | external_version(study.settings.solver),
        "notes": result.notes,
        "warnings": result.warnings,
        "runs": [run.summary() for run in result.runs],
        "front": [run.summary() for run in result.front],
        "exact": [run.summary() for run in result.exact],
        "expectations": [asdict(each) for each in result.expectations],
        **({"sample": statistics(result.runs, study.sweep.drawn)} if study.sweep and study.sweep.drawn else {}),
        **study.file.scenario.summary_fields(result),
    }
