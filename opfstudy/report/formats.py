"""A table as CSV, Markdown and LaTeX. In each, what a user wrote stays plain text."""

import re
from collections.abc import Iterable

from opfstudy.report.latex import as_latex, as_latex_floats
from opfstudy.results.table import Cell, Table, csv_text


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


def table_files(tables: Iterable[Table], owner: str, as_floats: bool = False) -> dict[str, str]:
    """Each table's CSV, Markdown and LaTeX files, by path.

    A LaTeX label holds the name of the table's `owner`, so that one paper can take the tables of many studies.
    """
    files: dict[str, str] = {}
    for table in tables:
        label = re.sub(r"[^A-Za-z0-9:.]+", "-", f"tab:{owner}:{table.name}")
        latex = (as_latex_floats if as_floats else as_latex)(table, label)
        texts = {"csv": as_csv(table), "md": as_markdown(table.for_readers()), "tex": latex}
        files |= {f"tables/{table.name}.{suffix}": text for suffix, text in texts.items()}
    return files
