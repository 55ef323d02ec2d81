"""Tables and figures as one HTML page that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from opfstudy.report.table import Table, table_files
from opfstudy.version import __version__

if TYPE_CHECKING:
    from opfstudy.report.figures.canvas import Figure

MOST_ROWS = 500
FOLDED_ROWS = 45

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; }
main { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; } h2, summary { font-size: 1rem; font-weight: 600; margin: 2.2rem 0 .5rem; }
summary { cursor: pointer; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 1.5px solid; font-size: .85rem; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .55rem; text-align: left; white-space: nowrap; }
thead { border-bottom: 1px solid; } tbody tr:hover { background: #f1f5f9; }
.number { text-align: right; } .group { text-align: center; }
.group:not(:empty) { background: linear-gradient(#888, #888) bottom / calc(100% - 1rem) 1px no-repeat; }
.note, footer { color: #555; font-size: .85rem; max-width: 56rem; margin: .3rem 0; } footer { margin-top: 3rem; }
.warning { border-left: 4px solid #d55e00; background: #fdf3ec; padding: .4rem .7rem; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 34rem), 1fr)); gap: 1.5rem; }
figure { margin: 1.5rem 0 0; } img { width: 100%; } figcaption { font-size: .85rem; }
@media print { figure, table { break-inside: avoid; } }
"""


def report_files(
    title: str,
    remarks: Sequence[str],
    tables: Sequence[Table],
    figures: "Sequence[Figure]",
    warnings: Sequence[str] = (),
) -> dict[str, str | bytes]:
    """report.html, and each table and figure as files of its own. The figures follow the first table."""
    first, *rest = [_table(table, [*remarks, *warnings]) for table in tables] or [""]
    body = [
        f"<h1>{escape(title)}</h1>",
        *(f'<p class="warning"><strong>Warning:</strong> {escape(warning)}</p>' for warning in warnings),
        *(f"<p>{escape(remark)}</p>" for remark in remarks),
        first,
        f'<div class="figures">{"".join(map(_figure, figures))}</div>',
        *rest,
        f"<footer>Written by opfstudy {__version__}.</footer>",
    ]
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    page = [f'<!doctype html>\n<html lang="en"><head>{head}<style>{_STYLE}</style></head><body><main>', *body]
    drawn = {f"figures/{each.name}.{suffix}": data for each in figures for suffix, data in each.files.items()}
    return {"report.html": "\n".join([*page, "</main></body></html>\n"]), **table_files(tables), **drawn}


def _figure(figure: "Figure") -> str:
    source, caption = b64encode(figure.files["svg"]).decode(), escape(figure.caption)
    image = f'<img alt="{caption}" src="data:image/svg+xml;base64,{source}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def _table(table: Table, said: Sequence[str]) -> str:
    kinds = [' class="number"' * numeric for numeric in table.numeric]

    def row(tag: str, cells: Iterable[object]) -> str:
        parts = (f"<{tag}{kind}>{escape(str(cell))}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    groups = "".join(f'<th class="group" colspan="{width}">{escape(name)}</th>' for name, width in table.spans)
    head = f"<tr>{groups}</tr>" * bool(groups) + row("th", table.columns)
    body = "\n".join(row("td", cells) for cells in table.rows[:MOST_ROWS])
    notes = [note for note in table.notes if note not in said]
    if len(table.rows) > MOST_ROWS:
        notes.append(f"The first {MOST_ROWS} of {len(table.rows)} rows; tables/{table.name}.csv has them all.")
    shown = f'<div class="scroll"><table><thead>{head}</thead><tbody>\n{body}</tbody></table></div>'
    shown += "".join(f'<p class="note">{escape(note)}</p>' for note in notes)
    if len(table.rows) > FOLDED_ROWS:
        return f"<details><summary>{escape(table.title)}</summary>{shown}</details>"
    return f"<h2>{escape(table.title)}</h2>{shown}"
