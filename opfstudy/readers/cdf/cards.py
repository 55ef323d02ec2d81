"""The cards of a file in the IEEE Common Data Format, and the numbers on them."""

import re
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.text import read_text

Layout = dict[str, tuple[int, int]]  # each item's first and last column, from 1

_NAME = slice(5, 17)
_BUS: Layout = {
    **{"number": (1, 5), "area": (18, 20), "loss zone": (21, 23), "type": (24, 26), "voltage": (27, 33)},
    **{"angle": (34, 40), "load MW": (41, 49), "load Mvar": (50, 59), "generation MW": (60, 67)},
    **{"generation Mvar": (68, 75), "base kV": (76, 83), "desired voltage": (84, 90), "maximum": (91, 98)},
    **{"minimum": (99, 106), "G": (107, 114), "B": (115, 122), "remote bus": (123, 127)},
}
_BRANCH: Layout = {
    **{"tap bus": (1, 4), "Z bus": (5, 9), "area": (10, 12), "loss zone": (13, 15), "circuit": (16, 17)},
    **{"type": (18, 19), "R": (20, 29), "X": (30, 40), "B": (41, 50), "rating 1": (51, 55), "rating 2": (56, 61)},
    **{"rating 3": (62, 67), "control bus": (68, 72), "side": (73, 75), "ratio": (76, 82), "angle": (83, 90)},
    **{"minimum tap": (91, 97), "maximum tap": (98, 104), "step": (105, 111), "minimum": (112, 119)},
    "maximum": (120, 126),
}
_BASE_MVA = slice(30, 37)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_HEADING = re.compile(r"\s*([A-Z][A-Z ]*?) +FOLLOWS?\b", re.IGNORECASE)
_END_OF_SECTION = re.compile(r"\s*-9+(\s|$)")
_WITHOUT_EFFECT = ("LOSS ZONES", "TIE LINES")
_LARGEST, _SMALLEST = 1e9, 1e-12
_LONGEST_CARD = 1000


class Card(NamedTuple):
    path: Path
    line: int
    text: str
    items: dict[str, float]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}")

    @property
    def name(self) -> str:
        return " ".join(self.text[_NAME].split())

    def number(self, item: str) -> float:
        """A blank is zero."""
        return self.items.get(item, 0.0)

    def integer(self, item: str, highest: int | None = None) -> int:
        number = self.number(item)
        if number != int(number) or number < 0 or (highest is not None and number > highest):
            span = "from 0" if highest is None else f"from 0 to {highest}"
            raise self.error(f"the {item} should be a whole number {span}, and is {number:g}")
        return int(number)


class Deck(NamedTuple):
    base_mva: float
    buses: list[Card]
    branches: list[Card]
    interchanges: list[Card]
    unknown_sections: list[str]


def is_cdf(path: Path) -> bool:
    """Whether the heading of the bus data stands near the top."""
    return re.search(r"^ *BUS DATA +FOLLOW", read_text(path)[:2000], re.IGNORECASE | re.MULTILINE) is not None


def read_deck(path: Path) -> Deck:
    lines = enumerate(read_text(path).split("\n"), start=1)
    title, sections = _sections([Card(path, n, text, {}) for n, text in lines if text.strip()])
    for name in ("BUS DATA", "BRANCH DATA"):
        if name not in sections:
            raise InputError(f"{path}: has no line '{name} FOLLOWS', as the IEEE Common Data Format needs")
    if title is None:
        raise InputError(f"{path}, line 1: the title card, which gives the MVA base, is missing")
    base_mva = _base_mva(title)
    buses, branches = sections.pop("BUS DATA"), sections.pop("BRANCH DATA")
    return Deck(
        base_mva,
        buses=[_with_items(card, _without_name(card.text), _BUS, needs="voltage") for card in buses],
        branches=[_with_items(card, card.text, _BRANCH, needs="X") for card in branches],
        interchanges=sections.pop("INTERCHANGE DATA", []),
        unknown_sections=[name for name, cards in sections.items() if cards and name not in _WITHOUT_EFFECT],
    )


