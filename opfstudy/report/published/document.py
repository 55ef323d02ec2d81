"""A publication's report: its tables and figures in its own order, each table with the printed one beside ours."""

from dataclasses import replace
from html import escape

from opfstudy.grid.network import Network
from opfstudy.report import page
from opfstudy.report.formats import table_files
from opfstudy.report.published.base import Exhibit, Score
from opfstudy.report.published.catalogue import LAYOUTS, PLOTS
from opfstudy.report.published.verdicts import MEANINGS, beside_print, counted, score_list, tally
from opfstudy.report.records import Result
from opfstudy.report.table import Table, Tag
from opfstudy.study.publication import PrintedPlot, PrintedTable, Publication, Shown

Files = dict[str, str | bytes]


def publication_files(
    source: str, publication: Publication, scores: list[Score], results: dict[str, Result], networks: dict[str, Network]
) -> Files:
    return _Document(source, publication, scores, results, networks).files()


class _Document:
    def __init__(
        self,
        source: str,
        publication: Publication,
        scores: list[Score],
        results: dict[str, Result],
        networks: dict[str, Network],
    ) -> None:
        self._publication, self._scores, self._results, self._networks = publication, scores, results, networks
        self._source = source
        self._spellings = {figure.key: figure.spelling for figure in publication.printed}
        self._files: Files = {}

    def files(self) -> Files:
        source, publication = self._source, self._publication
        counts = tally(source, self._scores)
        self._files |= table_files([counts], source)
        body = [*map(page.paragraph, publication.notes), self._legend(), self._contents(), *self._figures(after=None)]
        for table in publication.tables:
            body += [self._table(table), *self._figures(after=table.number)]
        body.append(page.folded(counts.title, page.grid(counts)))
        return self._files | {"report.html": page.whole(publication.title, body)}

    def _legend(self) -> str:
        rows = [[Tag(verdict), count, MEANINGS[verdict]] for verdict, count in counted(self._scores)]
        legend = Table("", "", ["Verdict", "Figures", "Meaning"], rows)  # type: ignore[arg-type]
        hint = "Point at a verdict to see what the figure was held against. The files in tables/ list that too."
        return f"<h2>The {len(self._scores):,} printed figures</h2>{page.grid(legend)}{page.note(hint)}"

    def _contents(self) -> str:
        lists = {"Tables": ("table", self._publication.tables), "Figures": ("figure", self._publication.figures)}
        lines = []
        for heading, (kind, items) in lists.items():
            numbers = [escape(item.number) for item in items]  # type: ignore[attr-defined]
            links = ", ".join(f'<a href="#{kind}-{number}">{number}</a>' for number in numbers)
            lines += [f"<p><strong>{heading}:</strong> {links}</p>"] if links else []
        return f"<nav>{''.join(lines)}</nav>"

    def _exhibits(self, shown: list[Shown]) -> tuple[list[Exhibit], list[str]]:
        """The runs that are solved, and a note on each that is not."""
        exhibits, missing = [], []
        for each in shown:
            result = self._results[each.study]
            if run := next((run for run in result.readable if run.label == each.run and run.solved), None):
                run = replace(run, label=each.heading, details=run.details | {"row": each.row})
                exhibits.append(Exhibit(run, result, self._networks[each.study]))
            else:
                missing.append(f"Missing: '{each.run}' of {each.study} has no solution.")
        return exhibits, missing

    def _table(self, printed: PrintedTable) -> str:
        exhibits, missing = self._exhibits(printed.runs)
        data_notes = dict.fromkeys(note for each in printed.runs for note in self._results[each.study].notes)
        nothing_solved = printed.runs and not exhibits
        ours = Table("", "", [""], []) if nothing_solved else LAYOUTS[printed.layout]([each.run for each in exhibits])
        title = f"Table {printed.number}. {printed.title}"
        ours = replace(ours, name=f"table_{printed.number}", title=title, notes=[*printed.notes, *missing, *data_notes])
        scores = [score for score in self._scores if score.table == printed.number]
        spellings = [self._spellings[score.table, score.row, score.quantity] for score in scores]
        self._files |= table_files(
            [ours, score_list(printed.number, scores, spellings)] if scores else [ours], self._source
        )
        parts = [f"<h2>{escape(title)}</h2>", *map(page.paragraph, (*printed.notes, *missing))]
        if scores:
            parts.append(f"<p>{' '.join(page.tag(Tag(name), f'{n} {name}') for name, n in counted(scores))}</p>")
            parts += map(page.grid, beside_print(scores, spellings))
            parts.append(page.folded("Our whole table", page.grid(ours)))
        else:
            parts += [page.grid(ours), page.note("This table has no lines in the scorecard.")]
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
        caption = " ".join(filter(None, (title, figure.caption, *printed.notes)))
        figure = replace(figure, name=f"figure_{printed.number}", caption=caption)
        self._files |= page.figure_files([figure])
        return page.figure(figure, anchor=f"figure-{printed.number}")
