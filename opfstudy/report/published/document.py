"""A publication's report: its tables and figures in its own order, each table with the printed one beside ours."""

from dataclasses import replace
from html import escape

from opfstudy.grid.network import Network
from opfstudy.report import page
from opfstudy.report.formats import table_files
from opfstudy.report.published.base import Exhibit, Score
from opfstudy.report.published.catalogue import LAYOUTS, PLOTS
from opfstudy.report.published.verdicts import MEANINGS, beside_print, score_list, tally, verdict_counts
from opfstudy.results.records import Result
from opfstudy.results.table import Cell, Table, Tag
from opfstudy.study.publication import PrintedPlot, PrintedTable, Publication, Shown

Files = dict[str, str | bytes]


def publication_files(
    source: str, publication: Publication, scores: list[Score], results: dict[str, Result], networks: dict[str, Network]
) -> Files:
    return _Document(source, publication, scores=scores, results=results, networks=networks).files()


class _Document:
    def __init__(
        self,
        source: str,
        publication: Publication,
        scores: list[Score],
        results: dict[str, Result],
        networks: dict[str, Network],
    ) -> None:
        self._source = source
        self._publication = publication
        self._scores = scores
        self._results = results
        self._networks = networks
        self._spellings = {figure.key: figure.spelling for figure in publication.printed}
        self._files: Files = {}

    def files(self) -> Files:
        source, publication = self._source, self._publication
        counts = tally(source, self._scores)
        self._files |= table_files([counts], source)
        remarks = [*filter(None, [publication.citation]), *publication.notes]
        body = [*map(page.paragraph, remarks), self._legend(), self._contents(), *self._figures(after=None)]
        for table in publication.tables:
            body += [self._table(table), *self._figures(after=table.number)]
        body.append(page.folded(counts.title, page.grid(counts)))
        return self._files | {"report.html": page.html_page(publication.title, body)}

    def _legend(self) -> str:
        rows: list[list[Cell]] = [
            [Tag(verdict), count, MEANINGS[verdict]] for verdict, count in verdict_counts(self._scores)
        ]
        legend = Table(name="", title="", columns=["Verdict", "Figures", "Meaning"], rows=rows)
        hint = "Point at a verdict to see what the figure was held against. The files in tables/ list that too."
        return f"<h2>The {len(self._scores):,} printed figures</h2>{page.grid(legend)}{page.note(hint)}"

    def _contents(self) -> str:
        tables = _links("Tables", "table", [table.number for table in self._publication.tables])
        figures = _links("Figures", "figure", [figure.number for figure in self._publication.figures])
        return f"<nav>{tables}{figures}</nav>"

    def _exhibits(self, shown: list[Shown]) -> tuple[list[Exhibit], list[str]]:
        """The runs that are solved, and a note on each that is not."""
        exhibits, missing = [], []
        for each in shown:
            result = self._results[each.study]
            run = next((run for run in result.readable if run.label == each.run and run.solved), None)
            if run is not None:
                run = run.changed(label=each.heading, details=run.details | {"row": each.row})
                exhibits.append(Exhibit(run, result, self._networks[each.study]))
            else:
                missing.append(f"Missing: '{each.run}' of {each.study} has no solution.")
        return exhibits, missing

    def _table(self, printed: PrintedTable) -> str:
        exhibits, missing = self._exhibits(printed.runs)
        data_notes = dict.fromkeys(note for each in printed.runs for note in self._results[each.study].notes)
        if printed.runs and not exhibits:  # nothing is solved
            ours = Table(name="", title="", columns=[""], rows=[])
        else:
            layout = LAYOUTS[printed.layout]
            ours = layout([each.run for each in exhibits])
        title = f"Table {printed.number}. {printed.title}"
        author = self._publication.title.removesuffix(", recomputed")
        caption = f"{printed.title}, after Table {printed.number} of {author}" if self._publication.citation else title
        notes = [*printed.notes, *missing, *data_notes]
        ours = replace(ours, name=f"table_{printed.number}", title=caption, notes=notes)
        scores = [score for score in self._scores if score.table == printed.number]
        spellings = [self._spellings[score.table, score.row, score.quantity] for score in scores]
        self._files |= table_files([ours], self._source)
        parts = [f"<h2>{escape(title)}</h2>", *map(page.paragraph, (*printed.notes, *missing))]
        if scores:
            listed = replace(score_list(printed.number, scores, spellings), notes=notes)
            self._files |= table_files([listed], self._source)
            tags = [page.tag(Tag(verdict), f"{count} {verdict}") for verdict, count in verdict_counts(scores)]
            parts.append(f"<p>{' '.join(tags)}</p>")
            parts += map(page.grid, beside_print(scores, spellings))
            parts.append(page.folded("Our whole table", page.grid(ours)))
        else:
            parts += [page.grid(ours), page.note("This table has no lines in the scorecard.")]
        if studies := [f"{self._source}/{name}" for name in dict.fromkeys(each.study for each in printed.runs)]:
            parts.append(
                page.note(f"Its studies are {', '.join(studies)}. 'opfstudy init {studies[0]}' writes a copy.")
            )
        if data_notes:
            parts.append(page.folded("The data behind it", "".join(map(page.note, data_notes))))
        return f'<section id="table-{escape(printed.number)}">{"".join(parts)}</section>'

    def _figures(self, after: str | None) -> list[str]:
        drawn = [self._figure(plot) for plot in self._publication.figures if plot.after == after]
        return [page.gallery(drawn)] if drawn else []

    def _figure(self, printed: PrintedPlot) -> str:
        exhibits, missing = self._exhibits(printed.runs)
        title = f"Figure {printed.number}. {printed.title}."
        if missing:
            return page.note(" ".join((title, *missing)))
        figure = PLOTS[printed.plot](exhibits, printed.options)
        caption = " ".join(text for text in (title, figure.caption, *printed.notes) if text)
        figure = replace(figure, name=f"figure_{printed.number}", caption=caption)
        self._files |= page.figure_files([figure])
        return page.figure(figure, anchor=f"figure-{printed.number}")


def _links(heading: str, kind: str, numbers: list[str]) -> str:
    if not numbers:
        return ""
    links = ", ".join(f'<a href="#{kind}-{number}">{number}</a>' for number in map(escape, numbers))
    return f"<p><strong>{heading}:</strong> {links}</p>"
