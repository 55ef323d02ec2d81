"""A table as LaTeX: a longtable, or floats for a page of two columns. What a user wrote stays plain text."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, groupby
from math import ceil
from operator import itemgetter
from textwrap import wrap

from opfstudy.report.parts import WRAPPED, column_widths, in_parts
from opfstudy.results.table import Cell, Table

LATEX_CHARACTERS, IN_NORMAL_PRINT = 88, 60  # across the text of an article on A4: in its smallest print, and in 11 pt
IN_A_COLUMN, IN_TWO_COLUMNS = 64, 132  # characters of 8 pt, on a page of the IEEE
LINES_IN_A_FLOAT = 54
NEW_LINE = r"\\"


def _greek(letter: str) -> str:
    """pdfLaTeX knows Greek only in formulas, and has no command for a letter that looks Latin."""
    name = unicodedata.name(letter).partition("LETTER ")[2].lower().replace("lamda", "lambda").replace("final ", "var")
    if letter.islower():
        return "o" if name == "omicron" else f"$\\{name}$"
    if name in ("gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "upsilon", "phi", "psi", "omega"):
        return f"$\\{name.capitalize()}$"
    return {"eta": "H", "rho": "P", "chi": "X"}.get(name, name[0].upper())


_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {chr(code): _greek(chr(code)) for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA))}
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


def as_latex_floats(table: Table, label: str) -> str:
    """LaTeX for `\\input`, with booktabs. Each float takes one column if it can, and else both.

    A table that is too wide or too long for a page is split into parts, which share its number.
    """
    parts = [page for part in in_parts(table, IN_TWO_COLUMNS) for page in _in_pages(part)]
    title, lines = _latex(table.title), ["% Needs \\usepackage{booktabs}"]
    for n, part in enumerate(parts):
        fits_a_column = sum(column_widths(part)) <= IN_A_COLUMN
        float_name, most = ("table", IN_A_COLUMN) if fits_a_column else ("table*", IN_TWO_COLUMNS)
        alignment, head = _alignment_and_head(part, most)
        caption = rf"\addtocounter{{table}}{{-1}}\caption{{{title} (continued)}}"
        lines += [rf"\begin{{{float_name}}}[!tp]", caption if n else rf"\caption{{{title}}}\label{{{label}}}"]
        lines += [r"\centering\footnotesize\setlength{\tabcolsep}{3pt}", rf"\begin{{tabular}}{{{alignment}}}", *head]
        lines += [*(_line(map(_latex, row)) for row in part.rows), r"\bottomrule", r"\end{tabular}"]
        if n == len(parts) - 1:
            lines += [rf"\par\smallskip{{\raggedright\scriptsize {_latex(note)}\par}}" for note in table.notes]
        lines.append(rf"\end{{{float_name}}}")
    return "\n".join(lines) + "\n"


def _in_pages(table: Table) -> list[Table]:
    """Cut into parts of about equal length. A long cell wraps onto several lines."""
    heights = [max(ceil(len(str(cell)) / WRAPPED) or 1 for cell in row) for row in table.rows]
    lines_in_each = sum(heights) / (ceil(sum(heights) / LINES_IN_A_FLOAT) or 1)
    pages = [int((end - 1) / lines_in_each) for end in accumulate(heights)]
    by_page = groupby(zip(pages, table.rows, strict=True), key=itemgetter(0))
    return [replace(table, rows=[row for _, row in own]) for _, own in by_page] or [table]


def _latex(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split()).translate(_LATEX)
    return str(cell).replace("-", "$-$")


def _stacked(heading: str, width: int, side: str) -> str:
    """A heading, wrapped onto as many lines as its column's width needs."""
    lines = [_latex(line) for line in wrap(heading, max(width - 2, 1), break_long_words=False, break_on_hyphens=False)]
    return rf"\shortstack[{side}]{{{NEW_LINE.join(lines)}}}" if len(lines) > 1 else "".join(lines)


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _alignment_and_head(table: Table, most: int) -> tuple[str, list[str]]:
    """Headings wrap only if the table would otherwise be wider than so many characters."""
    widths = column_widths(table, wrap=False)
    widths = widths if sum(widths) <= most else column_widths(table)
    sides = ["r" if numeric else "l" for numeric in table.numeric]
    head, ends = [r"\toprule"], list(accumulate(count for _, count in table.spans)) if table.groups else []
    if table.groups:
        head.append(
            _line(
                rf"\multicolumn{{{count}}}{{c}}{{{_stacked(group, sum(widths[end - count : end]), 'c')}}}"
                for (group, count), end in zip(table.spans, ends, strict=True)
            )
        )
    head += [_line(map(_stacked, table.columns, widths, sides)), r"\midrule"]
    is_long = [any(len(str(row[n])) > WRAPPED for row in table.rows) for n in range(len(widths))]
    alignment = (f"p{{{WRAPPED / 2:g}em}}" if wraps else side for side, wraps in zip(sides, is_long, strict=True))
    return "".join(alignment), head


def _longtable(table: Table, caption: str) -> list[str]:
    alignment, head = _alignment_and_head(table, LATEX_CHARACTERS)
    return [
        rf"\begin{{longtable}}{{{alignment}}}",
        _line([caption]),
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        *(_line(map(_latex, row)) for row in table.rows),
        r"\bottomrule",
        r"\end{longtable}",
    ]
