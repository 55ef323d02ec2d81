"""The limit on the number of periods, checked before a table's cells are read."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.tables import parquet, workbook
from opfstudy.readers.tables.frames import InMemoryTable
from opfstudy.readers.tables.lines import split_sheet
from opfstudy.readers.text import read_text

MOST_PERIODS = 100_000
_OTHER_LINES = 1_000  # titles and footers; a table that is nearer to the limit is refused once it is read
_TITLE_LINES = 40
_ROW = re.compile(r"^(?!#)[ \t,;|\"]*+[^\n].*", re.MULTILINE)

_has_horizon = ContextVar("has_horizon", default=False)


@contextmanager
def under_a_horizon(has_horizon: bool) -> Iterator[None]:
    """Lift the limit while the tables of a file with a horizon are read. It may choose from any length."""
    token = _has_horizon.set(has_horizon or _has_horizon.get())
    try:
        yield
    finally:
        _has_horizon.reset(token)


def require_few_periods(path: Path, owner: str = "") -> None:
    """Refuse a table with too many periods. With a column `owner`, each owner's rows are counted separately."""
    if _has_horizon.get() or isinstance(path, InMemoryTable):
        return
    most, (file, sheet) = MOST_PERIODS + _OTHER_LINES, split_sheet(path)
    if file.suffix.lower() in workbook.SUFFIXES:
        is_too_long = workbook.has_more_rows(file, sheet, most) and not (owner and workbook.mentions(file, owner))
    elif file.suffix.lower() in parquet.SUFFIXES:
        is_too_long = parquet.longest_series(file, owner) > most
    else:
        is_too_long = file.suffix.lower() not in (".xls", ".ods") and _is_too_long(read_text(path), owner, most)
    if is_too_long:
        cause = f"has more rows than the {MOST_PERIODS:,} periods that a study may have"
        raise InputError(f"{path}: {cause}; 'horizon' chooses some")


def _is_too_long(text: str, owner: str, most: int) -> bool:
    def rows() -> Iterator[str]:
        return (found[0] for found in _ROW.finditer(text))

    if text.count("\n") <= most or next(islice(rows(), most, None), None) is None:
        return False
    for title in islice(rows(), _TITLE_LINES if owner else 0):
        for separator in "\t;,|":
            names = [name.strip().lower() for name in next(csv.reader(io.StringIO(title), delimiter=separator))]
            if owner in names:
                place = names.index(owner)
                return max(Counter(tuple(row.split(separator)[place : place + 1]) for row in rows()).values()) > most
    return True
