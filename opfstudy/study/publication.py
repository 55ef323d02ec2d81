"""A publication to reproduce: its tables as views of ordinary studies, and the figures that it prints."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from opfstudy.case.sources import SHIPPED
from opfstudy.errors import InputError, suggest
from opfstudy.schema.document import read_yaml
from opfstudy.schema.section import NonNegative, Number, Rows, Section, Text
from opfstudy.study.expect import Reading

Claim = Literal["match", "fitted", "better", "erratum", "stand-in", "unscored"]
Verdict = Literal[Claim, "mismatch"]


class Shown(Section):
    """A run in a table, under a heading of its own, and in a `row` where the layout has rows of runs."""

    study: Text
    run: Text
    heading: Text
    row: Text = ""


class PrintedTable(Section):
    number: Text
    title: Text
    layout: Text
    runs: list[Shown]
    notes: list[Text] = Field([])


class PrintedPlot(Section):
    """One of the publication's figures, drawn from our runs. It stands `after` the table of that number."""

    number: Text
    title: Text
    plot: Text
    after: Text | None = None
    runs: list[Shown]
    options: dict[str, Any] = Field({})
    notes: list[Text] = Field([])


class PrintedFigure(Section):
    """One printed number, where to read ours, and what ours is held against.

    `claim` is the verdict that we expect. Unless that is `unscored`, ours must lie within `tolerance` of a reference:
    the `independent` recomputation, or pandapower's `power_flow` at our point, or else the printed number.

    An objective is marked `lower` or `higher`, for the direction in which it improves. A figure that `follows` one
    belongs to the same point, as an output belongs to a cost.
    """

    table: Text
    row: Text
    quantity: Text
    printed: Number | Text = Field(union_mode="left_to_right")
    study: Text
    read: Reading
    claim: Claim
    tolerance: NonNegative | None = None
    independent: Number | Text | None = Field(None, union_mode="left_to_right")
    power_flow: bool = False
    lower: bool = False
    higher: bool = False
    follows: Text | None = None
    reciprocal: bool = False  # the source prints 1 over our figure
    per: Number = 1.0  # or our figure over this, as for per unit

    @property
    def key(self) -> tuple[str, str, str]:
        return self.table, self.row, self.quantity

    @property
    def leader(self) -> tuple[str, str, str]:
        """The key of the figure that this one `follows`: a quantity of the same row, or `table/row/quantity`."""
        *_, table, row, quantity = self.table, self.row, *(self.follows or "").split("/")
        return table, row, quantity

    @property
    def spelling(self) -> str:
        """The printed figure with its own digits, trailing zeros included."""
        return getattr(self._keys.get("printed"), "text", None) or str(self._keys.get("printed", self.printed))

    def examine(self) -> None:
        references = self.given("independent", "power_flow")
        if self.claim == "unscored":
            if keys := self.given("tolerance", "independent", "power_flow", "follows"):
                raise self.error(keys[0], "has no effect on a figure that is unscored")
        elif self.tolerance is None and not isinstance(self.printed, str):
            raise self.error("claim", "needs a tolerance")
        if len(references) > 1:
            raise self.error("power_flow", "give either 'independent' or 'power_flow'")
        if references and self.claim in ("match", "fitted"):
            raise self.error(references[0], f"'{self.claim}' is held against the printed figure")
        if not references and self.claim in ("better", "erratum"):
            raise self.error("claim", f"'{self.claim}' needs 'independent' or 'power_flow'; without, it is 'unscored'")
        if self.claim == "better" and not (self.lower or self.higher or self.follows):
            raise self.error("claim", "'better' needs 'lower' or 'higher', or an objective that it 'follows'")

    def as_printed(self, found: float | list[str] | None) -> float | str | None:
        if isinstance(found, list):
            return " ".join(found)
        return found and (1 / found if self.reciprocal else found / self.per)


class Publication(Section):
    title: Text
    citation: Text | None = None
    notes: list[Text] = Field([])
    tables: list[PrintedTable]
    figures: list[PrintedPlot] = Field([])
    printed: Rows[PrintedFigure]
    only_table: Text | None = None  # then `printed` also has the figures of other tables that this one's follow

    def examine(self) -> None:
        known: dict[tuple[str, str, str], PrintedFigure] = {}
        for each in self.printed:
            if known.setdefault(each.key, each) is not each:
                raise each.error("quantity", "stands twice in this row of this table")
        for each in (each for each in self.printed if each.follows):
            leader = known.get(each.leader)
            if leader is None or leader.follows or leader.claim == "unscored":
                raise each.error("follows", "must name a scored figure that follows no other")
            if each.claim == "better" and not (leader.lower or leader.higher):
                raise each.error("follows", "must name an objective, marked 'lower' or 'higher'")
            if each.claim == "better" and (leader.study, leader.read.run) != (each.study, each.read.run):
                raise each.error("follows", "must name an objective of the same run")
        for plot in self.figures:
            if plot.after not in (None, *(table.number for table in self.tables)):
                raise plot.error("after", f"there is no table {plot.after}")

    def only(self, number: str) -> "Publication":
        tables = {table.number.casefold(): table for table in self.tables}
        if not (table := tables.get(number.casefold())):
            known = ", ".join(each.number for each in self.tables)
            raise InputError(f"there is no table '{number}' among those that are recomputed: {known}")
        leaders = {each.leader for each in self.printed if each.table == table.number and each.follows}
        printed = [each for each in self.printed if each.table == table.number or each.key in leaders]
        return self.model_copy(
            update={"tables": [table], "figures": [], "printed": printed, "only_table": table.number}
        )

    @property
    def studies(self) -> list[Path]:
        shown = [run for item in (*self.tables, *self.figures) for run in item.runs]  # type: ignore[attr-defined]
        names = [*(run.study for run in shown), *(each.study for each in self.printed)]
        return [self.place().file.parent.parent / f"{name}.yaml" for name in dict.fromkeys(names)]


def read_publications(sources: tuple[str, ...]) -> dict[str, Publication]:
    """The publications of these names, or all."""
    files = {path.parent.parent.name: path for path in sorted(SHIPPED.glob("configs/*/published/tables.yaml"))}
    for source in sources:
        if source not in files:
            raise InputError(f"there is no publication '{source}'{suggest(source, files)}")
    return {source: Publication.model_validate(read_yaml(files[source])) for source in sources or files}
