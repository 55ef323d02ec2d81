"""A publication to reproduce: its tables as views of ordinary studies, and the figures that it prints."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from opfstudy.errors import InputError, suggest
from opfstudy.study.document import read_yaml
from opfstudy.study.expect import Reading
from opfstudy.study.section import NonNegative, Number, Rows, Section, Text
from opfstudy.study.sources import SHIPPED

Verdict = Literal["match", "better", "erratum", "stand-in", "mismatch"]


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


class PrintedFigure(Section):
    """One printed number, where to read ours, and what a difference would mean.

    `claim` is the verdict that we expect. It is granted only if ours is within `tolerance` of the `independent`
    recomputation or, where there is none, of the printed figure. `lower` asks that ours be below the printed one.
    A figure that `follows` another quantity of its row, as an output follows a better cost, needs that one's verdict.
    """

    table: Text
    row: Text
    quantity: Text
    printed: Number | Text = Field(union_mode="left_to_right")
    study: Text
    read: Reading
    claim: Literal["match", "better", "erratum", "stand-in"]
    tolerance: NonNegative | None = None
    independent: Number | None = None
    lower: bool = False
    follows: Text | None = None
    reciprocal: bool = False  # the source prints 1 over our figure
    per: Number = 1.0  # or our figure over this, as for per unit

    @property
    def key(self) -> tuple[str, str, str]:
        return self.table, self.row, self.quantity

    @property
    def leader(self) -> tuple[str, str, str]:
        """`follows` is a quantity of the same row, or `table/row/quantity`."""
        *_, table, row, quantity = self.table, self.row, *(self.follows or "").split("/")
        return table, row, quantity

    def examine(self) -> None:
        if self.tolerance is None and self.claim != "stand-in" and not self.lower and not isinstance(self.printed, str):
            raise self.error("claim", "needs a tolerance")
        if self.claim == "match" and self.independent is not None:
            raise self.error("independent", "a match is with the printed figure")

    def as_printed(self, found: float | list[str] | None) -> float | str | None:
        if isinstance(found, list):
            return " ".join(found)
        return found and (1 / found if self.reciprocal else found / self.per)

    def verdict(self, computed: float | str | None, followed: str | None = None) -> Verdict:
        if computed is None or isinstance(computed, str) or isinstance(self.printed, str):
            return "match" if computed == self.printed else "mismatch"

        def near(figure: float) -> bool:
            return self.tolerance is None or abs(computed - figure) <= self.tolerance

        if self.claim != "stand-in" and self.tolerance is not None and near(self.printed):
            return "match"
        if self.follows:
            return self.claim if followed == self.claim else "mismatch"
        upheld = near(self.printed if self.independent is None else self.independent)
        return self.claim if upheld and (computed < self.printed or not self.lower) else "mismatch"


class Publication(Section):
    title: Text
    tables: list[PrintedTable]
    printed: Rows[PrintedFigure]

    @property
    def studies(self) -> list[Path]:
        names = [
            *(run.study for table in self.tables for run in table.runs),
            *(each.study for each in self.printed),
        ]
        return [self.place().file.parent.parent / f"{name}.yaml" for name in dict.fromkeys(names)]


def read_publications(sources: tuple[str, ...]) -> dict[str, Publication]:
    """The publications of these names, or all."""
    files = {path.parent.parent.name: path for path in sorted(SHIPPED.glob("configs/*/published/tables.yaml"))}
    for source in sources:
        if source not in files:
            raise InputError(f"there is no publication '{source}'{suggest(source, files)}")
    return {source: Publication.model_validate(read_yaml(files[source])) for source in sources or files}
