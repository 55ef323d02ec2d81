"""Tables as pandas, spreadsheets and editors save them, as rows of text under their headers."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest
from math import isclose
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.tables.lines import TableLine, read_lines
from opfstudy.readers.tables.numbers import count_numbers, is_number, normalise_numbers
from opfstudy.readers.tables.unit_rows import are_units, needs_conversion
from opfstudy.readers.tables.workbook import StoredShare

MOST_TITLE_LINES = 5
INDEX, REMARK, UNHEADED = "<index>", "<remark>", ""  # what stands in a header for a column that is no key
TIME = "time"
_TIME = re.compile(r"time_?stamp|date_?time|date|snapshot")

_INDEX = re.compile(r"index|level_\d+|unnamed: 0(\.\d+)?|#", re.IGNORECASE)
_UNHEADED = re.compile(r"unnamed: \d+", re.IGNORECASE)
_REMARK = re.compile(
    r"(comment|remark|note|description|desc|source|data_source|memo|annotation|explanation|info|citation)s?([_.]?\d+)?"
)
_START_OF_VALUE = re.compile(r"[-+.,]*\d|[\[{]|.*\d:\d\d|(true|false|-?inf)$", re.IGNORECASE)
_HASHED_VALUE = re.compile(r"#{3,8}|#NV|#[A-Z/0]+[!?]|#[-+]?[\d.,]+")  # a spreadsheet's error value, or a number
TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?[0-9]*\.?[0-9]+")
_INTEGER = re.compile(r"(\d{1,18})(\.0)?")
_LABEL_COLUMNS = {"id", "name", "label", "origin", INDEX, REMARK, UNHEADED}  # columns whose cells may start with #
_TEXT_COLUMNS = re.compile(  # columns in which 1,2 or 101 102 is not a number
    r"(.*\.)?(between|\w*buses|sub_areas\..*|name|origin|id|area|at_maximum|label|run|title|row|time|kind)"
)
_SHARE_COLUMNS = re.compile(
    r"(.*\.)?(scale|scale_p|scale_q|power_factor|availability|(dis)?charge_efficiency|standing_loss)"
)  # columns in which 85% is 0.85
_KEYS_WITH_USER_NAMES = {
    "emissions",
    "options",
    "weights",
    "prices",
    "sub_areas",
}  # keys whose own keys keep their case


class Record(NamedTuple):
    line: int
    cells: dict[str, str]  # those that are filled, by their headers in the spelling of keys
    positions: tuple[int, ...]  # its number in each index column


class Gap(NamedTuple):
    """A line among the rows that holds no values."""

    line: int
    what: str
    is_missing_value: bool = False  # and so a gap even at the end of the file


@dataclass(frozen=True)
class InputTable:
    path: Path
    records: list[Record]
    gaps: list[Gap]


def read_table(
    path: Path, *, keys: Collection[str], bare: str | None = None, lists: Collection[str] = ()
) -> InputTable:
    """Read a table, whose header is the line that names most of `keys`.

    A column of numbers with no header is the key `bare`. `lists` are keys with the name of a remark. Such a column is
    that key if it holds lists.
    """
    lines, separator = read_lines(path, has_times=bare is not None and TIME in keys)
    written, body = _header_and_body(path, lines, separator=separator, keys=keys, bare=bare)
    header = _names(written, bare)
    for n, key in enumerate(map(_key, written)):
        if key in lists and any(line.cells[n].startswith("[") for line in body if n < len(line.cells)):
            header[n] = key
    rows, gaps = _without_comments(path, header, body)
    rows = _without_units(path, header, rows)
    _drop_percent_signs(rows, [n for n, name in enumerate(header) if name.endswith("_percent")])
    if len(header) == 1 and separator == ",":
        rows, separator = as_one_column(rows), ""
    for row in rows:
        _require_headers(path, header, row, separator)
    named = [n for n, name in enumerate(header) if name not in (INDEX, REMARK, UNHEADED)]
    normalise_numbers(
        path,
        rows,
        separator,
        columns=(n for n in named if not _TEXT_COLUMNS.fullmatch(header[n])),
        shares={n for n in named if _SHARE_COLUMNS.fullmatch(header[n])},
    )
    _refuse_totals(path, header, rows)
    indexes = [n for n, name in enumerate(header) if name == INDEX]
    records = []
    for row in rows:
        padded = row.cells + [""] * (len(header) - len(row.cells))
        cells = {header[n]: str(padded[n]) for n in named if padded[n]}
        index = _integers([padded[n] for n in indexes])
        if cells.keys() - {"origin"}:
            records.append(Record(row.number, cells, index))
        elif index:
            gaps.append(Gap(row.number, "a row with an index and no value", is_missing_value=True))
        elif row.filled:
            gaps.append(Gap(row.number, "a row with only a remark"))
        else:  # pandas writes "" for a value that is missing in a single column
            gaps.append(Gap(row.number, "a blank row", is_missing_value=row.quoted and len(header) == 1))
    if not records:
        raise InputError(f"{path}: needs a header and at least one row")
    return InputTable(path, records, sorted(gaps))


def column_name(written: str) -> str:
    """The key that a header stands for, or else the kind of column that it heads."""
    if _INDEX.fullmatch(written):
        return INDEX
    if _UNHEADED.fullmatch(written):
        return UNHEADED
    key = _key(written)
    if _TIME.fullmatch(key):
        return TIME
    return REMARK if _REMARK.fullmatch(key) else key


def counts_from(first: int, cells: list[str]) -> bool:
    return cells == [str(first + n) for n in range(len(cells))]


def _integers(cells: list[str]) -> tuple[int, ...]:
    matches = map(_INTEGER.fullmatch, cells)
    return tuple(int(match[1]) for match in matches if match)


def _key(header: str) -> str:
    """A header as a key: `Load (MW)` is `load_mw`. A name that the user chose, such as a pollutant's, is kept."""
    parts, parent = [], ""
    for written, subscript in re.findall(r"([^.\[]+)(\[[^\]]*\])?", header):
        if parent in _KEYS_WITH_USER_NAMES:
            name = written.strip()
        else:
            name = re.sub(r"[\s()/-]+", "_", written).strip("_").lower()
        parts.append(name + subscript)
        parent = name
    return ".".join(parts)


