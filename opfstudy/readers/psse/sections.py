"""A .raw file as the records of each section. A line that begins with 0 ends a section, and Q ends the file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.readers.psse.layouts import LABELS, VERSIONS, positions, section_order
from opfstudy.readers.psse.records import RawLine, RawRecord, as_number, split_line
from opfstudy.readers.text import read_text

Entry = list[RawRecord]
"""The lines that describe one thing, such as the four of a transformer."""

_VERSION_IN_COMMENT = re.compile(r"(?:PSS\S{0,6}E[- ]*|rawd)(\d\d)\b", re.IGNORECASE)
_BUS_RECORD = re.compile(r"\s*\d+[\s,]+['\"].*['\"](?:[\s,]+[-+.\dE]+){7}", re.IGNORECASE)
_SETTING = re.compile(r"\s*[A-Z]{2}", re.IGNORECASE)
_CONVERTERS = {"two-terminal DC": "converter", "VSC DC line": "VSC converter"}


@dataclass
class RawFile:
    path: Path
    header: RawRecord
    version: int
    sections: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))
    warnings: list[str] = field(default_factory=list)

    def records(self, section: str) -> list[RawRecord]:
        """The first line of each entry."""
        return [entry[0] for entry in self.sections[section]]


def read_sections(path: Path) -> RawFile:
    lines = _Lines(path)
    header = _header(lines)
    lines.skip_titles()
    stated = _stated_version(header)
    file = RawFile(path, header, stated or _likely_version(header, lines.peek()))
    if not stated:
        file.warnings.append(f"The file does not state its version, and is read as version {file.version}.")
    if file.version >= 34:
        lines.skip_settings()
    _Sections(file, lines).read()
    return file


class _Lines:
    """The lines that are still to be read. One that begins with @! is a comment."""

    def __init__(self, path: Path) -> None:
        numbered = enumerate(read_text(path).split("\n"), start=1)
        self.path = path
        self.waiting = [(number, text) for number, text in numbered if not text.lstrip().startswith("@!")][::-1]

    def take(self) -> RawLine | None:
        """The next line that holds more than a comment."""
        if self._next_text():
            return split_line(self.path, *self.waiting.pop())
        return None

    def peek(self) -> RawLine | None:
        return split_line(self.path, *self.waiting[-1]) if self._next_text() else None

    def skip_titles(self) -> None:
        """Skip the two title lines after the first. They are often blank, and an editor may have removed them."""
        for _ in range(2):
            if self.waiting and not _BUS_RECORD.match(self.waiting[-1][1]):
                self.waiting.pop()

    def skip_settings(self) -> None:
        """Skip the system-wide data: the settings of PSS/E's own solvers, and the names of the ratings."""
        while _SETTING.match(self._next_text()):
            self.waiting.pop()
        if (line := self.peek()) and _ends_section(line):
            self.waiting.pop()

    def _next_text(self) -> str:
        while self.waiting and self.waiting[-1][1].lstrip()[:1] in ("", "/"):
            self.waiting.pop()
        return self.waiting[-1][1] if self.waiting else ""


def _header(lines: _Lines) -> RawRecord:
    line = lines.take()
    if line is None:
        raise InputError(f"{lines.path}: is empty")
    if not line.items or as_number(line.items[0] or "0") is None:
        raise line.error("a PSS/E file begins with IC, SBASE and its version, parted by commas, as in '0, 100.0, 33'")
    header = RawRecord(line, "case identification", positions("case", VERSIONS[0]))
    header.code("IC", (0, 1), default=0)
    return header


def _stated_version(header: RawRecord) -> int:
    """The version that the file states, or zero. Files before version 30 have it only in a comment."""
    in_comment = _VERSION_IN_COMMENT.search(header.line.comment)
    version = header.integer("REV", 0) or (int(in_comment[1]) if in_comment else 0)
    if version and version not in VERSIONS:
        cause = f"is of version {version}, and only the versions {VERSIONS[0]} to {VERSIONS[-1]} are read"
        raise header.line.error(f"{cause}; let PSS/E save it as version 33 or 35")
    return version


def _likely_version(header: RawRecord, first_bus: RawLine | None) -> int:
    """Guess the version from the first bus. Since version 31, its voltage stands one place earlier."""
    if first_bus and len(first_bus.items) > 8 and 1 in first_bus.quoted:
        return 33 if "." in first_bus.items[7] else 30
    raise header.line.error("does not state its version; write that as the third item, as in '0, 100.0, 33'")


