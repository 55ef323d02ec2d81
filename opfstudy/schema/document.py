"""YAML and CSV as plain data that remembers where each value was written.

Scalars follow YAML 1.2, so `1e-4` is a number and the pollutant `no` is text. A key written twice is an error.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import yaml

from opfstudy.errors import InputError
from opfstudy.readers.tables.records import InputTable
from opfstudy.readers.text import read_text

MOST_BYTES = 5_000_000
MOST_VALUES = 500_000
MOST_LEVELS = 30

_INTEGER_COLUMNS = ("bus", "id", "period", "circuit")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_REAL = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|\.?inf)", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """Where a value was written: its file, line and key."""

    file: Path
    line: int = 0
    key: str = ""
    held: Any = field(default=None, compare=False, repr=False)  # a table or a net, given from Python for a file

    def __str__(self) -> str:
        return str(self.file) + (f", line {self.line}" if self.line else "") + (f": {self.key}" if self.key else "")

    def below(self, key: str | int, line: int) -> "Place":
        step = f"[{key + 1}]" if isinstance(key, int) else f".{key}"
        return Place(self.file, line * (not self.key.startswith("--")), (self.key + step).removeprefix("."))

    @property
    def mention(self) -> str:
        """How a message about another place refers to this one."""
        return f"on line {self.line}" if self.line else f"at {self.key}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")


class Keys(dict[str, Any]):
    """A mapping, with its own place and that of each key."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.places: dict[str, Place] = {}

    def put(self, key: str, value: Any, line: int) -> None:
        self[key], self.places[key] = value, self.place.below(key, line)


class Items(list[Any]):
    """A list, with the place of each item."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[int, Place] = {}


class Real(float):
    """A number that remembers its spelling, since as a name 5.10 is not 5.1."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text.lower().replace(".inf", "inf"))
        number.text = text
        return number

    def __getnewargs__(self) -> Any:
        return (self.text,)


def scalar(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text):
        return Real(text)
    return _WORDS.get(text.lower(), text)


def read_yaml(path: Path) -> Keys:
    try:
        root = yaml.compose(_without_inner_tabs(read_text(path, MOST_BYTES)), Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 0
        begun = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        raise Place(path, line).error(f"not valid YAML: {error.problem}{begun}") from None
    except yaml.YAMLError as error:
        raise Place(path).error(f"not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise Place(path).error(f"nests deeper than {MOST_LEVELS} levels") from None
    if not isinstance(root, yaml.MappingNode):
        raise Place(path).error("should hold keys with values, such as 'case: ieee30'")
    return _NodeConverter().value(root, Place(path), 0)


def _without_inner_tabs(text: str) -> str:
    """Turn tabs between words, and no-break spaces, into spaces. PyYAML takes neither for one."""
    lines = (line.rstrip("\t ") for line in text.replace("\xa0", " ").split("\n"))
    return "\n".join(line[: (n := len(line) - len(line.lstrip()))] + line[n:].replace("\t", " ") for line in lines)


def _with_surrogates_joined(text: str) -> str:
    """Join surrogate pairs. JSON escapes a rare character as such a pair, and PyYAML leaves the two apart."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class _NodeConverter:
    """Turns YAML nodes into data, and counts them, since aliases can make a small file enormous."""

    def __init__(self) -> None:
        self.count = 0

    def value(self, node: yaml.Node, place: Place, level: int) -> Any:
        self.count += 1
        if self.count > MOST_VALUES or level > MOST_LEVELS:
            raise Place(place.file, place.line).error(
                f"unfolds to more than {MOST_VALUES:,} values or {MOST_LEVELS} levels"
            )
        if node.tag.rpartition(":")[2] not in ("str", "seq", "map"):
            raise place.error(f"YAML tags are not supported ({node.tag})")
        if isinstance(node, yaml.ScalarNode):
            return _with_surrogates_joined(node.value) if node.style else scalar(node.value)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place, level + 1)
        items = Items()
        for i, item in enumerate(node.value):
            items.places[i] = place.below(i, item.start_mark.line + 1)
            items.append(self.value(item, items.places[i], level + 1))
        return items

    def _mapping(self, node: yaml.MappingNode, place: Place, level: int) -> Keys:
        keys = Keys(place)
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise Place(place.file, line, place.key).error("a key must be a plain word")
            here = place.below(key.value, line)
            if key.value in keys:
                raise here.error(f"is written twice; the first stands on line {keys.places[key.value].line}")
            keys.put(key.value, self.value(value, here, level), line)
        merged = keys.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, Keys):
                raise keys.places["<<"].error("can only merge mappings")
            for name in (name for name in source if name not in keys):
                keys.put(name, source[name], source.places[name].line)
        return keys


def table_rows(table: InputTable) -> Items:
    """A table as a list of mappings. A column `cost.linear` fills the key `linear` of the key `cost`."""
    rows = Items()
    for line, cells, _ in table.records:
        row = Keys(Place(table.path, line))
        for column, text in cells.items():
            *parents, last = column.split(".")
            target = row
            for parent in parents:
                if parent not in target:
                    target.put(parent, Keys(target.place.below(parent, line)), line)
                target = target[parent]
                if not isinstance(target, Keys):
                    break
            if not isinstance(target, Keys) or last in target:
                raise row.place.error(f"the column '{column}' overlaps another")
            here = target.place.below(last, line)
            text = text.removesuffix(".0") if last in _INTEGER_COLUMNS else text  # as pandas writes a column with gaps
            target.put(last, list_cell(text, here) if text.startswith("[") else scalar(text), line)
        rows.places[len(rows)] = row.place
        rows.append(row)
    return rows


def flat_rows(table: InputTable) -> Items:
    """A table as a list of mappings, whose keys are its headers as they stand. A `label` stays text."""
    rows = Items()
    for line, cells, _ in table.records:
        row = Keys(Place(table.path, line))
        for column, text in cells.items():
            row.put(column, text if column == "label" else scalar(text), line)
        rows.places[len(rows)] = row.place
        rows.append(row)
    return rows


def list_cell(text: str, place: Place) -> Any:
    """Parse a cell that holds a list as YAML writes it, like `[20, 80]`."""
    try:
        node: Any = yaml.compose("\n" * max(place.line - 1, 0) + text, Loader=yaml.BaseLoader)
        return _NodeConverter().value(node, place, 0)
    except (yaml.YAMLError, RecursionError):
        raise place.error(f"'{text[:40]}' is not a whole list; a cell with commas needs quotes around it") from None