def _header_and_body(
    path: Path, lines: list[TableLine], *, separator: str, keys: Collection[str], bare: str | None
) -> tuple[list[str], list[TableLine]]:
    def count_keys(line: TableLine) -> int:
        outer_keys = [re.split(r"[.\[]", column_name(cell))[0] for cell in line.filled]
        return sum(key in keys for key in outer_keys)

    top = [line for line in lines if line.filled and not line.starts_with_hash][: MOST_TITLE_LINES + 1]
    comments = [line for line in lines if line.starts_with_hash and (not top or line.number < top[0].number)]
    head = max(top, key=count_keys, default=None)
    if comments and (head is None or count_keys(head) == 0):
        uncommented = _uncommented(comments[-1])  # NumPy writes a header as a comment
        if count_keys(uncommented) > 0:
            head = uncommented
    if not head:
        raise InputError(f"{path}: needs a header and at least one row")
    if count_keys(head) == 0:
        if is_number(top[0].cells[0]):
            return _missing_header(path, lines, separator, bare), lines
        series_headers = [line for line in top if _names(line.cells, bare) == [INDEX, bare]]
        head = series_headers[0] if series_headers else _widest(top)
    for line in top:
        if line.number < head.number and not _is_title(line, head):
            raise line.error(path, f"holds values, but stands above the header on line {head.number}")
    header = _names(head.cells, bare)
    if number := next(filter(is_number, header), None):
        raise head.error(
            path, f"'{number}' stands where a column's name should; start the table with a header, or transpose it"
        )
    for name, count in Counter(header).items():
        if count > 1 and name not in (INDEX, REMARK, UNHEADED):
            raise head.error(path, f"the column '{name}' stands twice")
    return head.cells, [line for line in lines if line.number > head.number]


def _uncommented(line: TableLine) -> TableLine:
    return TableLine(line.number, [line.cells[0].lstrip("# "), *line.cells[1:]])


def _widest(top: list[TableLine]) -> TableLine:
    """The likeliest header among lines that name no key, so that the error is about the right one."""
    all_text = [line for line in top if count_numbers(line.cells) == 0]
    return max(all_text or top, key=lambda line: len(line.filled))


def _is_title(line: TableLine, head: TableLine) -> bool:
    """A title is all text, or a label with a figure, like `Year,2026`, that is narrower than the header."""
    if not any(map(is_number, line.cells)):
        return True
    return not is_number(line.filled[0]) and len(line.filled) < len(head.filled)


def _names(written: list[str], bare: str | None) -> list[str]:
    """The name of each column. pandas leaves the header of its index empty, and calls a nameless series 0."""
    names = [bare if bare and cell == "0" else column_name(cell) for cell in written]
    for n, name in enumerate(names):
        if name not in (INDEX, UNHEADED):
            break
        names[n] = INDEX
    return names


def _missing_header(path: Path, lines: list[TableLine], separator: str, bare: str | None) -> list[str]:
    """The header of a table that starts with a number: one column of values, perhaps after an index."""
    rows = [line for line in lines if line.filled and not line.starts_with_hash]
    first = rows[0]
    if bare is None:
        raise first.error(path, "holds values; start the table with a header that names its columns")
    if counts_from(0, first.cells):
        cause = f"'{','.join(first.cells)}' could be a value, or the header that pandas gives a nameless column"
        raise first.error(path, f"{cause}; start the table with the header '{bare}'")
    width = max(count_numbers(row.cells) for row in rows)
    if width == 1:
        return [bare]
    decimal_commas = separator == "," and all(cell.isdecimal() for row in rows for cell in row.filled)
    indexed = len(rows) > 1 and first.cells[0] in ("0", "1") and all(row.cells[0].isdecimal() for row in rows)
    if width == 2 and indexed and not decimal_commas:
        return ["index", bare]
    raise first.error(path, f"has several columns and no header; start the table with one, such as '{bare}'")


