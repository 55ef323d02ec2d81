"""A publication's tables and scorecard, from the results of its studies."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, get_args

from opfstudy.batch.expectations import read
from opfstudy.batch.runner import Batch
from opfstudy.errors import InputError
from opfstudy.report.folder import publish, publish_file, require_writable
from opfstudy.report.layouts import areas, pieces, stations, swarm
from opfstudy.report.layouts.compromise import comparison, dispatches
from opfstudy.report.layouts.schedule import schedule, stacked_schedules
from opfstudy.report.page import report_files
from opfstudy.report.records import Result, Run
from opfstudy.report.table import Cell, Table, csv_text
from opfstudy.study.load import Study
from opfstudy.study.publication import PrintedTable, Publication, Verdict

LAYOUTS: dict[str, Callable[[list[Run]], Table]] = {
    layout.__name__: layout
    for layout in (
        *(schedule, stacked_schedules, comparison, dispatches),
        *(areas.operating_points, areas.unit_costs, areas.area_totals, areas.area_loads, areas.bus_loads),
        *(areas.ranking, areas.spreads, areas.plans),
        *(pieces.outputs, pieces.outputs_and_voltages, pieces.fuels_and_zones),
        *(stations.station_results, stations.overall, *stations.DETAILS),
        *(swarm.statistics, swarm.objectives, swarm.outputs_and_objectives),
    )
}


class Score(NamedTuple):
    source: str
    table: str
    row: str
    quantity: str
    printed: float | str
    computed: float | str | None
    verdict: Verdict


@dataclass(frozen=True)
class Reproduction:
    scores: list[Score]
    tally: Table
    results: list[Result]
    folder: Path

    @property
    def mismatches(self) -> list[Score]:
        return [score for score in self.scores if score.verdict == "mismatch"]


def reproduce(
    source: str, publication: Publication, studies: dict[str, Study], batch: Batch, out: Path
) -> Reproduction:
    """The tables go to `out/source/`, and the studies behind them to `out/source.studies/`."""
    require_writable(out / source)
    results = {}
    for outcome in replace(batch, out=out / f"{source}.studies").run(list(studies.values())):
        if isinstance(outcome, InputError):
            raise outcome
        if outcome.interrupted:
            raise KeyboardInterrupt
        results[outcome.name] = outcome
    scores: dict[tuple[str, str, str], Score] = {}
    for each in sorted(publication.printed, key=lambda each: each.follows is not None):
        (found,) = read(each.read, results[each.study].readable, studies[each.study].network) or [None]
        computed = each.as_printed(found)
        verdict = each.verdict(computed, each.follows and scores[each.leader].verdict)
        scores[each.key] = Score(source, *each.key, each.printed, computed, verdict)
    ordered = [scores[each.key] for each in publication.printed]
    tally = _tally(source, ordered)
    tables = [tally, *(_table(table, results) for table in publication.tables)]
    files = report_files(publication.title, [], tables, [])
    solved = all(result.solved for result in results.values())
    return Reproduction(ordered, tally, list(results.values()), publish(out / source, files, solved))


def write_scorecard(out: Path, reproductions: list[Reproduction]) -> Path:
    rows = (score for each in reproductions for score in each.scores)
    return publish_file(out / "scorecard.csv", csv_text(Score._fields, rows))


def _tally(source: str, scores: list[Score]) -> Table:
    counts = Counter((score.table, score.verdict) for score in scores)
    verdicts = get_args(Verdict)
    rows: list[list[Cell]] = [
        [table, *(counts[table, v] for v in verdicts)] for table in dict.fromkeys(s.table for s in scores)
    ]
    return Table("verdicts", f"Printed figures of {source}, by verdict", ["Table", *verdicts], rows)


def _table(printed: PrintedTable, results: dict[str, Result]) -> Table:
    runs, notes = [], list(printed.notes)
    for shown in printed.runs:
        result = results[shown.study]
        run = next((run for run in result.readable if run.label == shown.run and run.solved), None)
        if run:
            runs.append(replace(run, label=shown.heading, details=run.details | {"row": shown.row}))
        else:
            notes.append(f"Missing: '{shown.run}' of {shown.study} has no solution.")
        notes += result.notes
    table = LAYOUTS[printed.layout](runs) if runs else Table("", "", [""], [])
    title = f"Table {printed.number}. {printed.title}"
    return replace(table, name=f"table_{printed.number}", title=title, notes=list(dict.fromkeys(notes)))
