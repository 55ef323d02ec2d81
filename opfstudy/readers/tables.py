"""Tables as spreadsheets and editors save them, as rows of text under their headers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.text import read_text
from opfstudy.readers.workbook import SUFFIXES, read_sheet

Lines = list[tuple[int, list[str]]]
MOST_TITLE_LINES = 5

_COMMENT = re.compile(r"^#(?!N/A|NUM!|REF!|DIV/0!|VALUE!|NAME\?).*", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WORDS = {"between", "buses", "name", "origin", "id", "area"}  # columns in which 1,2 is not a number
_OWN_NAMES = {"emissions", "options", "weights", "prices", "sub_areas"}  # keys whose own keys keep their case


def split_sheet(path: Path) -> tuple[Path, str]:
    """`book.xlsx#Units` names a sheet."""
    name, _, sheet = path.name.partition("#")
    return (path.with_name(name), sheet) if sheet and name.lower().endswith(SUFFIXES) else (path, "")


def read_table(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Each row's line number and its filled cells, by their headers in the spelling of keys."""
    lines, separator = _read(path)
    lines = without_title(lines)
    if len(lines) < 2:
        raise InputError(f"{path}: needs a header and at least one row")
    (first, written), *body = lines
    header = list(map(_key, written))
    if twice := [name for name, count in Counter(header).items() if name and count > 1]:
        raise InputError(f"{path}, line {first}: the column '{twice[0]}' stands twice")
    rows = []
    for number, cells in _with_points(path, body, separator, {n for n, name in enumerate(header) if name in _WORDS}):
        if any(cell and not name for name, cell in zip_longest(header, cells)):
            hint = "; a decimal comma needs semicolons between the columns" * (
                separator == "," and len(cells) > len(header)
            )
            raise InputError(f"{path}, line {number}: a value stands in a column that has no header{hint}")
        rows.append((number, {name: cell for name, cell in zip(header, cells, strict=False) if cell}))
    return rows


def read_lines(path: Path) -> Lines:
    """Each row's line number and its cells, for a table that need have no header."""
    lines, separator = _read(path)
    return _with_points(path, without_title(lines), separator, set())


def _read(path: Path) -> tuple[Lines, str]:
    """Without empty rows, and without lines that start with #."""
    file, sheet = split_sheet(path)
    if file.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: save it as .xlsx or as CSV")
    if file.suffix.lower() in SUFFIXES:
        lines, separator = read_sheet(file, sheet), ""
    else:
        text = _COMMENT.sub("", read_text(path))
        declared = re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE)
        text = text[declared.end() :] if declared else text
        separator = declared[1] if declared else max("\t;,|", key=lambda each: _regularity(text, each))
        reader = csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=separator != " ")
        try:
            lines = [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    lines = [
        (number, [cell.replace("\u2212", "-").strip().strip("\u200b") for cell in cells]) for number, cells in lines
    ]
    return [(number, cells) for number, cells in lines if any(cells) and not _COMMENT.match(cells[0])], separator


def _regularity(text: str, separator: str) -> tuple[float, bool]:
    """The share of the first rows that a separator cuts into the same number of cells. Commas win only if none cuts."""
    bare = re.sub(r'"[^"]*"', "", text[:100_000])
    counts = [line.count(separator) for line in islice(filter(str.strip, bare.split("\n")), 200)]
    cutting = Counter(filter(None, counts)).most_common(1)
    return (cutting[0][1] / len(counts), separator != ",") if cutting else (0.0, separator == ",")


def without_title(lines: Lines) -> Lines:
    """A title is text above the header that fills fewer cells than it, or reads like a sentence."""

    def filled(cells: list[str]) -> int:
        return sum(map(bool, cells))

    def words(cells: list[str]) -> bool:
        return not any(map(_NUMBER.fullmatch, cells))

    widest = max((filled(cells) for _, cells in lines), default=0)
    for n, (_, cells) in enumerate(lines[: MOST_TITLE_LINES + 1]):
        sentence = widest == 1 and " " in "".join(cells) and n + 1 < len(lines) and words(lines[n + 1][1])
        if filled(cells) == widest and not sentence:
            titled = all(filled(above) == 1 and words(above) for _, above in lines[:n])
            return lines[n:] if titled or (words(cells) and all(words(above[:1]) for _, above in lines[:n])) else lines
    return lines


def _key(header: str) -> str:
    """`Load (MW)` is `load_mw`. A name that the user chose, such as a pollutant's, stays as it is."""

    def steps() -> Iterator[str]:
        before = ""
        for name, row in re.findall(r"([^.\[]+)(\[[^\]]*\])?", header):
            before = name.strip() if before in _OWN_NAMES else re.sub(r"[\s()/-]+", "_", name).strip("_").lower()
            yield before + row

    return ".".join(steps())


def _with_points(path: Path, lines: Lines, separator: str, verbatim: set[int]) -> Lines:
    """Decimal commas become points, unless a comma or a point might as well mark thousands."""
    numbers = [
        (line, cells, n)
        for line, cells in lines
        for n, cell in enumerate(cells)
        if n not in verbatim and ("," in cell or "." in cell) and _NUMBER.fullmatch(cell)
    ]
    commas, points = ([(line, cells[n]) for line, cells, n in numbers if mark in cells[n]] for mark in ",.")
    doubtful = [each for each in (*commas, *points) if _COULD_BE_THOUSANDS.fullmatch(each[1])]
    plainly_decimal = separator == ";" or len(doubtful) < len(commas)
    if commas and doubtful and (points or not plainly_decimal):
        line, cell = doubtful[0]
        raise InputError(
            f"{path}, line {line}: '{cell}' could be a decimal or thousands; use decimal points and no grouping"
        )
    for _, cells, n in numbers:
        cells[n] = cells[n].replace(",", ".")
    return lines