def _ends_section(line: RawLine) -> bool:
    return line.items[:1] == ["0"] and not any(map(as_number, line.items))


def _labelled(line: RawLine, verb: str) -> str | None:
    """The section that a comment like `END OF BUS DATA, BEGIN LOAD DATA` names after the verb."""
    words = " ".join(line.comment.lower().replace("-", " ").split())
    return next((name for name, label in LABELS.items() if re.search(f"{verb} ({label}) data", words)), None)


class _Sections:
    def __init__(self, file: RawFile, lines: _Lines) -> None:
        self.file, self.lines, self.order = file, lines, section_order(file.version)
        self.section = self.order[0]
        self.ended: set[str] = set()

    def read(self) -> None:
        while line := self.lines.take():
            if not line.items:
                continue
            if line.items in (["Q"], ["q"]) and not line.quoted:
                return
            if _ends_section(line):
                self._end_section(line)
            elif self.section == "substation":  # the last section; its own parts end with 0 too
                self.file.sections[self.section].append([self._record(line)])
                return
            else:
                self.file.sections[self.section].append(self._entry(self._record(line)))
        self._require_complete_file()

    def _end_section(self, line: RawLine) -> None:
        """Go on to the next section. Other programs leave some out, so a comment that names the next is believed."""
        named = _labelled(line, "end of")
        if named not in (None, self.section) and (records := self.file.records(self.section)):
            raise line.error(
                f"ends the {named} data, but in version {self.file.version} the lines from {records[0].line.number} "
                f"are {self.section} data; check the version in the first line, and that a 0 ends each section"
            )
        self.ended.add(self.section)
        following = self.order[min(self.order.index(self.section) + 1, len(self.order) - 1)]
        self.section = _labelled(line, "begin") or following
        if self.section not in self.order:
            cause = f"version {self.file.version} has no {self.section} data"
            raise line.error(f"{cause}; check the version in the first line")

    def _require_complete_file(self) -> None:
        """Without a Q, the file must not end before its sections do."""
        if self.file.sections[self.section] or "transformer" not in self.ended:
            cause = f"ends within the {self.section} data, so it seems to be cut short"
            raise InputError(f"{self.file.path}: {cause}; if it is whole, end it with a line that holds Q")
        if "switched shunt" not in self.ended:
            self.file.warnings.append(f"The file ends before its {self.section} data with no Q, and may be cut short.")

    def _record(self, line: RawLine, kind: str | None = None) -> RawRecord:
        version = self.file.version
        if self.section == "switched shunt" and version < 35:  # writers disagree on when its items were added
            fitting = (each for each in (29, 30, 32) if positions(self.section, each)["RMIDNT"] in line.quoted)
            version = next(fitting, version) if len(line.quoted) == 1 else version
        return RawRecord(line, self.section, positions(kind or self.section, version))

    def _entry(self, first: RawRecord) -> Entry:
        if self.section == "transformer":
            windings = 2 if as_number(first.text("K", "0")) == 0 else 3
            return [first, *self._next_records(first, "impedances", 1), *self._next_records(first, "winding", windings)]
        if self.section in _CONVERTERS:
            return [first, *self._next_records(first, _CONVERTERS[self.section], 2)]
        if self.section == "multi-terminal DC":
            return [first, *self._next_records(first, "part", sum(map(first.integer, ("NCONV", "NDCBS", "NDCLN"))))]
        if self.section == "GNE device":
            counts = first.numbers_from("NTERM")[1 + first.integer("NTERM", 1) :][:3]  # each line holds ten values
            return [first, *self._next_records(first, "part", 1 + sum(ceil(count / 10) for count in counts))]
        if self.section == "impedance correction" and self.file.version >= 34:
            return self._long_table(first)
        return [first]

    def _next_records(self, first: RawRecord, kind: str, count: int) -> Entry:
        records: Entry = []
        for _ in range(count):
            line = self.lines.take()
            if line is None or (line.items == ["0"] and (kind == "winding" or _labelled(line, "end of"))):
                raise first.error(f"this entry lacks {count - len(records)} of its lines")
            records.append(self._record(line, kind))
        return records

    def _long_table(self, first: RawRecord) -> Entry:
        """An impedance correction table. Its points have three numbers, and run on over lines until one is all zero."""
        entry = [first]
        while any(entry[-1].numbers_from("T1")[-3:]) and (line := self.lines.peek()) and len(line.items) % 3 == 0:
            entry += self._next_records(first, "further points", 1)
        return entry
