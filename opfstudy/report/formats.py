"""A table as CSV, Markdown and LaTeX. In each, what a user wrote stays plain text."""

import re
from collections.abc import Iterable

from opfstudy.report.parts import in_parts
from opfstudy.report.table import Cell, Table, csv_text

LATEX_CHARACTERS = 115  # across a page, in its smallest print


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
    """For `\\input`, with the packages booktabs and longtable. A table that is too wide goes on in further parts."""
    first, *further = in_parts(table, LATEX_CHARACTERS)
    title = _latex(table.title)
    lines = ["% Needs \\usepackage{booktabs, longtable}", r"\begingroup"]
    if further or len(first.columns) > 8:
        lines.append(r"\scriptsize\setlength{\tabcolsep}{2.5pt}")
    lines += _longtable(first, rf"\caption{{{title}}}\label{{{label}}}")
    for part in further:
        lines += [r"\addtocounter{table}{-1}", *_longtable(part, rf"\caption[]{{{title} (continued)}}")]
    lines += [rf"\noindent{{\footnotesize {_latex(note)}\par}}" for note in table.notes]
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def _latex(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split()).translate(_LATEX)
    return str(cell).replace("-", "$-$")


def _longtable(table: Table, caption: str) -> list[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    head = [r"\toprule"]
    if table.groups:
        head.append(line(rf"\multicolumn{{{width}}}{{c}}{{{_latex(group)}}}" for group, width in table.spans))
    head += [line(map(_latex, table.columns)), r"\midrule"]
    alignment = "".join("r" if numeric else "l" for numeric in table.numeric)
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
    """A LaTeX label holds the name of the table's `owner`, so that one paper can take the tables of many studies."""
    files: dict[str, str] = {}
    for table in tables:
        label = re.sub(r"[^A-Za-z0-9:.]+", "-", f"tab:{owner}:{table.name}")
        texts = {"csv": as_csv(table), "md": as_markdown(table.for_readers()), "tex": as_latex(table, label)}
        files |= {f"tables/{table.name}.{suffix}": text for suffix, text in texts.items()}
    return files
