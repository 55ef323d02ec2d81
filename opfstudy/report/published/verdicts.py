"""Scores as tables: counted by verdict, and as the printed figures beside ours."""

from collections import Counter
from typing import get_args

from opfstudy.report.published.base import Score
from opfstudy.results.table import Cell, Fixed, Table, Tag
from opfstudy.study.publication import Verdict

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
MEANINGS: dict[Verdict, str] = {
    "match": "Ours is within the tolerance of the printed figure.",
    "fitted": "Ours is within the tolerance, but only through a constant that was fitted to such figures.",
    "better": "Our checked point has a better objective, and an independent number confirms this figure of it.",
    "erratum": "The printed figure is wrong, and an independent number confirms ours.",
    "stand-in": "The source omits data. With data in its place, ours is within the tolerance of the reference.",
    "unscored": "Nothing independent holds ours, so it is only shown.",
    "mismatch": "What was claimed for this figure does not hold.",
}
MOST_ACROSS = 3  # groups of columns, which is what a page has room for

_Grid = dict[str, dict[str, dict[str, Cell]]]
"""Cells by their group of columns, then by their row, then by their heading."""


def tally(source: str, scores: list[Score]) -> Table:
    counts = Counter((score.table, score.verdict) for score in scores)
    tables = dict.fromkeys(score.table for score in scores)
    rows: list[list[Cell]] = []
    for table in tables:
        rows.append([table, *(counts[table, verdict] for verdict in VERDICTS)])
    rows.append(["All", *(sum(score.verdict == verdict for score in scores) for verdict in VERDICTS)])
    return Table("verdicts", f"Printed figures of {source}, by verdict", ["Table", *VERDICTS], rows)


def verdict_counts(scores: list[Score]) -> list[tuple[Verdict, int]]:
    """Each verdict that occurs, and how often."""
    counts = Counter(score.verdict for score in scores)
    return [(verdict, counts[verdict]) for verdict in VERDICTS if counts[verdict]]


def score_list(number: str, scores: list[Score], spellings: list[str]) -> Table:
    """One printed table's lines of the scorecard."""
    rows: list[list[Cell]] = []
    for score, spelling in zip(scores, spellings, strict=True):
        tolerance = "" if score.tolerance is None else f"{score.tolerance:g}"
        cells = _cells(score, spelling) | {"Reference": _shown(score.reference, spelling)}
        rows.append([score.row, score.quantity, *cells.values(), tolerance, score.basis])
    columns = ["Row", "Quantity", "Printed", "Ours", "Verdict", "Reference", "Tolerance", "Reference is"]
    return Table(f"table_{number}_scores", f"Table {number}: each printed figure beside ours", columns, rows)


def beside_print(scores: list[Score], spellings: list[str]) -> list[Table]:
    """The printed table's own grid, with its longer side down the page, in as many parts as its width needs."""
    rows_go_down = len({score.row for score in scores}) >= len({score.quantity for score in scores})
    grid: _Grid = {}
    for score, spelling in zip(scores, spellings, strict=True):
        down, across = (score.row, score.quantity) if rows_go_down else (score.quantity, score.row)
        grid.setdefault(across, {})[down] = _cells(score, spelling)
    names = list(grid)
    tables = []
    for first in range(0, len(names), MOST_ACROSS):
        part = {across: grid[across] for across in names[first : first + MOST_ACROSS]}
        tables.append(_grid_table(part))
    return tables


def _grid_table(grid: _Grid) -> Table:
    headings = ("Printed", "Ours", "Verdict")
    columns, groups = [""], [""]
    for across in grid:
        columns += headings
        groups += [across] * len(headings)
    rows = []
    for down in dict.fromkeys(down for group in grid.values() for down in group):
        row: list[Cell] = [down]
        for group in grid.values():
            cells = group.get(down, {})
            row += [cells.get(heading, "") for heading in headings]
        rows.append(row)
    return Table(name="", title="", columns=columns, rows=rows, groups=groups)


def _cells(score: Score, spelling: str) -> dict[str, Cell]:
    hint = ""
    if score.reference is not None:
        hint = f"{score.basis}: {_shown(score.reference, spelling)} ± {score.tolerance:g}"
    return {
        "Printed": score.printed if isinstance(score.printed, str) else Fixed(score.printed, _decimals(spelling)),
        "Ours": _shown(score.computed, spelling),
        "Verdict": Tag(score.verdict, hint=hint),
    }


def _shown(value: float | str | None, spelling: str) -> Cell:
    """A value with one decimal more than the printed figure has. If both are whole numbers, it gets no decimals."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    decimals = _decimals(spelling)
    if decimals == 0 and float(value).is_integer():
        return Fixed(value, 0)
    return Fixed(value, decimals + 1)


def _decimals(spelling: str) -> int:
    """The decimals of a number as it is printed: 2 for `1.50`, and 4 for `1.5e-3`."""
    mantissa, _, exponent = spelling.lower().partition("e")
    _, _, fraction = mantissa.partition(".")
    return max(len(fraction) - int(exponent or 0), 0)
