"""A table as CSV, Markdown and LaTeX. In each, what a user wrote stays plain text."""

import re
from collections.abc import Iterable
from itertools import accumulate
from textwrap import wrap

from opfstudy.report.parts import WRAPPED, column_widths, in_parts
from opfstudy.results.table import Cell, Table, csv_text

LATEX_CHARACTERS, IN_NORMAL_PRINT = 88, 60  # across the text of an article on A4: in its smallest print, and in 11 pt
NEW_LINE = r"\\"


def as_csv(table: Table) -> str:
    note_rows = [[f"# {note}"] for note in table.notes]
    return csv_text(table.headings, [*table.rows, *note_rows])


def as_markdown(table: Table) -> str:
    def text(cell: Cell) -> str:
        return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", " ".join(str(cell).split()))

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    rule = line("--:" if numeric else ":--" for numeric in table.numeric)
    header = line(map(text, table.headings))
    rows = [line(map(text, row)) for row in table.rows]
    notes = [f"Note: {text(note)}" for note in table.notes]
    paragraphs = [f"**{text(table.title)}**", "\n".join([header, rule, *rows]), *notes]
    return "\n\n".join(paragraphs) + "\n"


_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def as_latex(table: Table, label: str) -> str:
    """LaTeX for `\\input`, with the packages booktabs and longtable. A table that is too wide is split into parts."""
    first, *continuations = in_parts(table, LATEX_CHARACTERS)
    title = _latex(table.title)
    lines = ["% Needs \\usepackage{booktabs, longtable}", r"\begingroup"]
    if continuations or sum(column_widths(first, wrap=False)) > IN_NORMAL_PRINT:
        lines.append(r"\scriptsize\setlength{\tabcolsep}{2.5pt}")
    lines += _longtable(first, rf"\caption{{{title}}}\label{{{label}}}")
    for part in continuations:
        lines += [r"\addtocounter{table}{-1}", *_longtable(part, rf"\caption[]{{{title} (continued)}}")]
    lines += [rf"\noindent{{\footnotesize {_latex(note)}\par}}" for note in table.notes]
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def _latex(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split()).translate(_LATEX)
    return str(cell).replace("-", "$-$")


def _stacked(heading: str, width: int, side: str) -> str:
    """A heading, wrapped onto as many lines as its column's width needs."""
    lines = [_latex(line) for line in wrap(heading, max(width - 2, 1), break_long_words=False, break_on_hyphens=False)]
    return rf"\shortstack[{side}]{{{NEW_LINE.join(lines)}}}" if len(lines) > 1 else "".join(lines)


def _longtable(table: Table, caption: str) -> list[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    widths = column_widths(table, wrap=False)
    widths = widths if sum(widths) <= LATEX_CHARACTERS else column_widths(table)
    sides = ["r" if numeric else "l" for numeric in table.numeric]
    head, ends = [r"\toprule"], list(accumulate(count for _, count in table.spans)) if table.groups else []
    if table.groups:
        head.append(
            line(
                rf"\multicolumn{{{count}}}{{c}}{{{_stacked(group, sum(widths[end - count : end]), 'c')}}}"
                for (group, count), end in zip(table.spans, ends, strict=True)
            )
        )
    head += [line(map(_stacked, table.columns, widths, sides)), r"\midrule"]
    is_long = [any(len(str(row[n])) > WRAPPED for row in table.rows) for n in range(len(widths))]
    alignment = "".join(
        f"p{{{WRAPPED / 2:g}em}}" if wraps else side for side, wraps in zip(sides, is_long, strict=True)
    )
    return [
        rf"\begin{{longtable}}{{{alignment}}}",
        line([caption]),
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        *(line(map(_latex, row)) for row in table.rows),
        r"\bottomrule",
        r"\end{longtable}",
    ]


def table_files(tables: Iterable[Table], owner: str) -> dict[str, str]:
    """Each table's CSV, Markdown and LaTeX files, by path.

    A LaTeX label holds the name of the table's `owner`, so that one paper can take the tables of many studies.
    """
    files: dict[str, str] = {}
    for table in tables:
        label = re.sub(r"[^A-Za-z0-9:.]+", "-", f"tab:{owner}:{table.name}")
        texts = {"csv": as_csv(table), "md": as_markdown(table.for_readers()), "tex": as_latex(table, label)}
        files |= {f"tables/{table.name}.{suffix}": text for suffix, text in texts.items()}
    return files
