"""A table, and its text as CSV, Markdown and LaTeX. In each, what a user wrote stays plain text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import floor, log10
from typing import NamedTuple


class Fixed(NamedTuple):
    """A number and the decimals to show."""

    value: float | None
    decimals: int

    def __str__(self) -> str:
        return "" if self.value is None else f"{self.value:z.{self.decimals}f}"


Cell = Fixed | str | int


def decimals_for(values: Iterable[float | None], digits: int) -> int:
    """The decimals that give the largest of these values so many significant digits."""
    largest = max((abs(value) for value in values if value and abs(value) > 1e-9), default=1.0)
    return min(max(digits - 1 - floor(log10(largest)), 0), 12)


@dataclass(frozen=True)
class Table:
    name: str  # the stem of its files
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    groups: Sequence[str] = ()  # a heading above each column; equal neighbours merge
    notes: Sequence[str] = ()

    @property
    def headings(self) -> list[str]:
        """Each column's heading with its group, for formats with a single header row."""
        groups = self.groups or [""] * len(self.columns)
        return [f"{group} {column}".strip() for group, column in zip(groups, self.columns, strict=True)]

    @property
    def spans(self) -> list[tuple[str, int]]:
        return [(group, len(list(members))) for group, members in groupby(self.groups)]

    @property
    def numeric(self) -> list[bool]:
        return [any(not isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))]


def csv_text(header: Sequence[str] | None, rows: Iterable[Iterable[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def cell(value: object) -> object:
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
            return f"'{value}"
        return f"{value:.10g}" if isinstance(value, float) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([map(cell, header)] if header else [])
    writer.writerows(map(cell, row) for row in rows)
    return text.getvalue()


def as_csv(table: Table) -> str:
    return csv_text(table.headings, [*table.rows, *([f"# {note}"] for note in table.notes)])


def as_markdown(table: Table) -> str:
    def text(cell: Cell) -> str:
        return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", " ".join(str(cell).split()))

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    rule = line("--:" if numeric else ":--" for numeric in table.numeric)
    body = [line(map(text, table.headings)), rule, *(line(map(text, row)) for row in table.rows)]
    return "\n\n".join([f"**{text(table.title)}**", "\n".join(body), *(f"Note: {text(n)}" for n in table.notes)]) + "\n"


_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def as_latex(table: Table) -> str:
    """For `\\input`, with the packages booktabs and longtable."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return " ".join(cell.split()).translate(_LATEX)
        return str(cell).replace("-", "$-$")

    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    small = [r"\scriptsize\setlength{\tabcolsep}{2.5pt}"] if len(table.columns) > 8 else []
    groups = [line(rf"\multicolumn{{{width}}}{{c}}{{{text(group)}}}" for group, width in table.spans)]
    head = [r"\toprule", *(groups if table.groups else []), line(map(text, table.columns)), r"\midrule"]
    lines = [
        "% Needs \\usepackage{booktabs, longtable}",
        r"\begingroup",
        *small,
        rf"\begin{{longtable}}{{{''.join('r' if numeric else 'l' for numeric in table.numeric)}}}",
        line([rf"\caption{{{text(table.title)}}}"]),
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        *(line(map(text, row)) for row in table.rows),
        r"\bottomrule",
        r"\end{longtable}",
        *(rf"\noindent{{\footnotesize {text(note)}\par}}" for note in table.notes),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def table_files(tables: Iterable[Table]) -> dict[str, str]:
    formats = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
    return {f"tables/{table.name}.{suffix}": write(table) for table in tables for suffix, write in formats.items()}
