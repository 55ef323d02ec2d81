"""The tables in a folder of `export_to_csv_folder`: `lines.csv` has the attributes, and `lines-s_max_pu.csv` a series.

As in PyPSA, the first column names the rows, and a series' rows are the snapshots in their order.
"""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from opfstudy.errors import InputError
from opfstudy.readers.pypsa.components import KINDS, MOST_VALUES, Components, SavedNetwork, TimeSeries
from opfstudy.readers.text import read_text

MOST_BYTES = 1_000_000_000  # in all the tables of one folder


def is_pypsa_folder(path: Path) -> bool:
    """A folder of results has a buses.csv too."""
    return (path / "buses.csv").is_file() and not (path / "summary.json").exists()


def read_folder(path: Path) -> SavedNetwork:
    try:
        files = {file.stem: file for file in sorted(path.glob("*.csv")) if file.is_file()}
        size = sum(file.stat().st_size for name, file in files.items() if name.split("-")[0] in KINDS)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if size > MOST_BYTES:
        raise InputError(f"{path}: its tables are larger than the limit of {MOST_BYTES // 1_000_000} MB")
    tables, values_left = {}, MOST_VALUES
    for kind in KINDS if "scenarios" not in files else ():
        series = {}
        for name, file in files.items():
            if name.startswith(f"{kind}-") and not name.endswith("-pw"):
                series[name.removeprefix(f"{kind}-")] = own = _series(file, values_left)
                values_left -= own.values.size
        table = read_components(kind, files[kind]) if kind in files else Components(kind, str(path / f"{kind}.csv"))
        tables[kind] = replace(table, series=series)
    snapshots: dict[str, list[str]] = {}
    if "snapshots" in files:
        labels, snapshots = _columns(files["snapshots"])
        snapshots.setdefault("snapshot", labels)
    return SavedNetwork(str(path), tables, str(path / "snapshots.csv"), snapshots, list(files))


def read_components(kind: str, file: Path) -> Components:
    return Components(kind, str(file), *_columns(file))


def _columns(file: Path) -> tuple[list[str], dict[str, list[str]]]:
    """The first column, and the others by their headers."""
    header, *rows = (cells for _, cells in _rows(file))
    headers = [name.strip() for name in header[1:]]
    if len(set(headers)) < len(headers):
        raise InputError(f"{file}:1: has two columns '{max(headers, key=headers.count)}'")
    return [row[0] for row in rows], {name: [row[n] for row in rows] for n, name in enumerate(headers, start=1)}


def _series(file: Path, values_left: int) -> TimeSeries:
    rows, values = _rows(file), list[list[float] | np.ndarray]()
    names = next(rows)[1][1:]
    for line, cells in rows:
        if (len(values) + 1) * len(names) > values_left:
            raise InputError(f"{file}: the series have more than the limit of {MOST_VALUES:,} values")
        try:
            values.append(np.array([float(cell or "nan") for cell in cells[1:]]))
        except ValueError:
            name, cell = next(each for each in zip(names, cells[1:], strict=True) if not _is_number(each[1]))
            raise InputError(f"{file}:{line}: column '{name}': should be a number, not '{cell[:40]}'") from None
    return TimeSeries(str(file), names, np.array(values).reshape(len(values), len(names)))


def _is_number(cell: str) -> bool:
    try:
        float(cell or "nan")
    except ValueError:
        return False
    return True


def _rows(file: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line, and the header first."""
    reader, width = csv.reader(io.StringIO(read_text(file))), 0
    longest_cell = csv.field_size_limit(MOST_BYTES)  # a column of shapes has very long ones
    try:
        for cells in filter(None, reader):
            width = width or len(cells)
            if len(cells) != width:
                raise InputError(f"{file}:{reader.line_num}: has {len(cells)} cells, but the header has {width}")
            if width == 1 and ";" in cells[0] and reader.line_num == 1:
                raise InputError(f"{file}:1: its cells should be separated by commas")
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{file}:{reader.line_num}: is not CSV: {error}") from None
    finally:
        csv.field_size_limit(longest_cell)
    if not width:
        raise InputError(f"{file}: is empty")
