"""A file's text as statements."""

import re
from collections.abc import Iterator
from typing import NamedTuple

TEXT = r"(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|\"(?:[^\"\n]|\"\")*+\""
CONTINUED = "\v"  # stands for a line end that does not end the statement or the row

_BLOCK = re.compile(r"[ \t]*[%#]([{}])[ \t]*")
_TEXT_OR_COMMENT = re.compile(rf"(?P<text>{TEXT})|[%#].*|(?P<continued>\.\.\.).*\n?")
_OUTSIDE, _INSIDE = (re.compile(rf"{TEXT}|[][(){{}}{ends}]") for ends in (";,\n", ""))


class Statement(NamedTuple):
    line: int
    text: str


def statements(text: str) -> Iterator[Statement]:
    """Without comments. A statement with a bracket that is never closed runs to the end."""
    text = _TEXT_OR_COMMENT.sub(lambda m: m["text"] or (CONTINUED if m["continued"] else ""), _without_blocks(text))
    line, start, at, depth = 1, 0, 0, 0
    while start < len(text):
        found = (_INSIDE if depth > 0 else _OUTSIDE).search(text, at)
        mark, at = (found[0], found.end()) if found else (";", len(text) + 1)
        depth += (mark in ("[", "(", "{")) - (mark in ("]", ")", "}"))
        if mark in (";", ",", "\n"):
            written = text[start : at - 1]
            if written.strip():
                yield Statement(line + lines_in(written[: len(written) - len(written.lstrip())]), written.strip())
            line, start, depth = line + lines_in(text[start:at]), at, 0


def lines_in(text: str) -> int:
    return text.count("\n") + text.count(CONTINUED)


def _without_blocks(text: str) -> str:
    """Block comments may nest."""
    if "%{" not in text and "#{" not in text:
        return text
    lines, depth = text.split("\n"), 0
    for n, line in enumerate(lines):
        mark = found[1] if (found := _BLOCK.fullmatch(line)) else ""
        lines[n] = "" if depth or mark else line
        depth = max(depth + (mark == "{") - (mark == "}"), 0)
    return "\n".join(lines)
