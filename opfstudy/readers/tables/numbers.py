"""Numbers as people write them: with a decimal point or comma, with grouped thousands, or in percent."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from opfstudy.readers.tables.lines import TableLine
from opfstudy.readers.tables.workbook import StoredNumber

_PLAIN = re.compile(r"[-+]?(?=[.,]?\d)\d*(?P<decimal>[.,])?\d*(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[.,'\u2019 \xa0\u2009\u202f])\d{3}((?P=group)\d{3})*"
    r"((?!(?P=group))(?P<decimal>[.,])\d*)?"
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_OTHER_MARK = {".": ",", ",": "."}
_USUAL_DECIMAL = {",": ".", ";": ","}  # by the separator of the columns
_MOST_CHARACTERS = 400


def is_number(cell: str) -> bool:
    return _marks(_without_percent(cell)) is not None


def count_numbers(cells: Iterable[str]) -> int:
    return sum(is_number(cell) for cell in cells)


def _without_percent(cell: str) -> str:
    return cell[:-1].rstrip() if cell.endswith("%") else cell


def _marks(text: str) -> tuple[str, str] | None:
    """The decimal mark and the grouping mark that a number shows, either of which may be empty."""
    if len(text) > _MOST_CHARACTERS:
        return None
    if _AMBIGUOUS.fullmatch(text):
        return "", ""
    if plain := _PLAIN.fullmatch(text):
        return plain["decimal"] or "", ""
    if grouped := _GROUPED.fullmatch(text):
        implied_decimal = _OTHER_MARK.get(grouped["group"], "")
        return grouped["decimal"] or implied_decimal, grouped["group"]
    return None


@dataclass(frozen=True)
class _Style:
    """What the numbers of one file show about the way it is written."""

    separator: str
    decimals: set[str]
    groups: set[str]
    columns_with_hundreds: set[int]

    def meaning(self, text: str, mark: str, column: int) -> str | None:
        """Whether the mark in a number like 1.200 is `decimal` or `thousands`, if the file tells."""
        usual, other = _USUAL_DECIMAL.get(self.separator), _OTHER_MARK[mark]
        if self.decimals == {mark}:
            return "decimal"
        if self.decimals == {other} and (mark != usual or mark in self.groups):
            return "thousands"
        if self.decimals:
            return None
        if usual:
            return "decimal" if mark == usual else None
        beside_hundreds = column in self.columns_with_hundreds and len(text.lstrip("+-")) == len("1.200")
        return "decimal" if mark == "." and not beside_hundreds else None


class NumberHints(NamedTuple):
    """What the user and the other columns tell about how a file's numbers are written."""

    decimal: str | None = None  # the mark, if the user has said it
    other_columns: Sequence[int] = ()  # which are not rewritten
    remedy: str = ""  # how the user could say it


NO_HINTS = NumberHints()


def normalise_numbers(
    path: Path,
    lines: list[TableLine],
    separator: str,
    *,
    columns: Iterable[int],
    shares: set[int],
    hints: NumberHints = NO_HINTS,
) -> None:
    """Rewrite the numbers in these columns with a decimal point and no grouping. `shares` may be in percent."""
    numbers = []
    style = _Style(separator, decimals=set(), groups=set(), columns_with_hundreds=set())
    wanted = set(columns)
    columns = sorted(wanted.union(hints.other_columns))
    for line in lines:
        for column in columns:
            if column >= len(line.cells) or isinstance(line.cells[column], StoredNumber):
                continue
            text = _without_percent(line.cells[column]) if column in shares else line.cells[column]
            if marks := _marks(text):
                decimal, group = marks
                if column in wanted:
                    numbers.append((line, column, text, group))
                style.decimals.update(decimal)
                style.groups.update(group)
                if len(text) == 3 and text.isdecimal():
                    style.columns_with_hundreds.add(column)
    for line, column, text, group in numbers:
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            mark = ambiguous["mark"]
            meaning = "decimal" if column in shares else style.meaning(text, mark, column)
            if hints.decimal:
                meaning = "decimal" if mark == hints.decimal else "thousands"
            if meaning is None:
                remedy = f"write {text.replace(mark, '')} for thousands, or {text}0 for a decimal{hints.remedy}"
                raise line.error(path, f"'{line.cells[column]}' could be a decimal or thousands; {remedy}")
            group = mark if meaning == "thousands" else ""
        plain = text.replace(group, "").replace(",", ".")
        line.cells[column] = _hundredth(plain) if line.cells[column].endswith("%") else plain


def _hundredth(number: str) -> str:
    digits, _, exponent = number.lower().partition("e")
    hundredth = f"{Decimal(digits) / 100:f}"
    return f"{hundredth}e{exponent}" if exponent else hundredth
