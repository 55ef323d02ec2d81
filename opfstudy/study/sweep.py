"""The key `sweep`: the product of lists, ranges, the rows of a CSV file and a sample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import floor, prod
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field

from opfstudy.readers.tables.records import read_table
from opfstudy.results.table import spelled
from opfstudy.schema.document import Items, Keys, Place, list_cell, scalar
from opfstudy.schema.paths import assign, duplicate
from opfstudy.schema.section import Count, Number, Section, existing_file, sections, shown
from opfstudy.study.sampling import Sample

MOST_POINTS = 100_000
_FIXED = ("sweep", "variants", "expect", "output")
ROWS, SAMPLE, VARIANT = "rows", "sample", "variant"


class Change(NamedTuple):
    path: str
    value: Any
    place: Place


Axis = Sequence[list[Change]]


class SweepRange(Section):
    start: Number = Field(description="The first value.")
    stop: Number = Field(description="The last, if a step lands on it.")
    step: Number | None = Field(None, description="From one value to the next.")
    count: Count | None = Field(None, description="In place of `step`: so many values, evenly spread.")

    def examine(self) -> None:
        if len(self.given("step", "count")) != 1:
            raise self.error(None, "a range needs either 'step' or 'count'")
        if self.step is not None and (not self.step or (self.stop - self.start) / self.step < 0):
            raise self.error("step", f"does not lead from {self.start:g} to {self.stop:g}")

    @property
    def size(self) -> int:
        return self.count or floor(min((self.stop - self.start) / (self.step or 1), 1e18) * (1 + 1e-12) + 1e-9) + 1

    def values(self) -> list[float]:
        step = self.step or (self.stop - self.start) / max(self.size - 1, 1)
        values = [float(f"{round(self.start + n * step, 14):.12g}") for n in range(self.size)]
        return [int(value) for value in values] if all(value.is_integer() for value in values) else values


@dataclass(frozen=True)
class Sweep:
    """The Cartesian product of the swept keys' values. The last key varies fastest."""

    document: Keys  # the study without `sweep`, not yet validated
    axes: list[Axis]
    drawn: tuple[str, ...] = ()  # the paths that are sampled
    variants: dict[str, list[Change]] = field(default_factory=dict)  # by name; they are the first axis

    def __len__(self) -> int:
        return prod(map(len, self.axes))

    def changes(self, n: int) -> list[Change]:
        changes: list[Change] = []
        for axis in reversed(self.axes):
            n, i = divmod(n, len(axis))
            changes = axis[i] + changes
        return changes

    def values(self, n: int) -> dict[str, Any]:
        """A variant goes by its name."""
        if not self.variants:
            return plain_values(self.changes(n))
        name, changes = self._variant(n)
        return {VARIANT: name} | plain_values(self.changes(n)[len(changes) :])

    def _variant(self, n: int) -> tuple[str, list[Change]]:
        return list(self.variants.items())[n // prod(map(len, self.axes[1:]))]

    def label(self, n: int) -> str:
        """A sampled point goes by its number."""
        words, name = list[str](), [self._variant(n)[0]] if self.variants else []
        for axis in reversed(self.axes[len(name) :]):
            n, i = divmod(n, len(axis))
            own = [f"{change.path}={spelled(_plain(change.value))}" for change in axis[i]]
            words[:0] = [f"{SAMPLE} {i + 1}"] if axis[i] and axis[i][0].path in self.drawn else own
        return " ".join(name + words) or "as written"

    def keys(self, n: int) -> Keys:
        keys = duplicate(self.document)
        for change in self.changes(n):
            assign(keys, *change)
        return keys

    def samples(self, most: int = 25) -> Iterator[int]:
        """Points in which each key takes each of its values, or a spread of them, while the others keep their first."""
        for k, axis in enumerate(self.axes):
            stride, last = prod(map(len, self.axes[k + 1 :])), len(axis) - 1
            yield from sorted({round(i * last / most) * stride for i in range(1, most + 1)} - {0})


def plain_values(changes: list[Change]) -> dict[str, Any]:
    return {change.path: _plain(change.value) for change in changes}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return value if not isinstance(value, float) else float(value) if abs(value) < float("inf") else str(value)


def read_sweep(document: Keys) -> Sweep:
    """Take `sweep` and `variants` out of a study."""
    sweep = _read_axes(document) if "sweep" in document else Sweep(document, [])
    if "variants" not in document:
        return sweep
    written, place = document.pop("variants"), document.places["variants"]
    if not isinstance(written, Keys) or not written:
        raise place.error(
            f"should name each variant, like {{base: {{}}, high: {{demand.scale: 1.1}}}}, not {shown(written)}"
        )
    swept, variants = {change.path for axis in sweep.axes for changes in axis for change in changes}, {}
    for name, own in written.items():
        if not isinstance(own, Keys | None):
            raise written.places[name].error(f"should hold paths of keys with their values, not {shown(own)}")
        variants[str(name)] = [Change(path, value, own.places[path]) for path, value in own.items()] if own else []
        for change in variants[str(name)]:
            if any(_nested(change.path, each) or _nested(each, change.path) for each in (*swept, *_FIXED)):
                raise change.place.error("cannot differ between variants, or is swept already")
    if len(variants) * len(sweep) > MOST_POINTS:
        raise place.error(
            f"give {len(variants) * len(sweep):,} points with the sweep, and the limit is {MOST_POINTS:,}"
        )
    return Sweep(document, [list(variants.values()), *sweep.axes], sweep.drawn, variants)


def _read_axes(document: Keys) -> Sweep:
    """Its size is known, and refused, before any point is made."""
    written, place = document.pop("sweep"), document.places["sweep"]
    if isinstance(written, str):
        name, written = written, Keys(place)
        written[ROWS], written.places[ROWS] = name, place
    if not isinstance(written, Keys) or not written:
        raise place.error(
            f"should hold keys with lists of values, like 'demand.scale: [0.9, 1.1]', not {shown(written)}"
        )
    sources = {path: _source(path, value, written.places[path]) for path, value in written.items()}
    sizes = [each.size if isinstance(each, SweepRange | Sample) else len(each) for each in sources.values()]
    if prod(sizes) > MOST_POINTS:
        factors = f" ({' x '.join(f'{size:,}' for size in sizes)})" if len(sizes) > 1 else ""
        raise place.error(f"has {prod(sizes):,} points{factors}, and the limit is {MOST_POINTS:,}")
    axes: list[Axis] = []
    swept: set[str] = set()
    for path, each in sources.items():
        axes.append(_axis(path, each, written.places[path]))
        labels = [str([(change.path, _plain(change.value)) for change in changes]) for changes in axes[-1]]
        if len(set(labels)) < len(labels) and path != SAMPLE:
            raise written.places[path].error("holds the same point twice")
        paths = {change.path for changes in axes[-1] for change in changes}
        if clash := [a for a in paths for b in (*swept, *_FIXED) if _nested(a, b) or _nested(b, a)]:
            raise written.places[path].error(f"'{clash[0]}' cannot be swept, or is swept already")
        swept |= paths
    sampled = axes[list(sources).index(SAMPLE)][0] if SAMPLE in sources else []
    return Sweep(document, axes, drawn=tuple(change.path for change in sampled))


def _axis(path: str, source: SweepRange | Sample | Axis, place: Place) -> Axis:
    if isinstance(source, Sample):
        return [[Change(key, value, source.places[key]) for key, value in each.items()] for each in source.points()]
    return [[Change(path, value, place)] for value in source.values()] if isinstance(source, SweepRange) else source


def _nested(inner: str, outer: str) -> bool:
    return inner == outer or inner.startswith((f"{outer}.", f"{outer}["))


def _source(path: str, value: Any, place: Place) -> SweepRange | Sample | Axis:
    if path == SAMPLE:
        return Sample(value, place)
    if path == ROWS and isinstance(value, str):
        return table_points(existing_file(value, place))
    if path == ROWS and isinstance(value, Items) and value and all(isinstance(row, Keys) for row in value):
        return [[Change(key, item, row.places[key]) for key, item in row.items()] for row in value]
    if isinstance(value, Keys):
        return SweepRange.model_validate(value)
    if not isinstance(value, Items) or not value:
        raise place.error("should be a list of one or more values, or a range: {start: ..., stop: ..., step: ...}")
    return [[Change(path, item, value.places[n])] for n, item in enumerate(value)]


def table_points(file: Path) -> Axis:
    table = read_table(file, keys={key for section in sections() for key in section.model_fields}, lists={"notes"})
    return [
        [_cell(Place(file, line, column), text) for column, text in cells.items() if column != "origin"]
        for line, cells, _ in table.records
    ]


def _cell(place: Place, text: str) -> Change:
    return Change(place.key, list_cell(text, place) if text.startswith(("[", "{")) else scalar(text), place)


def setting(text: str, file: Place) -> Change:
    """`KEY=VALUE` from the command line, with the value as YAML writes it."""
    depth = 0
    for n, character in enumerate(text):
        depth += (character == "[") - (character == "]")
        if character == "=" and not depth:
            place = Place(file.file, 0, f"--set {text[:n].strip()}")
            return _cell(place, text[n + 1 :].strip())._replace(path=text[:n].strip())
    raise file.error(f"--set '{text}' should be KEY=VALUE")
