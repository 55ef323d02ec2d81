"""Scores as tables: counted by verdict, and as the printed figures beside ours."""

from collections import Counter
from typing import get_args

from opfstudy.report.published.base import Score
from opfstudy.report.table import Cell, Fixed, Table, Tag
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


def tally(source: str, scores: list[Score]) -> Table:
    counts = Counter((score.table, score.verdict) for score in scores)
    tables = dict.fromkeys(score.table for score in scores)
    rows: list[list[Cell]] = [[table, *(counts[table, verdict] for verdict in VERDICTS)] for table in tables]
    rows.append(["All", *(sum(score.verdict == verdict for score in scores) for verdict in VERDICTS)])
    return Table("verdicts", f"Printed figures of {source}, by verdict", ["Table", *VERDICTS], rows)


def counted(scores: list[Score]) -> list[tuple[Verdict, int]]:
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
    grid: dict[str, dict[str, dict[str, Cell]]] = {}  # by what stands across, and by what stands down
    for score, spelling in zip(scores, spellings, strict=True):
        down, across = (score.row, score.quantity) if rows_go_down else (score.quantity, score.row)
        grid.setdefault(across, {})[down] = _cells(score, spelling)
    tables, names, headings = [], list(grid), ("Printed", "Ours", "Verdict")
    for first in range(0, len(names), MOST_ACROSS):
        part = names[first : first + MOST_ACROSS]
        lines = dict.fromkeys(down for across in part for down in grid[across])
        rows: list[list[Cell]] = [
            [down, *(grid[across].get(down, {}).get(heading, "") for across in part for heading in headings)]
            for down in lines
        ]
        columns = ["", *(heading for _ in part for heading in headings)]
        tables.append(Table("", "", columns, rows, groups=["", *(across for across in part for _ in headings)]))
    return tables


def _cells(score: Score, spelling: str) -> dict[str, Cell]:
    held = (
        "" if score.reference is None else f"{score.basis}: {_shown(score.reference, spelling)} ± {score.tolerance:g}"
    )
    return {
        "Printed": score.printed if isinstance(score.printed, str) else Fixed(score.printed, _decimals(spelling)),
        "Ours": _shown(score.computed, spelling),
        "Verdict": Tag(score.verdict, hint=held),
    }


def _shown(value: float | str | None, spelling: str) -> Cell:
    """With one digit more than is printed, unless that is a whole number too."""
    if value is None or isinstance(value, str):
        return value or ""
    decimals = _decimals(spelling)
    return Fixed(value, 0 if not decimals and float(value).is_integer() else decimals + 1)


def _decimals(spelling: str) -> int:
    digits, _, exponent = spelling.lower().partition("e")
    return max(len(digits.partition(".")[2]) - int(exponent or 0), 0)
