"""A table of numbers, with or without a header and labels for its rows."""

import re
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.tables.lines import TableLine, read_lines
from opfstudy.readers.tables.numbers import count_numbers, is_number, normalise_numbers
from opfstudy.readers.tables.records import INDEX, MOST_TITLE_LINES, REMARK, UNHEADED, column_name, counts_from


class MatrixRow(NamedTuple):
    line: int
    label: str
    numbers: list[float]


def read_matrix(path: Path, *, terms: tuple[str, ...]) -> list[MatrixRow]:
    """A row labelled with one of `terms`, in any spelling, is data wherever it stands."""
    lines, separator = read_lines(path)
    header, rows = _header_and_rows(_without_comments(lines), terms)
    remarks = [n for n, cell in enumerate(header) if column_name(cell) in (REMARK, "origin")]
    for row in rows:
        row.cells = ["" if n in remarks and n > 0 else cell for n, cell in enumerate(row.cells)]
    rows = [row for row in rows if row.filled]
    labelled = _has_labels(header, rows)
    width = max((len(row.cells) for row in rows), default=0)
    normalise_numbers(path, rows, separator, columns=range(1 if labelled else 0, width), shares=set())
    matrix = [_row(path, row, labelled) for row in rows]
    labels = [row.label for row in matrix if term(row.label) not in terms]
    if not _in_order(labels, columns=[cell for cell in header[1:] if cell]):
        raise InputError(f"{path}: rows and columns must stand in the order of the units, and these labels do not")
    return matrix


def term(label: str) -> str:
    return label.lower().replace("_", "")


def _without_comments(lines: list[TableLine]) -> list[TableLine]:
    """Labels like `#1` are no comments where every row of the matrix has one."""
    plain = [line for line in lines if line.filled and not line.starts_with_hash]
    numbered = [line for line in lines if line.starts_with_hash and re.fullmatch(r"#\d+", line.cells[0])]
    widths = {count_numbers(line.cells) for line in numbered}
    if widths == {len(numbered)} and not any(is_number(line.cells[0]) for line in plain):
        return sorted(plain + numbered, key=lambda line: line.number)
    return plain


def _header_and_rows(lines: list[TableLine], terms: tuple[str, ...]) -> tuple[list[str], list[TableLine]]:
    """The header is the last of the first lines that holds no data. Those above it are titles."""
    header: list[str] = []
    start = 0
    for n, line in enumerate(lines[: MOST_TITLE_LINES + 1]):
        if term(line.cells[0]) in terms:
            break
        if _is_header(line, below=lines[n + 1 :], first=n == start):
            header, start = line.cells, n + 1
        elif is_number(line.filled[0]) or len(line.filled) >= max(len(each.filled) for each in lines):
            break
    return header, lines[start:]


def _is_header(line: TableLine, *, below: list[TableLine], first: bool) -> bool:
    corner, *others = line.cells
    if not any(map(is_number, line.cells)):
        return True
    if not first:
        return False
    if column_name(corner) in (INDEX, UNHEADED):
        return all(cell.isdecimal() for cell in others if is_number(cell))
    numbers = [cell for cell in line.cells if is_number(cell)]
    numbers_the_columns = counts_from(0, numbers) or counts_from(1, numbers)
    return numbers_the_columns and len(numbers) > 1 and len(below) >= len(numbers)


def _has_labels(header: list[str], rows: list[TableLine]) -> bool:
    """Whether the first column holds labels even where they are numbers."""
    if not header or is_number(header[0]):
        return False
    if column_name(header[0]) in (INDEX, UNHEADED):
        return True
    numbered = [row for row in rows if row.cells[0].isdecimal()]
    return bool(numbered) and all(count_numbers(row.cells) == len(numbered) + 1 for row in numbered)


def _row(path: Path, line: TableLine, labelled: bool) -> MatrixRow:
    numeric = [n for n, cell in enumerate(line.cells) if _is_finite(cell) and not (labelled and n == 0)]
    are_adjacent = bool(numeric) and numeric[-1] - numeric[0] + 1 == len(numeric)
    if not are_adjacent:
        raise line.error(path, "should hold numbers side by side, with text only before and after them")
    label = line.cells[0] if numeric[0] > 0 else ""
    return MatrixRow(line.number, label, [float(line.cells[n]) for n in numeric])


def _is_finite(cell: str) -> bool:
    try:
        return is_number(cell) and isfinite(float(cell))
    except ValueError:
        return False


def _in_order(rows: list[str], *, columns: list[str]) -> bool:
    """Labels that are numbers must rise, and labels that rows and columns share must stand in the same order."""
    for labels in (rows, columns):
        numbers = [float(label) for label in labels if label.isdecimal()]
        if numbers != sorted(numbers):
            return False
    return set(rows) != set(columns) or rows == columns
