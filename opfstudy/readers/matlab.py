"""The data in a MATPOWER case file: assignments of numbers, matrices, text and lists of text.

The file is parsed, never run. Any other statement could change the data, so it is refused.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.text import read_text

_TEXT = r"'(?:[^'\n]|'')*'|\"[^\"\n]*\""
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$", re.MULTILINE | re.DOTALL)
_TEXT_OR_COMMENT = re.compile(rf"(?P<text>{_TEXT})|[%#].*|(?P<continued>\.\.\.).*\n")
_SKIPPED = re.compile(r"[\s;,]*")
_FRAME = re.compile(r"function\s+(?P<name>\w+)\s*=.*|(?:end|endfunction|return)\b")
_ASSIGNMENT = re.compile(
    rf"(?P<name>\w+)\.(?P<field>[\w.]+)[ \t\v]*=[ \t\v]*"
    rf"(?P<value>\[[^\[\]]*\]|\{{(?:{_TEXT}|[^{{}}'\"])*\}}|{_TEXT}|[-+\w.]+)[ \t\v]*(?=[;,\n]|$)"
)
_CONTINUED = "\v"  # stands for a line end that does not end the statement or the row


@dataclass(frozen=True)
class Field:
    """The right-hand side of one assignment, with the line on which it starts."""

    path: Path
    name: str
    line: int
    source: str

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}, line {line or self.line}: {self.name}: {cause}")

    def texts(self) -> list[str]:
        return [text[1:-1].replace("''", "'") for text in re.findall(_TEXT, self.source)]

    def rows(self) -> list[tuple[int, list[float]]]:
        """Each row of a matrix, with its line."""
        rows: list[tuple[int, list[float]]] = []
        line = self.line
        for text in self.source.strip("[]").replace(",", " ").split("\n"):
            for part in text.split(";"):
                try:
                    numbers = [float(cell) for cell in part.split()]
                except ValueError as error:
                    raise self.error(f"{str(error).partition(': ')[2]} is not a plain number", line) from None
                if numbers and rows and len(numbers) != len(rows[0][1]):
                    raise self.error(f"{len(numbers)} columns, where the first row has {len(rows[0][1])}", line)
                if numbers:
                    rows.append((line, numbers))
                line += part.count(_CONTINUED)
            line += 1
        return rows


def read_fields(path: Path) -> dict[str, Field]:
    """The fields that the file assigns to its case struct. As in MATLAB, a later assignment wins."""
    text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), read_text(path))
    text = _TEXT_OR_COMMENT.sub(lambda m: m["text"] or (_CONTINUED if m["continued"] else ""), text)
    fields, struct = {}, "mpc"
    line, counted, at = 1, 0, 0
    while (at := _SKIPPED.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line += text.count("\n", counted, at) + text.count(_CONTINUED, counted, at)
        counted = at
        if found := _FRAME.match(text, at):
            struct = found["name"] or struct
        elif (found := _ASSIGNMENT.match(text, at)) and found["name"] == struct:
            fields[found["field"]] = Field(path, f"{struct}.{found['field']}", line, found["value"])
        else:
            statement = text[at : at + 60].partition("\n")[0].strip()
            raise InputError(
                f"{path}, line {line}: '{statement}' is not a plain assignment of data to {struct}. "
                "Case files are read, not run; let MATPOWER's savecase write the data out"
            )
        at = found.end()
    return fields
