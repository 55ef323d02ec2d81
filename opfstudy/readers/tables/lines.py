"""A CSV file or a sheet as lines of cells, with its blank lines and comments still in place."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.tables import parquet
from opfstudy.readers.tables.frames import InMemoryTable
from opfstudy.readers.tables.workbook import SUFFIXES, StoredNumber, read_sheet
from opfstudy.readers.text import read_text

_STARTS_WITH_HASH = re.compile(r"^#(?!N/A|NUM!|REF!|DIV/0!|VALUE!|NAME\?|NULL!).*", re.MULTILINE)
_PVGIS_ROW = re.compile(r"^\d{8}:\d{4}.*", re.MULTILINE)


@dataclass
class TableLine:
    number: int
    cells: list[str]
    quoted: bool = False  # whether its first cell stands in quotes

    @property
    def starts_with_hash(self) -> bool:
        """Whether it starts with a # that is not a spreadsheet's error value."""
        return bool(self.cells and _STARTS_WITH_HASH.match(self.cells[0]))

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def error(self, path: Path, cause: str) -> InputError:
        return InputError(f"{path}, line {self.number}: {cause}" if self.number else f"{path}: {cause}")


def split_sheet(path: Path) -> tuple[Path, str]:
    """The file and the sheet in a path like `book.xlsx#Units`."""
    name, _, sheet = path.name.partition("#")
    if sheet and name.lower().endswith(SUFFIXES):
        return path.with_name(name), sheet
    return path, ""


def read_lines(path: Path, has_times: bool = False) -> tuple[list[TableLine], str]:
    """The lines, and what separates their cells: nothing in a workbook, a Parquet file or a DataFrame."""
    if isinstance(path, InMemoryTable):
        return [TableLine(number, list(cells), quoted=True) for number, cells in enumerate(path.rows)], ""
    file, sheet = split_sheet(path)
    if file.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: save it as .xlsx or as CSV")
    if file.suffix.lower() in SUFFIXES:
        return [
            TableLine(number, list(map(_tidied, cells))) for number, cells in read_sheet(file, sheet, has_times)
        ], ""
    if file.suffix.lower() in parquet.SUFFIXES:
        return [
            TableLine(number, cells, quoted=True) for number, cells in enumerate(parquet.read_parquet(file), start=1)
        ], ""
    text = read_text(path)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        lines = _single_spaced(_split(path, text, declared[1]))
        return lines[1:], declared[1]
    without_comments = _STARTS_WITH_HASH.sub("", text[:1_000_000])[:100_000]
    without_quotes = re.sub(r'"[^"]*"', "", without_comments)
    without_quotes = "\n".join(_PVGIS_ROW.findall(without_quotes)) or without_quotes  # its titles have tabs
    separator = max("\t;,|", key=lambda each: _regularity(without_quotes, each))
    return _single_spaced(_split(path, text, separator)), separator


def _regularity(text: str, separator: str) -> tuple[float, bool]:
    """The share of the first rows that a separator cuts into the same number of cells, and whether it wins a tie.

    The comma loses a tie, unless no separator occurs at all.
    """
    first_rows = list(islice(filter(str.strip, text.split("\n")), 200))
    rows_by_count = Counter(row.count(separator) for row in first_rows if separator in row)
    if not rows_by_count:
        return 0.0, separator == ","
    return max(rows_by_count.values()) / len(first_rows), separator != ","


def _split(path: Path, text: str, separator: str) -> list[TableLine]:
    """A quoted cell may run over several lines, but a quote in a comment opens nothing."""
    lines, number = [], 0
    source = io.StringIO(text)
    for first in source:
        starts_with_hash = bool(_STARTS_WITH_HASH.match(first))
        reader = csv.reader(
            [first] if starts_with_hash else chain([first], source),
            delimiter=separator,
            strict=not starts_with_hash,
            skipinitialspace=separator != " ",
        )
        try:
            cells = next(reader)
        except csv.Error as error:
            raise InputError(f"{path}, line {number + reader.line_num}: {error}") from None
        number += reader.line_num
        if first.startswith("```"):
            raise InputError(f"{path}, line {number}: is the fence of a Markdown block; remove it")
        lines.append(TableLine(number, list(map(_tidied, cells)), quoted=first.startswith('"')))
    return lines


def _single_spaced(lines: list[TableLine]) -> list[TableLine]:
    """Drop the empty line that `csv.writer` can put after every line on Windows."""
    ends_empty = bool(lines) and not lines[-1].cells
    if ends_empty and not any(line.cells for line in lines[1::2]):
        return lines[::2]
    return lines


def _tidied(cell: str) -> str:
    if isinstance(cell, StoredNumber):
        return cell
    return cell.replace("\N{MINUS SIGN}", "-").strip().strip("\N{ZERO WIDTH SPACE}")
