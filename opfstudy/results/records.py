"""Results as plain data, in MW and degrees. Every table, figure and expectation is a view of these."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.grid.quantities import LOSSES, QUANTITIES
from opfstudy.grid.solution import Status
from opfstudy.results.columns import Columns, Row

if TYPE_CHECKING:
    from pandas import DataFrame

POLISHED, EXACT = "{}, polished", "{}, exact"
"""The labels of the runs beside a swarm's."""

SUMMARY_FIELDS = ("label", "status", "message", "cost", "emission", "losses_mw", "max_violation_pu", "seconds")

Role = Literal["answer", "finding", "side case"]
"""A finding answers its study even if it breaks limits, as a power flow does.

A side case is a finding too, and one of many, such as an outage. Only its scenario's own tables show it.
"""


@dataclass(frozen=True)
class Run:
    """One labelled operating point or schedule. Without a checked point, its figures are `None`.

    Totals are over all periods. `details` holds the further fields of the run in summary.json, and
    the lists hold the rows of the CSV files of their names. A list is made from its columns when it is first read.
    """

    label: str
    status: Status
    message: str
    cost: float | None = None
    emission: float | None = None
    losses_mw: float | None = None
    max_violation_pu: float | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    generators: list[Row] = field(default_factory=list, repr=False)
    buses: list[Row] = field(default_factory=list, repr=False)
    branches: list[Row] = field(default_factory=list, repr=False)
    emission_limits: list[Row] = field(default_factory=list, repr=False)
    areas: list[Row] = field(default_factory=list, repr=False)
    system: list[Row] = field(default_factory=list, repr=False)
    stations: list[Row] = field(default_factory=list, repr=False)
    reserves: list[Row] = field(default_factory=list, repr=False)
    obstacles: list[Row] = field(default_factory=list, repr=False)
    history: list[Row] = field(default_factory=list, repr=False)
    trials: list[Row] = field(default_factory=list, repr=False)
    exports: list[Row] = field(default_factory=list, repr=False)  # each file's `name`, `period` and `text`
    further: dict[str, Columns] = field(default_factory=dict, repr=False)  # the tables that have no field above
    role: Role = field(default="answer", repr=False)
    is_announced: bool = field(default=False, repr=False)  # the terminal shows its message even if it is optimal
    given_net: Any = field(default=None, repr=False, compare=False)  # the study's case, if that was a net in memory
    settings: list[Row] = field(default_factory=list, repr=False)

    def columns(self, table: str) -> Columns:
        """A table by its name, without making its rows. It is empty if the run has none."""
        stored = vars(self)[table] if table in TABLE_FIELDS else self.further.get(table, [])
        return stored if isinstance(stored, Columns) else Columns.of_rows(stored)

    def table(self, name: str) -> "DataFrame":
        """This run's rows of the CSV file of that name."""
        return _table_frame([self], name)

    def net(self, period: int | None = None) -> Any:
        """The exported pandapower net of a period, by default the first. pandapower's own loader reads it."""
        from opfstudy.results.given_net import loaded  # pandapower is slow to import

        files = [row for row in self.exports if row["name"].endswith(".json")]
        texts = {row["period"]: row["text"] for row in files}
        if not texts:
            cause = "call run_study with export=True" if self.periods else f"it is {self.status}"
            raise InputError(f"the run '{self.label}' has no net: {cause}")
        if period is not None and period not in texts:
            raise InputError(f"the run '{self.label}' has nets for the periods {enumerated(texts)}, and not {period!r}")
        is_own = not any(row["is_equivalent"] for row in files)
        return loaded(texts[period or min(texts)], self.given_net if is_own else None)

    @property
    def tables(self) -> dict[str, Columns]:
        """Every table that has rows, by its name."""
        return {name: self.columns(name) for name in TABLE_FIELDS if vars(self)[name]} | self.further

    def with_tables(self, tables: Mapping[str, Columns]) -> "Run":
        named = {name: table for name, table in tables.items() if name in TABLE_FIELDS}
        further = {name: table for name, table in tables.items() if name not in named}
        return self.changed(**named, further=self.further | further)

    def changed(self, **changes: Any) -> "Run":
        """Like `dataclasses.replace`, which would make every row."""
        run = copy(self)
        vars(run).update(changes)
        return run

    @property
    def solved(self) -> bool:
        return self.status not in ("infeasible", "failed")

    @property
    def answered(self) -> bool:
        """Whether it is solved, or is a finding: an outage that cannot be served, or a power flow beyond limits."""
        return self.solved or (self.status == "infeasible" and self.role != "answer")

    @property
    def is_side_case(self) -> bool:
        return self.role == "side case"

    @property
    def periods(self) -> int:
        return self.details.get("periods", 1) if vars(self)["generators"] or vars(self)["system"] else 0

    def total(self, quantity: str) -> float | None:
        """The total of an objective or a pollutant, by its name in a study file."""
        field = QUANTITIES[quantity].field if quantity in QUANTITIES else quantity
        if field in ("cost", "emission", LOSSES.field):
            return getattr(self, field)
        return (self.details if quantity in QUANTITIES else self.details.get("pollutants", {})).get(field)

    def summary(self) -> dict[str, Any]:
        """The run as it stands in summary.json."""
        return {name: getattr(self, name) for name in SUMMARY_FIELDS} | self.details


