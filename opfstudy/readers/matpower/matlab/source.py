"""A file's text as statements."""

import re
from collections.abc import Iterator
from typing import NamedTuple

TEXT = r"(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|\"(?:[^\"\n]|\"\")*+\""
CONTINUED = "\v"  # stands for a line end that does not end the statement or the row

_BLOCK = re.compile(r"[ \t]*[%#]([{}])[ \t]*")
_TEXT_OR_COMMENT = re.compile(rf"(?P<text>{TEXT})|[%#].*|(?P<continued>\.\.\.).*\n?")
_INSIDE_BRACKETS = re.compile(rf"{TEXT}|[][(){{}}]")
_OUTSIDE_BRACKETS = re.compile(rf"{TEXT}|[][(){{}};,\n]")


class Statement(NamedTuple):
    line: int
    text: str


def statements(text: str) -> Iterator[Statement]:
    """The statements, without comments. One with a bracket that is never closed runs to the end."""
    text = _TEXT_OR_COMMENT.sub(_without_comment, _without_blocks(text))
    line, depth = 1, 0
    start = position = 0
    while start < len(text):
        pattern = _INSIDE_BRACKETS if depth > 0 else _OUTSIDE_BRACKETS
        if found := pattern.search(text, position):
            mark, position = found[0], found.end()
        else:
            mark, position = ";", len(text) + 1
        if mark in ("[", "(", "{"):
            depth += 1
        elif mark in ("]", ")", "}"):
            depth -= 1
        elif mark in (";", ",", "\n"):
            written = text[start : position - 1]
            if written.strip():
                leading_space = written.removesuffix(written.lstrip())
                yield Statement(line + lines_in(leading_space), written.strip())
            line += lines_in(text[start:position])
            start, depth = position, 0


def _without_comment(match: re.Match[str]) -> str:
    if match["text"]:
        return match["text"]
    return CONTINUED if match["continued"] else ""


def lines_in(text: str) -> int:
    return text.count("\n") + text.count(CONTINUED)


def _without_blocks(text: str) -> str:
    """The text with its block comments blanked. They may nest."""
    if "%{" not in text and "#{" not in text:
        return text
    lines, depth = text.split("\n"), 0
    for n, line in enumerate(lines):
        mark = _BLOCK.fullmatch(line)
        if mark or depth > 0:
            lines[n] = ""
        if mark:
            depth = depth + 1 if mark[1] == "{" else max(depth - 1, 0)
    return "\n".join(lines)