def _sections(cards: list[Card]) -> tuple[Card | None, dict[str, list[Card]]]:
    """The title card, and each section's cards. The counts in the headings are wrong even in the IEEE's own files."""
    title, current = None, ""
    sections: dict[str, list[Card]] = {}
    for n, card in enumerate(cards):
        if len(card.text) > _LONGEST_CARD:
            raise card.error(f"has {len(card.text)} characters, and a card has 132")
        if heading := _HEADING.match(card.text):
            if current in ("BUS DATA", "BRANCH DATA"):
                raise card.error(f"the {current.lower()} above does not end with -999")
            if (current := " ".join(heading[1].upper().split())) in sections:
                raise card.error(f"the {current.lower()} begins a second time; a file holds one case")
            sections[current] = []
        elif current and _END_OF_SECTION.match(card.text):
            current = ""
        elif current:
            sections[current].append(card)
        elif not sections:
            title = card
        elif not (card.text.strip().upper().startswith("END OF DATA") or _END_OF_SECTION.match(card.text)):
            raise card.error(f"stands in no section, after the end mark on line {cards[n - 1].line}")
    if current in ("BUS DATA", "BRANCH DATA"):
        raise cards[-1].error(f"the file ends within the {current.lower()}, with no -999")
    return title, sections


def _base_mva(title: Card) -> float:
    words = re.finditer(r"\S+", title.text)
    found = [word[0] for word in words if word.start() < _BASE_MVA.stop and word.end() > _BASE_MVA.start]
    if len(found) != 1 or not _NUMBER.fullmatch(found[0]) or not 1e-6 <= float(found[0]) <= _LARGEST:
        raise title.error(f"columns 32 to 37 should hold the MVA base, and hold '{title.text[_BASE_MVA].strip()}'")
    return float(found[0])


def _without_name(text: str) -> str:
    return text[: _NAME.start] + " " * len(text[_NAME]) + text[_NAME.stop :]


def _with_items(card: Card, text: str, layout: Layout, needs: str) -> Card:
    """Published files stray from the columns. So a card with every item is split at its blanks.

    Any other goes by the columns, since items may be blank or may touch. What follows the last is a sequence number.
    """
    words, last_column = list(re.finditer(r"\S+", text)), max(last for _, last in layout.values())
    if len(words) > 1 and words[-1].start() >= last_column and len(words) != len(layout):
        words.pop()
    if len(words) == len(layout) and words[-1].start() < last_column + 2:
        written = dict(zip(layout, (word[0] for word in words), strict=True))
    else:
        written = _by_columns(card, [word for word in words if word.start() < last_column], layout)
    for item, word in written.items():
        if not _NUMBER.fullmatch(word) or abs(float(word)) > _LARGEST:
            raise card.error(f"the {item} should be a number of a usual size, and is '{word}'")
    if needs not in written:
        first, last = layout[needs]
        raise card.error(f"the {needs} is missing from columns {first} to {last}")
    numbers = {item: float(word) for item, word in written.items()}
    return card._replace(items={item: number for item, number in numbers.items() if abs(number) > _SMALLEST})


def _by_columns(card: Card, words: list[re.Match[str]], layout: Layout) -> dict[str, str]:
    written: dict[str, str] = {}
    for word in words:
        cuts = {item: word.string[max(a - 1, word.start()) : min(b, word.end())] for item, (a, b) in layout.items()}
        parts = {item: part for item, part in cuts.items() if part}
        widest = max(parts, key=lambda item: len(parts[item]))
        first, last = layout[widest]
        if len(parts) == 1 or (_NUMBER.fullmatch(word[0]) and len(word[0]) <= last - first + 1):
            parts = {widest: word[0]}
        for item, part in parts.items():
            if item in written:
                first, last = layout[item]
                raise card.error(f"columns {first} to {last} hold both '{written[item]}' and '{part}' for the {item}")
            written[item] = part
    return written
