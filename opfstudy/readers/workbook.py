"""Excel workbooks."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.readers.text import MOST_BYTES, read_bytes

SUFFIXES = (".xlsx", ".xlsm")
MOST_CELLS = 20_000_000


class StoredNumber(str):
    """The text of a cell that holds a true number, whose point is a decimal point in every language."""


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
        lines, cell_count = [], 0
        for number, (value_row, formula_row) in enumerate(rows, start=1):
            cell_count += len(value_row) + 1
            if cell_count > MOST_CELLS:
                raise InputError(f"{path}: has more than {MOST_CELLS:,} cells")
            cells = [
                _text(path, cell, written, has_times) for cell, written in zip(value_row, formula_row, strict=True)
            ]
            lines.append((number, cells))
        return lines


def _has_data(sheet: Any) -> bool:
    return any(value is not None for row in sheet.values for value in row)


def _text(path: Path, cell: Any, written: Any, has_times: bool) -> str:
    """`cell` has the saved value, and `written` is the same cell with its formula."""
    value = cell.value
    if value is None and written.data_type == "f" and cell.data_type != "str":
        raise InputError(
            f"{path}, cell {written.coordinate}: the formula has no saved value; open and save the workbook"
        )
    if cell.data_type == "e":
        raise InputError(f"{path}, cell {cell.coordinate}: holds the error {value}")
    if isinstance(value, date | time | timedelta) and has_times:
        return _time_text(value)
    if isinstance(value, date | time | timedelta):
        raise InputError(
            f"{path}, cell {cell.coordinate}: holds a date, as Excel makes of 1-2; format the cell as text"
        )
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, float):
        return StoredNumber(value)
    return "" if value is None else str(value)


def _time_text(value: date | time | timedelta) -> str:
    """To the nearest second, since a sheet that adds 1/24 again and again ends at 02:59:59.995."""
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
