"""CSV files, as rows of text under their headers."""

import csv
import io
import re
from itertools import zip_longest
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.text import read_text


def read_lines(path: Path) -> list[tuple[int, list[str]]]:
    """Each row's line number and its cells. Empty rows and lines that start with # are skipped."""
    text = re.sub("^#.*", "", read_text(path), flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), strict=True, skipinitialspace=True)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    lines = [(number, cells) for number, cells in lines if any(cells) and not cells[0].startswith("#")]
    for number, cells in lines[:1]:
        if len(cells) == 1 and any(mark in cells[0] for mark in ";\t"):
            raise InputError(f"{path}, line {number}: the columns must be separated by commas")
    return lines


def read_table(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Each row's line number and its filled cells, by their headers."""
    lines = read_lines(path)
    if len(lines) < 2:
        raise InputError(f"{path}: needs a header and at least one row")
    (first, header), *body = lines
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{path}, line {first}: the column '{twice[0]}' stands twice")
    rows = []
    for number, cells in body:
        if any(cell and not name for name, cell in zip_longest(header, cells)):
            raise InputError(f"{path}, line {number}: a value stands in a column that has no header")
        rows.append((number, {name: cell for name, cell in zip(header, cells, strict=False) if cell}))
    return rows
