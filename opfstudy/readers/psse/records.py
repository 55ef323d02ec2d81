"""One line of a .raw file as its items, and those as numbers and texts under their names in PSS/E's manual."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError, enumerated

LARGEST, SMALLEST = 1e30, 1e-30  # the range of PSS/E's own numbers is little wider

_WORD = re.compile(
    r"""
    \s*+(?:
        '(?P<single>(?:[^']|''(?!,)|'(?![\s,/]|$))*+)'  # a quote within a name does not end it, as in 'O'NEIL'
      | "(?P<double>[^"]*+)"
      | (?P<bare>[^\s,/'"][^\s,/]*+)
      | (?=,)  # an item that is left out
    )\s*+,?
    """,
    re.VERBOSE,
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x1b]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ED][-+]?[0-9]++)?", re.IGNORECASE)


class RawLine(NamedTuple):
    """One line as its items. Commas or blanks separate them, and a slash begins the comment."""

    path: Path
    number: int
    items: list[str]  # without their quotes and outer blanks; empty where one is left out
    quoted: set[int]  # the positions of the items that stood in quotes
    comment: str
    table: str = ""  # in a .rawx file, where the number is that of a row

    @property
    def place(self) -> str:
        return f"row {self.number} of '{self.table}'" if self.table else f"line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, {self.place}: {cause}")


def split_line(path: Path, number: int, text: str) -> RawLine:
    items: list[str] = []
    quoted, position = set(), 0
    while word := _WORD.match(text, position):
        if word.lastgroup in ("single", "double"):
            quoted.add(len(items))
        item = word[word.lastgroup] if word.lastgroup else ""
        items.append(item.replace("''", "'").strip() if word.lastgroup == "single" else item.strip())
        position = word.end()
    while items and not items[-1] and len(items) - 1 not in quoted:
        items.pop()
    tail = text[position:].strip()
    line = RawLine(path, number, items, quoted, comment=tail)
    if control := _CONTROL.search(text, 0, position):
        raise line.error(f"holds the control character {control[0]!r}, which is no part of a PSS/E file")
    if tail and not tail.startswith("/"):
        raise line.error(f"the quote that opens {tail[:30]} is not closed")
    return line


def as_number(text: str) -> float | None:
    """The number in a text, or None. Fortran may write D in place of E."""
    return float(text.upper().replace("D", "E")) if _NUMBER.fullmatch(text) else None


class RawRecord(NamedTuple):
    """A line whose items are read by name. One that is left out, or not in this version, takes the given default."""

    line: RawLine
    section: str
    positions: Mapping[str, int]

    def error(self, cause: str) -> InputError:
        return self.line.error(f"{self.section} data: {cause}")

    def text(self, name: str, default: str = "") -> str:
        position = self.positions.get(name, len(self.line.items))
        return (self.line.items[position] if position < len(self.line.items) else "") or default

    def number(self, name: str, default: float | None = None) -> float:
        if text := self.text(name):
            return self._checked(name, text)
        if default is None:
            raise self.error(f"{name} is missing, and has no default")
        return default

    def positive(self, name: str, default: float | None = None) -> float:
        if (number := self.number(name, default)) <= 0:
            raise self.error(f"{name} should be above zero, not {number:g}")
        return number

    def integer(self, name: str, default: int | None = None) -> int:
        if (number := self.number(name, default)) != int(number):
            raise self.error(f"{name} should be a whole number, not {self.text(name)}")
        return int(number)

    def code(self, name: str, codes: Collection[int], default: int) -> int:
        if (code := self.integer(name, default)) not in codes:
            raise self.error(f"{name} should be one of {enumerated(codes)}, not {code}")
        return code

    def pair(self, real: str, imaginary: str) -> complex:
        return complex(self.number(real, 0.0), self.number(imaginary, 0.0))

    def numbers_from(self, name: str) -> list[float]:
        """This item and all that follow it."""
        items = enumerate(self.line.items[self.positions[name] :], start=self.positions[name] + 1)
        return [self._checked(f"item {position}", text) if text else 0.0 for position, text in items]

    @property
    def is_in_service(self) -> bool:
        return self.code("STAT", (0, 1), default=1) == 1

    def _checked(self, name: str, text: str) -> float:
        number = as_number(text)
        if number is None:
            hint = "; commas or blanks must part the items" if ";" in text or "|" in text else ""
            raise self.error(f"{name} should be a number, not '{text[:40]}'{hint}")
        if abs(number) > LARGEST:
            raise self.error(f"{name} is too large: {text[:40]}")
        return number if abs(number) > SMALLEST else 0.0
