"""Some columns of a table that was made for another program, whose other columns may hold anything."""

from collections.abc import Sequence
from pathlib import Path

from opfstudy.errors import InputError, suggest
from opfstudy.readers.tables.lines import read_lines
from opfstudy.readers.tables.numbers import is_number, normalise_numbers

MOST_TITLE_LINES = 10
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}


def _plain(header: str) -> str:
    return " ".join(header.split()).casefold()


def read_columns(path: Path, headers: Sequence[str]) -> list[tuple[int, dict[str, str]]]:
    """Each row's line, and its cells under these headers. A cell like NA is left out."""
    lines, separator = read_lines(path)
    lines, wanted = [line for line in lines if line.filled], set(map(_plain, headers))
    head = max(lines[:MOST_TITLE_LINES], key=lambda line: len(wanted & set(map(_plain, line.cells))), default=None)
    if head is None or head is lines[-1]:
        raise InputError(f"{path}: needs a header and at least one row")
    places = {}
    for header in headers:
        found = [n for n, cell in enumerate(head.cells) if _plain(cell) == _plain(header)]
        if len(found) != 1:
            cause = f"the column '{header}' stands twice" if found else f"has no column '{header}'"
            raise head.error(path, cause + suggest(header, head.filled) * (not found))
        (places[header],) = found
    rows = [line for line in lines if line.number > head.number and not line.starts_with_hash]
    for row in rows:
        if len(row.filled) > len(head.cells):
            raise row.error(path, f"has {len(row.filled)} cells, and the header {len(head.cells)}")
        row.cells = ["" if cell.casefold() in _MISSING else cell for cell in row.cells] + [""] * len(head.cells)
    numeric = [n for n in places.values() if all(is_number(row.cells[n]) for row in rows if row.cells[n])]
    normalise_numbers(path, rows, separator, columns=numeric, shares=set())
    return [(row.number, {header: str(row.cells[n]) for header, n in places.items() if row.cells[n]}) for row in rows]
