"""A publication's report and scorecard, from the results of its studies."""

from dataclasses import dataclass, replace
from pathlib import Path

from opfstudy.batch.expectations import read, run_of
from opfstudy.batch.runner import Batch
from opfstudy.batch.scoring import Evidence, Key, Value, scores
from opfstudy.errors import InputError, enumerated
from opfstudy.grid.network import Network
from opfstudy.report.folder import publish, publish_file, require_writable
from opfstudy.report.published.base import Score
from opfstudy.report.published.document import publication_files
from opfstudy.report.published.verdicts import MEANINGS, score_list, tally
from opfstudy.results.records import Result, Run
from opfstudy.results.table import Table, csv_text
from opfstudy.study.load import Study
from opfstudy.study.publication import PrintedFigure, Publication


@dataclass(frozen=True)
class Reproduction:
    scores: list[Score]
    shown: list[Table]  # in the terminal
    results: list[Result]
    folder: Path

    @property
    def mismatches(self) -> list[Score]:
        return [score for score in self.scores if score.verdict == "mismatch"]


def reproduce(
    source: str, publication: Publication, studies: dict[str, Study], batch: Batch, out: Path
) -> Reproduction:
    """Run and score a publication's studies.

    The report goes to `out/source/`, and the studies behind it to `out/source.studies/`.
    """
    only = publication.only_table
    target = out / (source if only is None else f"{source}.table_{only}")
    require_writable(target)
    results = {}
    for result_or_error in replace(batch, out=out / f"{source}.studies").run(list(studies.values())):
        if isinstance(result_or_error, InputError):
            raise result_or_error
        if result_or_error.interrupted:
            raise KeyboardInterrupt
        results[result_or_error.name] = result_or_error
    scored = scores(source, publication.printed, _evidence(publication.printed, studies, results))
    scored = [score for score in scored if only in (None, score.table)]
    networks = {name: study.network for name, study in studies.items()}
    files = publication_files(source, publication, scores=scored, results=results, networks=networks)
    solved = all(result.solved for result in results.values())
    folder = publish(target, files, solved=solved)
    spellings = [figure.spelling for figure in publication.printed if figure.table == only]
    shown = []
    if only and scored:
        notes = [note for table in publication.tables if table.number == only for note in table.notes]
        notes += [f"{each}: {MEANINGS[each]}" for each in dict.fromkeys(score.verdict for score in scored)]
        notes.append(
            f"The studies behind it are {enumerated(studies, most=20)}. 'opfstudy init {source}/NAME' copies one."
        )
        shown.append(replace(score_list(only, scored, spellings), notes=notes))
    return Reproduction(scored, [*shown, tally(source, scored)], results=list(results.values()), folder=folder)


def write_scorecard(out: Path, reproductions: list[Reproduction]) -> Path:
    rows = (score for each in reproductions for score in each.scores)
    return publish_file(out / "scorecard.csv", csv_text(Score._fields, rows))


def _evidence(
    figures: list[PrintedFigure], studies: dict[str, Study], results: dict[str, Result]
) -> dict[Key, Evidence]:
    flows: dict[tuple[str, str], Run | None] = {}  # by study and run
    evidence = {}
    for figure in figures:
        network = studies[figure.study].network
        run = run_of(figure.read, results[figure.study].readable)
        flow = None
        if run and run.solved and figure.power_flow:
            from opfstudy.batch.power_flow import by_power_flow  # pandapower is slow to import

            if (figure.study, run.label) not in flows:
                flows[figure.study, run.label] = by_power_flow(run, network)
            flow = flows[figure.study, run.label]
        evidence[figure.key] = Evidence(
            computed=_value_in(run, figure, network),
            checked=run is not None and run.status in ("optimal", "feasible"),
            by_power_flow=_value_in(flow, figure, network),
        )
    return evidence


def _value_in(run: Run | None, figure: PrintedFigure, network: Network) -> Value:
    """The figure's value in a run, in the unit in which it is printed."""
    values = read(figure.read, [run] if run else [], network)
    (value,) = values if values else [None]
    return figure.as_printed(value)
