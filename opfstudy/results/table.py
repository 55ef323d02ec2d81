"""A table, and rows as CSV text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import floor, log10
from typing import Any, NamedTuple

NUMBER = ".10g"
"""The format of a number in a CSV file."""

_NEEDS_QUOTES = re.compile('[,"\r\n]')


class Fixed(NamedTuple):
    """A number and the decimals to show."""

    value: float | None
    decimals: int

    def __str__(self) -> str:
        return "" if self.value is None else f"{self.value:z.{self.decimals}f}"


class Tag(str):
    """A word that a page shows as a coloured label, with a hint as its tooltip."""

    hint: str

    def __new__(cls, word: str, hint: str = "") -> "Tag":
        tag = super().__new__(cls, word)
        tag.hint = hint
        return tag


Cell = Fixed | str | int


def decimals_for(values: Iterable[float | None], digits: int) -> int:
    """The decimals that give the largest of these values so many significant digits."""
    largest = max((abs(value) for value in values if value and abs(value) > 1e-9), default=1.0)
    decimals = digits - 1 - floor(log10(largest))
    return min(max(decimals, 0), 12)


@dataclass(frozen=True)
class Table:
    name: str  # the stem of its files
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    groups: Sequence[str] = ()  # a heading above each column; equal neighbours merge
    notes: Sequence[str] = ()
    csv_only: Sequence[str] = ()  # columns that programs may read, and that would mislead a person
    files_only: bool = False  # too long to read, so the terminal and the page leave it out

    @property
    def headings(self) -> list[str]:
        """Each column's heading with its group, for formats with a single header row."""
        groups = self.groups or [""] * len(self.columns)
        return [f"{group} {column}".strip() for group, column in zip(groups, self.columns, strict=True)]

    @property
    def spans(self) -> list[tuple[str, int]]:
        """Each group's heading, and how many columns it spans."""
        return [(group, len(list(members))) for group, members in groupby(self.groups)]

    def for_readers(self) -> "Table":
        if not self.csv_only:
            return self
        return self.with_columns([i for i, column in enumerate(self.columns) if column not in self.csv_only])

    def with_columns(self, chosen: list[int]) -> "Table":
        return replace(
            self,
            columns=[self.columns[i] for i in chosen],
            rows=[[row[i] for i in chosen] for row in self.rows],
            groups=[self.groups[i] for i in chosen] if self.groups else (),
        )

    @property
    def numeric(self) -> list[bool]:
        return [any(not isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))]


def csv_cell(value: object) -> str:
    """A value as a CSV cell. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if value is None:
        return ""
    if not isinstance(value, str):
        return format(value, NUMBER) if isinstance(value, float) else str(value)
    if value.startswith(("=", "+", "-", "@", "\t", "\r")):
        value = f"'{value}"
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def csv_text(header: Sequence[str] | None, rows: Iterable[Iterable[object]]) -> str:
    lines = [header, *rows] if header else rows
    return "".join(",".join(map(csv_cell, cells)) + "\n" for cells in lines)


def spelled(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {spelled(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(spelled, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
