"""controls.csv: each run's control vector, in the form that `scenario: evaluate` reads."""

from typing import BinaryIO

from opfstudy.report.folder import legible
from opfstudy.results.records import Row, Run
from opfstudy.results.table import csv_text

CLAIMED = ("cost", "emission", "losses", "voltage_deviation", "l_index")


def write_controls(runs: list[Run], file: BinaryIO) -> None:
    rows = [row for run in runs for row in _rows(run)]
    header = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: key.startswith("claimed."))
    file.write(legible(csv_text(header, ([row.get(key) for key in header] for row in rows))).encode())


def _rows(run: Run) -> list[Row]:
    """A row for each period. The totals stand in the first, as claims, and a slack's output is one too."""
    settings = run.columns("settings")
    pairs = zip(settings.labels("control"), settings.labels("is_dependent"), strict=True)
    names = [f"claimed.{name}" if is_dependent else name for name, is_dependent in pairs]
    rows = [
        {"label": run.label} | ({"period": t} if run.periods > 1 else {}) | dict(zip(names, values, strict=True))
        for t, values in enumerate(settings.numbers("value").tolist(), start=1)
    ]
    totals = {name: run.total(name) for name in CLAIMED}
    rows[0] |= {f"claimed.{name}": total for name, total in totals.items() if total}
    return rows
