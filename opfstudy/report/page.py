"""Tables and figures as one HTML page that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape

from opfstudy.report.parts import in_parts
from opfstudy.report.versions import versions
from opfstudy.results.figure import Figure
from opfstudy.results.table import Fixed, Table, Tag

MOST_ROWS = 500
FOLDED_ROWS, FIRST_ROWS = 45, 15
MOST_CHARACTERS = 140  # across a table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; }
main { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; } h2, summary { font-size: 1rem; font-weight: 600; margin: 2.2rem 0 .5rem; }
summary { cursor: pointer; }
section { margin-top: 3rem; } section summary { font-size: .9rem; margin: .6rem 0; } p { max-width: 60rem; }
.scroll { overflow-x: auto; margin-bottom: .8rem; }
.tag { padding: 0 .35rem; border-radius: .25rem; background: #eee; white-space: nowrap; }
.match { background: #cdeedd; } .fitted { background: #fdf0b8; } .better { background: #cfe6f7; }
.erratum { background: #f3d9e8; } .stand-in { background: #fbe0c4; } .mismatch { background: #b3261e; color: #fff; }
table { border-collapse: collapse; border-block: 1.5px solid; font-size: .85rem; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .55rem; text-align: left; } th { vertical-align: bottom; } td { vertical-align: top; }
thead { border-bottom: 1px solid; } tbody tr:hover { background: #f1f5f9; }
.number { text-align: right; } td.number, td:first-child { white-space: nowrap; } .group { text-align: center; }
.group:not(:empty) { background: linear-gradient(#888, #888) bottom / calc(100% - 1rem) 1px no-repeat; }
.note, footer { color: #555; font-size: .85rem; max-width: 56rem; margin: .3rem 0; } footer { margin-top: 3rem; }
.warning { border-left: 4px solid #d55e00; background: #fdf3ec; padding: .4rem .7rem; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 34rem), 1fr)); gap: 1.5rem; }
figure { margin: 1.5rem 0 0; } img { width: 100%; } figcaption { font-size: .85rem; }
@media print { figure, table { break-inside: avoid; } }
"""


def study_page(
    title: str, warnings: Sequence[str], remarks: Sequence[str], tables: Sequence[Table], figures: Sequence[Figure]
) -> str:
    """A study's report.html. The figures follow the first table."""
    sections = [_section(table, [*remarks, *warnings], is_open=not n) for n, table in enumerate(tables)]
    first_section = sections[0] if sections else ""
    alerts = [f'<p class="warning"><strong>Warning:</strong> {escape(warning)}</p>' for warning in warnings]
    body = [*alerts, *map(paragraph, remarks), first_section, gallery(map(figure, figures)), *sections[1:]]
    return html_page(title, body)


def html_page(title: str, body: Iterable[str]) -> str:
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    made_with = ", ".join(f"{name} {version}" for name, version in versions().items())
    lines = [
        f'<!doctype html>\n<html lang="en"><head>{head}<style>{_STYLE}</style></head><body><main>',
        f"<h1>{escape(title)}</h1>",
        *body,
        f"<footer>Made with {escape(made_with)}.</footer>",
        "</main></body></html>\n",
    ]
    return "\n".join(lines)


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def folded(title: str, content: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{content}</details>"


def tag(word: Tag, text: str) -> str:
    hint = f' title="{escape(word.hint)}"' if word.hint else ""
    return f'<span class="tag {escape(word)}"{hint}>{escape(text)}</span>'


def gallery(figures: Iterable[str]) -> str:
    return f'<div class="figures">{"".join(figures)}</div>'


def figure(drawn: Figure, anchor: str = "") -> str:
    source = b64encode(drawn.files["svg"]).decode()
    caption = escape(drawn.caption)
    image = f'<img alt="{caption}" src="data:image/svg+xml;base64,{source}">'
    opening = f'<figure id="{escape(anchor)}">' if anchor else "<figure>"
    return f"{opening}{image}<figcaption>{caption}</figcaption></figure>"


def figure_files(figures: Iterable[Figure]) -> dict[str, bytes]:
    return {f"figures/{each.name}.{suffix}": data for each in figures for suffix, data in each.files.items()}


def grid(table: Table) -> str:
    """The table without its title and notes. One that is too wide for the page is set in parts, one below the other."""
    return "".join(map(_html_table, in_parts(table, MOST_CHARACTERS)))


def _html_table(table: Table) -> str:
    classes = [' class="number"' if numeric else "" for numeric in table.numeric]

    def row(element: str, cells: Iterable[object]) -> str:
        html = ""
        for css_class, cell in zip(classes, cells, strict=True):
            text = tag(cell, cell) if isinstance(cell, Tag) else escape(str(cell))
            html += f"<{element}{css_class}>{text}</{element}>"
        return f"<tr>{html}</tr>"

    groups = "".join(f'<th class="group" colspan="{width}">{escape(name)}</th>' for name, width in table.spans)
    head = row("th", table.columns)
    if groups:
        head = f"<tr>{groups}</tr>{head}"
    body = "\n".join(row("td", cells) for cells in table.rows[:MOST_ROWS])
    return f'<div class="scroll"><table><thead>{head}</thead><tbody>\n{body}</tbody></table></div>'


def _with_thousands(table: Table) -> Table:
    rows = [[_Grouped(*cell) if isinstance(cell, Fixed) else cell for cell in row] for row in table.rows[:MOST_ROWS]]
    return replace(table, rows=rows)


class _Grouped(Fixed):
    def __str__(self) -> str:
        return "" if self.value is None else f"{self.value:z,.{self.decimals}f}"


def _section(table: Table, already_shown: Sequence[str], is_open: bool) -> str:
    notes = [each for each in table.notes if each not in already_shown]
    if len(table.rows) > MOST_ROWS:
        notes.append(f"The first {MOST_ROWS} of {len(table.rows)} rows; tables/{table.name}.csv has them all.")
    content = grid(_with_thousands(table)) + "".join(map(note, notes))
    if len(table.rows) > FOLDED_ROWS and is_open:
        first = grid(_with_thousands(replace(table, rows=table.rows[:FIRST_ROWS])))
        return f"<h2>{escape(table.title)}</h2>{first}{folded(f'All {len(table.rows):,} rows', content)}"
    if len(table.rows) > FOLDED_ROWS:
        return folded(table.title, content)
    return f"<h2>{escape(table.title)}</h2>{content}"