class _TableField:
    """A field of a run that holds a list of rows, or the columns to make it from."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, run: Run | None, owner: type) -> Any:
        if run is None:
            return self
        stored = vars(run)[self._name]
        return stored.rows if isinstance(stored, Columns) else stored

    def __set__(self, run: Run, rows: list[Row]) -> None:
        vars(run)[self._name] = rows


TABLE_FIELDS = tuple(each.name for each in fields(Run) if each.type == list[Row])
for _name in TABLE_FIELDS:
    setattr(Run, _name, _TableField(_name))


@dataclass(frozen=True)
class Expected:
    """One line of `expect`, and what was found."""

    what: str
    wanted: str
    found: float | None
    holds: bool

    def __str__(self) -> str:
        found = "no value" if self.found is None else f"{self.found:.10g}"
        if self.holds:
            return f"As expected: {self.what} is {found} ({self.wanted})."
        return f"Missed: expected {self.what} to be {self.wanted}, and found {found}."


@dataclass(frozen=True)
class Result:
    """Everything that a study gave. `front` holds the points that a compromise is shown against.

    `exact` holds the exact solver's results beside a swarm's. `folder` is where the result was written, if it was.
    """

    name: str
    runs: list[Run]
    notes: list[str]
    expectations: list[Expected]
    front: list[Run] = field(default_factory=list, repr=False)
    exact: list[Run] = field(default_factory=list, repr=False)
    interrupted: bool = False  # by Ctrl-C during a search, whose best point is the last run
    folder: Path | None = None
    reused: int = 0  # how many of the runs were kept from an earlier time
    faults: list[str] = field(default_factory=list)  # points of a sweep that are bad input
    warnings: list[str] = field(default_factory=list)  # those of the notes that bear on the answer

    @property
    def solved(self) -> bool:
        return all(run.answered for run in self.runs)

    @property
    def ok(self) -> bool:
        """Whether every run is solved and every expectation holds: exit status 0."""
        return self.solved and all(each.holds for each in self.expectations)

    @property
    def main_runs(self) -> list[Run]:
        return [run for run in self.runs if not run.is_side_case]

    @property
    def answers(self) -> list[Run]:
        """The main runs that are solved, or that are findings."""
        return [run for run in self.main_runs if run.answered]

    @property
    def readable(self) -> list[Run]:
        """The runs that `expect` and `run` can name by their labels. The study's last run stands last."""
        return [*self.exact, *self.runs]

    def run(self, label: str) -> Run:
        runs = {run.label: run for run in self.readable}
        if label not in runs:
            raise KeyError(f"there is no run '{label}'{suggest(label, runs)}")
        return runs[label]

    def table(self, name: str) -> "DataFrame":
        """The rows of the CSV file of that name. `runs`, `front` and `exact` have a row for each run."""
        from opfstudy.results.frames import summary_frame  # pandas is slow to import

        summaries = {"runs": self.runs, "front": self.front, "exact": self.exact}
        if name in summaries:
            return summary_frame([run.summary() for run in summaries[name]], SUMMARY_FIELDS)
        return _table_frame(self.runs, name, also_known=list(summaries))


def _table_frame(runs: list[Run], name: str, also_known: Sequence[str] = ()) -> "DataFrame":
    from opfstudy.results.frames import table_frame  # pandas is slow to import

    known = dict.fromkeys([*TABLE_FIELDS, *(further for run in runs for further in run.further)])
    if name not in known:
        raise InputError(f"this result has no table '{name}'{suggest(name, [*also_known, *known])}")
    return table_frame(name, [(run.label, run.columns(name)) for run in runs if len(run.columns(name))])
