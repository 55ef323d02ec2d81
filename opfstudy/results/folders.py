"""The runs of a result folder, read back."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.results.columns import Column, Columns
from opfstudy.results.outcomes import in_the_mean
from opfstudy.results.records import SUMMARY_FIELDS, Run
from opfstudy.results.sheets import TOTALS
from opfstudy.schema.by_period import as_label

MANIFEST = ".opfstudy.json"
_IDS, _TEXTS = ("id", "bus", "from_bus", "to_bus"), ("run", "name", "kind", "area", "within", "time", "outcome")


class ResultFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.summary: dict[str, Any] = json.loads((path / "summary.json").read_bytes())
            self.runs = [_run(each) for each in self.summary["runs"] if "outage" not in each]
            self.has_all_rows = self.summary["study"].get("output", {}).get("rows", "all") == "all"
        except OSError:
            raise InputError(f"{path}: holds no results; name a folder that has a summary.json") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path / 'summary.json'}: is not a summary that opfstudy has written") from None

    @property
    def source(self) -> Path | None:
        """The study file that gave these results, if it is still there."""
        try:
            file = self.path.resolve() / json.loads((self.path / MANIFEST).read_bytes())["source"]
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return file.resolve() if file.is_file() else None

    @property
    def principal_runs(self) -> list[Run]:
        return principal_runs(self.runs)

    def run(self, label: str | None) -> Run:
        """By default the first of the principal runs."""
        runs = {run.label: run for run in self.runs}
        if label is not None and label not in runs:
            raise InputError(f"{self.path}: has no run '{label}'{suggest(label, runs)}")
        return self.principal_runs[0] if label is None else runs[label]

    def with_tables(self, runs: list[Run], names: Collection[str]) -> list[Run]:
        """With those of these tables that the folder has whole. Of several outcomes they have the mean."""
        for name in (name for name in names if self.has_all_rows or name in TOTALS):
            if (frame := self._frame(name)) is not None:
                parts = {_unquoted(label): rows for label, rows in frame.groupby("run", sort=False)}
                runs = [
                    run.with_tables({name: self._columns(name, parts[run.label])}) if run.label in parts else run
                    for run in runs
                ]
        return list(map(in_the_mean, runs))

    def _frame(self, name: str) -> Any:
        import pandas as pd  # slow to import

        file = next(
            (each for each in (self.path / f"{name}.{end}" for end in ("csv", "parquet")) if each.is_file()), None
        )
        if file is None:
            return None
        try:
            if file.suffix == ".parquet":
                frame = pd.read_parquet(file)
            else:
                frame = pd.read_csv(
                    file,
                    dtype=dict.fromkeys((*_IDS, *_TEXTS), str),
                    keep_default_na=False,
                    na_values=[""],
                    low_memory=False,
                )
        except (OSError, ValueError) as error:
            raise InputError(f"{file}: cannot be read: {error}") from None
        if missing := [column for column in ("run", "period") if column not in frame]:
            raise InputError(f"{file}: has lost the column {enumerated(missing)}")
        return frame

    def _columns(self, name: str, rows: Any) -> Columns:
        periods = rows.period.nunique()
        if len(rows) % periods:
            raise InputError(f"{self.path / name}: its periods do not have the same rows")
        elements, cells = len(rows) // periods, dict[str, Column]()
        for column in rows.columns.drop("run"):
            values = rows[column]
            if column == "time":
                cells[column] = np.array(values.astype(str).tolist()[::elements])[:, None]
            elif column in (*_IDS, *_TEXTS):
                texts = [
                    "" if is_empty else _unquoted(str(each))
                    for each, is_empty in zip(values[:elements], values.isna(), strict=False)
                ]
                cells[column] = list(map(as_label, texts)) if column in _IDS else texts
            elif values.dtype.kind in "fiub":
                cells[column] = values.to_numpy(dtype=float, na_value=np.nan).reshape(periods, elements)
        return Columns(periods, elements, cells)


def principal_runs(runs: list[Run]) -> list[Run]:
    """The last run of the study, or that of each point of its sweep."""
    return list({run.details.get("point"): run for run in runs}.values())


def _run(summary: dict[str, Any]) -> Run:
    details = {key: value for key, value in summary.items() if key not in SUMMARY_FIELDS}
    return Run(**{name: summary[name] for name in SUMMARY_FIELDS}, details=details)


def _unquoted(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@") else text
