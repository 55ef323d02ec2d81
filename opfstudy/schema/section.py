"""What all parts of the schema share: strict types, CSV in place of rows, and errors that name their place."""

import os
import re
from collections.abc import Callable, Iterator
from math import inf
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    StrictInt,
    ValidationError,
    model_validator,
)

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.tables.frames import InMemoryTable
from opfstudy.readers.tables.lines import split_sheet
from opfstudy.readers.tables.records import InputTable, read_table
from opfstudy.schema.document import Items, Keys, Place, table_rows

T = TypeVar("T")
S = TypeVar("S", bound="Section")
ROWS = "rows"


def _label(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise ValueError(f"should be a whole number or a name, not {shown(value)}")
    return value


def _bus_pair(value: Any) -> Any:
    """Parse a pair of buses that a CSV cell holds as `1-2`."""
    pair = re.fullmatch(r"(\d+)\s*[-\u2013, ]\s*(\d+)", value) if isinstance(value, str) else None
    return [int(number) for number in pair.groups()] if pair else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _hours(value: Any) -> Any:
    """Five minutes may be `1/12` or `0.0833`. Hours that are within two seconds of whole minutes are those minutes."""
    if isinstance(value, str) and (fraction := re.fullmatch(r"(-?\d{1,9}) ?/ ?([1-9]\d{0,8})", value)):
        return int(fraction[1]) / int(fraction[2])
    if isinstance(value, float) and 0.01 < abs(value) < 1e9 and 1e-12 < abs(value - round(value * 60) / 60) <= 5e-4:
        return round(value * 60) / 60
    return value


Limit = Annotated[float, Field(strict=True)]
Number = Annotated[Limit, Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Hours = Annotated[Number, BeforeValidator(_hours, json_schema_input_type=float | str)]
NonNegativeInt = Annotated[StrictInt, Field(ge=0)]
Count = Annotated[StrictInt, Field(ge=1)]
Text = Annotated[str, Field(coerce_numbers_to_str=True), BeforeValidator(lambda value: getattr(value, "text", value))]
Label = Annotated[Id, BeforeValidator(_label)]
Pair = Annotated[list[Label], Field(min_length=2, max_length=2), BeforeValidator(_bus_pair)]
Rows = Annotated[list[T], ROWS]
OneOrMore = Annotated[list[T], Field(min_length=1), BeforeValidator(_listed)]


class Section(BaseModel):
    """A mapping in a study or case file."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, ser_json_inf_nan="strings")
    _keys: Keys = PrivateAttr(default_factory=lambda: Keys(Place(Path("study"))))
    shorthand: ClassVar[str | None] = None
    """The key that a bare value stands for, as `scenario: economic` does for `kind`."""

    usual_names: ClassVar[dict[str, str]] = {}
    """What people call its keys elsewhere, in lower case and without units, with what a message offers for each."""

    feature_keys: ClassVar[tuple[type[Any], ...]] = ()
    """The kinds of `FeatureKeys` that stand in this section."""

    def place(self, key: str | None = None) -> Place:
        return self._keys.places.get(key or "", self._keys.place)

    def error(self, key: str | None, cause: str) -> InputError:
        return self.place(key).error(cause)

    def given(self, *names: str) -> list[str]:
        """Those of these keys that the user wrote."""
        return [name for name in names if name in self.model_fields_set]

    def viewed_as(self, other: "type[S]") -> "S":
        """The keys that this section shares with another kind, as that kind, in the same place."""
        shared = Keys(self._keys.place)
        shared.update((key, value) for key, value in self._keys.items() if key in other.model_fields)
        shared.places = self._keys.places
        return other.model_validate(shared)

    def feature_sections(self) -> Iterator[Any]:
        """Each feature's own keys in this section, as a section of that feature's kind."""
        for kind in self.feature_keys:
            values = {name: getattr(self, name) for name in kind.model_fields}
            own = kind.model_construct(self.model_fields_set & values.keys(), **values)
            own._keys = self._keys
            yield own

    def examine(self) -> None:
        """Raise `self.error` for keys that do not go together."""

    @classmethod
    def expand(cls, data: Keys) -> None:
        """Replace tables by their rows."""
        for key, value in data.items():
            if ROWS in cls.model_fields[key].metadata:
                data[key] = with_tables_read(key, value, data.places[key])

    @classmethod
    def examine_file(cls, path: Path) -> None:
        """Raise an `InputError` for a table of such rows that need not be read to be refused."""

    @classmethod
    def examine_table(cls, table: InputTable) -> None:
        """Raise `InputError` for a table that cannot be taken as rows of this kind."""

    @classmethod
    def spelled_out(cls, value: Any, place: Place) -> Keys:
        """The mapping that a value other than a mapping stands for."""
        if cls.shorthand is None or isinstance(value, list):
            raise place.error(f"should hold keys ({', '.join(list(cls.model_fields)[:4])}, ...), not {shown(value)}")
        keys = Keys(place)
        keys[cls.shorthand] = value
        return keys

    @classmethod
    def _unknown_keys_message(cls, keys: list[str]) -> str:
        """The message for unknown keys. It names them all at once, since a table from elsewhere has many."""
        first, *others = keys
        outer, _, inner = first.partition(".")
        if inner and outer in cls.model_fields:
            return f"unknown key; a dot stands only in the header of a table, so write {outer}: {{{inner}: ...}}"
        meant = {key: cls.usual_names[plain] for key in keys if (plain := _normalised_key(key)) in cls.usual_names}
        hint = f"; did you mean {meant[first]}?" if first in meant else suggest(first, cls.model_fields)
        also = enumerated((f"{key} ({meant[key]}?)" if key in meant else key for key in others), most=20)
        return f"unknown key{hint}" + (f"{'' if hint.endswith('?') else '.'} Also unknown: {also}." if others else "")

    @model_validator(mode="wrap")
    @classmethod
    def _located(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        if isinstance(data, cls) or type(data) is dict:  # made by code, not read from a file
            return validate(data)
        if not isinstance(data, Keys):
            raise _NotKeys(cls, data)
        for key, value in data.items():
            place = data.places.get(key, data.place)
            if key not in cls.model_fields:
                raise place.error(cls._unknown_keys_message([each for each in data if each not in cls.model_fields]))
            if value is None:
                raise place.error("has no value; give it one, or remove the key")
        cls.expand(data)
        section = _validated(data, validate)
        section._keys = data
        section.examine()
        for keys in section.feature_sections():
            keys.examine()
        return section


def _normalised_key(key: str) -> str:
    return re.sub(r"_(mw|mvar)(_h|_hr)?$|_", "", key.lower())


class _NotKeys(ValueError):
    """A section met a bare value. Only the enclosing section knows where that stands."""

    def __init__(self, section: type[Section], value: Any) -> None:
        self.section, self.value = section, value


def _validated(data: Keys, validate: Callable[[Any], T]) -> T:
    """Validate, spelling out shorthands, and turn the first fault into a message."""
    try:
        return validate(data)
    except ValidationError as failure:
        faults = failure.errors()
    for fault in faults:
        parent, step, place = _locate(data, fault["loc"])
        reason = fault.get("ctx", {}).get("error")
        if not isinstance(reason, _NotKeys):
            raise place.error(_cause(fault))
        parent[step] = reason.section.spelled_out(reason.value, place)
    return _validated(data, validate)


def _locate(data: Keys, steps: tuple[int | str, ...]) -> tuple[Any, Any, Place]:
    parent: Any = None
    value: Any = data
    last, place = None, data.place
    for step in steps:
        if not (step in value if isinstance(value, dict) else step in getattr(value, "places", ())):
            continue  # a key that is missing, or the one item of a list that was written bare
        parent, last, place, value = value, step, value.places.get(step, place), value[step]
    return parent, last, place


def _cause(fault: Any) -> str:
    kind, written = fault["type"], fault["input"]
    if kind == "missing":
        return f"needs the key '{fault['loc'][-1]}'"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        return f"{shown(written)} is not known{suggest(written, choices)}"
    if kind in ("too_short", "too_long"):
        bound = "at least {min_length}" if kind == "too_short" else "at most {max_length}"
        return f"should have {bound} items, not {{actual_length}}".format(**fault["ctx"])
    wanted = fault["msg"].removeprefix("Input ").partition(",")[0].replace("a valid ", "a ")
    for theirs, ours in (("integer", "whole number"), ("dictionary", "mapping"), ("a string", "text")):
        wanted = wanted.replace(theirs, ours)
    return f"{wanted}, not {shown(written)}"


def shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    if value is None:
        return "nothing"
    return f"'{value}'" if isinstance(value, str) else str(value).lower()


def _on_disk(name: str) -> str:
    """A file name as the file system spells it. One that the locale cannot hold is looked for as UTF-8."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode())
    return name


def existing_file(name: str, place: Place) -> Path:
    """A path as written in a file, which is relative to that file."""
    if isinstance(place.held, InMemoryTable):
        return place.held
    try:
        path = place.file.parent / Path(_on_disk(name)).expanduser()
        found = split_sheet(path)[0].is_file()
    except (OSError, RuntimeError, ValueError) as error:
        raise place.error(f"'{name}' is not a usable path: {error}") from None
    if not found:
        raise place.error(f"there is no file {path}")
    return path


def sections(base: type[Section] = Section) -> Iterator[type[Section]]:
    """Every kind of section in the schema."""
    for kind in base.__subclasses__():
        yield kind
        yield from sections(kind)


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    """The kinds of section that a key of this type can hold."""
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in get_args(annotation):
        yield from sections_in(argument)


def kinds_of_rows(key: str) -> set[type[Section]]:
    """What the rows under a key of this name can be, in whichever section that key stands."""
    fields = [section.model_fields[key] for section in sections() if key in section.model_fields]
    return {get_args(field.annotation)[0] for field in fields if ROWS in field.metadata}


class RowSource(Section):
    """A mapping that stands for rows. `foreign_tables` has the one kind, whose own keys are sections."""

    def rows(self) -> Items:
        raise NotImplementedError


def with_tables_read(key: str, value: Any, place: Place) -> Any:
    """The rows of a key that has a table's path, a table with renamed columns, or a list with such among its rows."""
    (table,) = RowSource.__subclasses__()

    def is_table(item: Any) -> bool:
        return isinstance(item, Keys) and "file" in item

    if isinstance(value, str):
        return read_rows(key, existing_file(value, place))
    if is_table(value):
        return table.model_validate(value).rows()
    if not (isinstance(value, Items) and any(map(is_table, value))):
        return value
    rows = Items()
    for n, item in enumerate(value):
        for row in table.model_validate(item).rows() if is_table(item) else [item]:
            rows.places[len(rows)] = row.place if is_table(item) else value.places[n]
            rows.append(row)
    return rows


def read_rows(key: str, path: Path) -> Items:
    """The rows that a table gives to a key of this name."""
    kinds = kinds_of_rows(key)
    for kind in kinds:
        kind.examine_file(path)
    table = read_table(
        path,
        keys={name for kind in kinds for name in kind.model_fields},
        bare=next((kind.shorthand for kind in kinds if kind.shorthand), None),
    )
    for kind in kinds:
        kind.examine_table(table)
    return table_rows(table)


class Row(Section):
    origin: Text | None = Field(None, description="Where the figures come from; a remark with no effect.")

    def verify(self, network: Network, position: int) -> None:
        """Raise `self.error` for what is wrong with the row's element, once all its keys are applied."""


class Span(Section):
    """`[min, max]`, one number for both, or a mapping with either end; the other end then stays."""

    min: Limit | None = None
    max: Limit | None = None

    @classmethod
    def spelled_out(cls, value: Any, place: Place) -> Keys:
        ends = [value, value] if isinstance(value, int | float) else value
        if not isinstance(ends, list) or len(ends) != 2:
            raise place.error(f"should be two numbers, [min, max], not {_described(value)}")
        keys = Keys(place)
        keys["min"], keys["max"] = ends
        return keys

    def over(self, present: Range = FREE, unit: float = 1.0) -> Range:
        """The range in per unit, where `unit` is what one per unit measures in the file's terms."""
        low = present.low if self.min is None else self.min / unit
        high = present.high if self.max is None else self.max / unit
        if low > high or low == inf or high == -inf:
            raise self.error(None, f"the minimum {low * unit:g} is above the maximum {high * unit:g}")
        return Range(low, high)


def _described(value: Any) -> str:
    return f"a list of {len(value)}" if isinstance(value, list) else shown(value)
