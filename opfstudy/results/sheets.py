"""One table of all runs, as it goes into a file or a data frame."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from opfstudy.results.columns import Columns, end_to_end

LEADING = {
    "generators": ("period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"),
    "buses": ("period", "bus", "vm_pu", "va_deg", "price"),
    "branches": ("period", "id", "from_bus", "to_bus"),
}
"""The tables that have a file even with no rows, and the columns that they begin with."""


CHUNK_ROWS = 20_000


class Sheet(NamedTuple):
    """One table of all runs."""

    header: list[str]  # without `run`, which comes first
    tables: list[tuple[str, Columns]]  # each with the label of its run
    keeps_all: bool
    base_labels: set[str]

    def chunks(self) -> Iterator[tuple[list[str], Columns]]:
        """The rows to write, in chunks. Each comes with its run's label, or with a label for each row."""
        for is_short, group in groupby(self._chunks_by_run(), key=lambda chunk: chunk[1].periods == 1):
            yield from (_joined if is_short else _labelled)(group)

    def _chunks_by_run(self) -> Iterator[tuple[str, Columns]]:
        for label, table in self.tables:
            if not self.keeps_all and label in self.base_labels:
                yield label, table.subset(slice(0, 1))
                table = table.subset(slice(1, None))
            for chunk in table.chunks(CHUNK_ROWS):
                yield label, chunk if self.keeps_all else chunk.only_at_limits()


def _labelled(chunks: Iterable[tuple[str, Columns]]) -> Iterator[tuple[list[str], Columns]]:
    return (([label], table) for label, table in chunks)


def _joined(chunks: Iterable[tuple[str, Columns]]) -> Iterator[tuple[list[str], Columns]]:
    """Tables of one period, end to end. A screen has thousands of short ones, which are slow to write one by one."""
    labels, tables = list[str](), list[Columns]()
    for label, table in chunks:
        labels += [label] * len(table)
        tables += [table] if len(table) else []
        if len(labels) >= CHUNK_ROWS:
            yield labels, end_to_end(tables)
            labels, tables = [], []
    if labels:
        yield labels, end_to_end(tables)


def header_of(name: str, tables: list[Columns]) -> list[str]:
    return list(dict.fromkeys([*LEADING.get(name, ()), *(key for table in tables for key in table.cells)]))


Rows = Literal["all", "binding", "totals"]


TOTALS = ("system", "areas", "obstacles", "history", "trials", "built")
"""The tables that are written whole, whatever `output.rows` says."""
