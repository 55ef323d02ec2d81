"""A Parquet file as rows of text, so that it is read like any other table."""

import io
from pathlib import Path
from typing import Any

from opfstudy.errors import InputError
from opfstudy.readers.tables.frames import cell_text
from opfstudy.readers.tables.workbook import MOST_CELLS
from opfstudy.readers.text import read_bytes

SUFFIXES = (".parquet", ".pq")


def read_parquet(path: Path) -> list[list[str]]:
    """The header, and then the rows. An index that pandas has saved comes first, as it does in a CSV file."""
    import pyarrow as pa  # it is slow to import
    from pyarrow.parquet import ParquetFile

    raw = read_bytes(path)
    try:
        file = ParquetFile(io.BytesIO(raw))
        if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
            raise InputError(f"{path}: has more than {MOST_CELLS:,} cells")
        table = file.read()
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        for column in (table.schema.pandas_metadata or {}).get("columns", ()):
            if str(column.get("numpy_type")).startswith("period"):
                raise InputError(f"{path}: holds periods of pandas; turn them into times with `to_timestamp()`")
        columns = sorted(zip(table.column_names, table.columns, strict=True), key=lambda pair: pair[0] not in index)
        texts = [[_header(name), *_texts(column, pa)] for name, column in columns]
        for each in (each for each in index if isinstance(each, dict) and each["step"] != 1):  # saved as a range
            texts.insert(0, ["", *map(str, range(each["start"], each["stop"], each["step"])[: len(table)])])
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: is not a Parquet file that can be read ({error})") from None
    return list(map(list, zip(*texts, strict=True)))


def longest_series(path: Path, owner: str) -> int:
    """The number of rows, or the most that one value of the column `owner` has. Zero if it cannot be read."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(io.BytesIO(read_bytes(path)))
        if columns := [name for name in file.schema_arrow.names if owner and name.lower() == owner]:
            return max(file.read(columns).column(0).value_counts().field("counts").to_pylist(), default=0)
        return int(file.metadata.num_rows)
    except (pa.ArrowException, OSError, ValueError):
        return 0


def _header(name: str) -> str:
    return "" if name.startswith("__index_level_") else name


def _texts(column: Any, pa: Any) -> list[str]:
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    return list(map(cell_text, column.to_pylist()))
