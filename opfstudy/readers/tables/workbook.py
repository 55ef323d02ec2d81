"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.readers.text import MOST_BYTES, read_bytes

SUFFIXES = (".xlsx", ".xlsm")
MOST_CELLS = 20_000_000


class StoredNumber(str):
    """The text of a cell that holds a true number, whose point is a decimal point in every language."""


class StoredShare(StoredNumber):
    """A number that its cell shows in percent."""

    def as_shown(self) -> StoredNumber:
        return StoredNumber(f"{(Decimal(self) * 100).normalize():f}")


@contextmanager
def opened(path: Path) -> Iterator[bytes]:
    """A workbook's bytes, with every fault in reading them turned into one error."""
    raw = read_bytes(path)
    try:
        unpacked_size = sum(member.file_size for member in ZipFile(io.BytesIO(raw)).infolist())
        if unpacked_size > 5 * MOST_BYTES:
            raise InputError(f"{path}: unpacks to more than {5 * MOST_BYTES // 1_000_000} MB")
        with warnings.catch_warnings(action="ignore"):
            yield raw
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: is not an Excel workbook that can be read ({error})") from None


def read_sheet(path: Path, name: str, has_times: bool = False) -> list[tuple[int, list[str]]]:
    """Each row's number and cells as text. Without a name, the workbook must have one sheet with anything on it."""
    from openpyxl import load_workbook

    with opened(path) as raw:
        values = load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        formulas = load_workbook(io.BytesIO(raw), read_only=True, data_only=False)
        for sheet in (*values.worksheets, *formulas.worksheets):
            sheet.reset_dimensions()  # writers often state them wrongly
        filled = [sheet.title for sheet in values.worksheets if _has_data(sheet)]
        if name and name not in filled:
            raise InputError(f"{path}: has no sheet '{name}' with data{suggest(name, filled)}")
        if not name and len(filled) > 1:
            raise InputError(f"{path}: has the sheets {enumerated(filled)}; name one, as in '{path.name}#{filled[0]}'")
        if not filled:
            return []
        title = name or filled[0]
        rows = zip(values[title].rows, formulas[title].rows, strict=True)
        lines, cell_count, was_never_calculated = list[tuple[int, list[str]]](), 0, _asks_for_calculation(raw)
        for number, (value_row, formula_row) in enumerate(rows, start=1):
            cell_count += len(value_row) + 1
            if cell_count > MOST_CELLS:
                raise InputError(f"{path}: has more than {MOST_CELLS:,} cells")
            cells = []
            for cell, written in zip(value_row, formula_row, strict=True):
                _require_calculated(path, cell, written, was_never_calculated)
                cells.append(_text(path, cell, has_times))
            if any(cells) or not lines or any(lines[-1][1]):  # one blank line does for many
                lines.append((number, cells))
        return lines


def has_more_rows(path: Path, name: str, most: int) -> bool:
    """Whether the sheet, or else any, has values in more rows than this. It counts in the XML, which is far quicker."""
    from openpyxl.reader.excel import ExcelReader

    with opened(path) as raw:
        reader = ExcelReader(io.BytesIO(raw), read_only=True)
        reader.read_manifest()
        reader.read_workbook()
        for sheet, relation in reader.parser.find_sheets():
            if name in ("", sheet.name) and relation.target in reader.valid_files:
                count, tail = 0, b""
                with reader.archive.open(relation.target) as xml:
                    while count <= most and (chunk := xml.read(1_000_000)):
                        *rows, tail = (tail + chunk).split(b"</row>")
                        count += sum(b"</v>" in row or b"</is>" in row for row in rows)
                if count > most:
                    return True
        return False


def mentions(path: Path, word: str) -> bool:
    """Whether this word stands alone in a cell near the top of any sheet."""
    with opened(path) as raw, ZipFile(io.BytesIO(raw)) as archive:
        tops = (archive.open(name).read(100_000) for name in archive.namelist() if name.endswith(".xml"))
        return any(re.search(rf">\s*{word}\s*</t>".encode(), top, re.IGNORECASE) for top in tops)


def _asks_for_calculation(raw: bytes) -> bool:
    """Whether the workbook is marked for recalculation, as by a program that saves 0 for each formula."""
    with ZipFile(io.BytesIO(raw)) as archive:
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))


def _has_data(sheet: Any) -> bool:
    return any(value is not None for row in sheet.values for value in row)


def _require_calculated(path: Path, cell: Any, written: Any, was_never_calculated: bool) -> None:
    """Refuse a formula with no true value. `cell` has the saved value, and `written` the formula."""
    if written.data_type != "f":
        return
    if cell.value is None and cell.data_type != "str":
        raise InputError(
            f"{path}, cell {written.coordinate}: the formula has no saved value; open and save the workbook"
        )
    if was_never_calculated and cell.value in (0, time(), None):
        cause = "the formula was never calculated, and its saved 0 is only a placeholder"
        raise InputError(f"{path}, cell {written.coordinate}: {cause}; recalculate the workbook, and save it")


def _text(path: Path, cell: Any, has_times: bool) -> str:
    value = cell.value
    if cell.data_type == "e":
        raise InputError(f"{path}, cell {cell.coordinate}: holds the error {value}")
    if isinstance(value, date | time | timedelta) and has_times:
        return _time_text(value)
    if isinstance(value, date | time | timedelta):
        raise InputError(
            f"{path}, cell {cell.coordinate}: holds a date, as Excel makes of 1-2; format the cell as text"
        )
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return StoredShare(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float):
        return StoredNumber(value)
    return "" if value is None else str(value)


def _time_text(value: date | time | timedelta) -> str:
    """A time as text, to the nearest second, since a sheet that keeps adding 1/24 ends at 02:59:59.995."""
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