def _without_comments(path: Path, header: list[str], body: list[TableLine]) -> tuple[list[TableLine], list[Gap]]:
    others = [line.cells[0] for line in body if line.filled and not line.starts_with_hash]
    numbered = any(name[:1].isdecimal() for name in others)
    rows, gaps = [], []
    for line in body:
        if not line.starts_with_hash or _is_row(path, header, line, alone=not others, among_numbers=numbered):
            rows.append(line)
        elif _HASHED_VALUE.fullmatch(line.cells[0]):
            gaps.append(Gap(line.number, "a line that starts with #"))
    return rows, gaps


def _is_row(path: Path, header: list[str], line: TableLine, *, alone: bool, among_numbers: bool) -> bool:
    """Whether a line that starts with # is a row with a name like `#2`, and not a comment or a row left out."""
    name = line.cells[0]
    if header[0] not in _LABEL_COLUMNS or not re.match(r"#[^\s#]", name) or any(line.cells[len(header) :]):
        return False
    fits = len(line.cells) == len(header) or " " not in name
    has_values = fits and any(_START_OF_VALUE.match(cell) for cell in line.cells[1:])
    if not has_values and not re.fullmatch(r"#\d\S*", name):
        return False
    if line.quoted or alone or (name[1].isdecimal() and not among_numbers):
        return True
    raise line.error(
        path,
        f"'{name}' could be a name, or a row that is commented out; to keep the row, put the name in quotes or "
        "another column first, and to leave it out, put a space after the #",
    )


def _without_units(path: Path, header: list[str], rows: list[TableLine]) -> list[TableLine]:
    """Drop the first row if it holds units of measure: one in every cell under a column of numbers."""
    cells = list(zip(header, rows[0].cells, strict=False)) if rows else []
    of_numbers = [(key, cell) for key, cell in cells if cell and not _TEXT_COLUMNS.fullmatch(key)]
    of_numbers = [(key, cell) for key, cell in of_numbers if key not in (INDEX, REMARK, UNHEADED)]
    if not (of_numbers and are_units([cell for _, cell in of_numbers])):
        return rows
    for key, unit in of_numbers:
        if needs_conversion(unit, key):
            raise rows[0].error(path, f"the column '{key}' is in {unit}; convert it to the unit of that key")
    return rows[1:]


def _drop_percent_signs(rows: list[TableLine], columns: list[int]) -> None:
    """In a column such as `loss_percent`, a cell that shows 5% is 5."""
    for row in rows:
        for n in (n for n in columns if n < len(row.cells)):
            cell = row.cells[n]
            row.cells[n] = cell.as_shown() if isinstance(cell, StoredShare) else cell
            if cell.endswith("%") and is_number(cell):
                row.cells[n] = cell[:-1].rstrip()


def _refuse_totals(path: Path, header: list[str], rows: list[TableLine]) -> None:
    """Refuse a row that is labelled as a total and sums a column above it. It would be one more unit or hour."""
    labels = [n for n, name in enumerate(header) if name in _LABEL_COLUMNS - {"name", "origin"}]
    for place, row in enumerate(rows):
        row_labels = [cell for n, cell in enumerate(row.cells) if n in labels or n >= len(header)]
        if not any(map(TOTAL.fullmatch, row_labels)):
            continue
        for n, cell in enumerate(row.cells):
            column = [earlier.cells[n] for earlier in rows[:place] if n < len(earlier.cells)]
            above = [float(text) for text in column if _PLAIN.fullmatch(text)]
            if len(above) > 1 and _PLAIN.fullmatch(cell) and isclose(float(cell), sum(above), rel_tol=1e-3):
                raise row.error(path, "is the total of the rows above it; remove it")


def as_one_column(rows: list[TableLine]) -> list[TableLine]:
    """A spreadsheet writes no separator for one column, so a comma there is part of a number."""
    rejoined = []
    for row in rows:
        text = ",".join(row.cells)
        rejoined.append(TableLine(row.number, [text]) if is_number(text) else row)
    return rejoined


def _require_headers(path: Path, header: list[str], row: TableLine, separator: str) -> None:
    """Refuse a value with no header. Text needs none, since it is a remark, and nor do the integers of an index."""
    overflows = separator == "," and len(row.cells) > len(header)
    hint = "; a decimal comma needs semicolons between the columns" if overflows else ""
    for name, cell in zip_longest(header, row.cells, fillvalue=UNHEADED):
        if name == INDEX and _INTEGER.fullmatch(cell):
            continue
        if name in (INDEX, UNHEADED) and _START_OF_VALUE.match(cell):
            raise row.error(path, f"a value stands in a column that has no header ('{cell[:40]}'){hint}")
    if overflows and is_number(row.cells[len(header) - 1]):
        pushed_out = any(row.cells[len(header) :]) and _TEXT_COLUMNS.fullmatch(header[-1])
        if pushed_out or header[-1] == REMARK:
            raise row.error(path, f"has more cells than the header{hint}")
