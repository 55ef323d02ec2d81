"""A .rawx file as the records of a .raw file. One row of a table holds all the lines of an entry."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError, enumerated
from opfstudy.readers.psse.json_tables import RawxTable, read_tables
from opfstudy.readers.psse.layouts import positions
from opfstudy.readers.psse.records import RawLine, RawRecord, as_number
from opfstudy.readers.psse.sections import Entry, RawFile

VERSION = 35


class _Part(NamedTuple):
    """One line of an entry."""

    kind: str  # its layout
    suffix: str = ""  # of its fields


_SECTIONS = {
    "bus": "bus",
    "load": "load",
    "fixshunt": "fixed shunt",
    "generator": "generator",
    "acline": "branch",
    "sysswd": "system switching device",
    "transformer": "transformer",
    "area": "area",
    "twotermdc": "two-terminal DC",
    "vscdc": "VSC DC line",
    "impcor": "impedance correction",
    "swshunt": "switched shunt",
}
_ONLY_NAMED = {
    "ntermdc": "multi-terminal DC",
    "msline": "multi-section line",
    "facts": "FACTS device",
    "gne": "GNE device",
    "indmach": "induction machine",
    "sub": "substation",
}
_WITHOUT_EFFECT = {
    *("general", "gauss", "newton", "adjust", "tysl", "solver", "rating", "zone", "owner", "iatrans", "iatransfer"),
    *("ntermdcconv", "ntermdcbus", "ntermdclink", "subnode", "subswd", "subterm"),  # parts of what is only named
}
_FURTHER_PARTS = {
    "transformer": (_Part("impedances"), _Part("winding", "1"), _Part("winding", "2"), _Part("winding", "3")),
    "two-terminal DC": (_Part("converter", "r"), _Part("converter", "i")),
    "VSC DC line": (_Part("VSC converter", "1"), _Part("VSC converter", "2")),
}
_BLOCKS = " ".join(f"s{n} n{n} b{n}" for n in range(1, 9))
_FIELDS = {  # where they are not the items' names in small letters; the last item may stand for several
    "load": {"ID": "loadid", "DGENF": "dgenm"},
    "fixed shunt": {"ID": "shntid"},
    "generator": {"ID": "machid"},
    "branch": {"R": "rpu", "X": "xpu", "B": "bpu"},
    "system switching device": {"X": "xpu"},
    "transformer": {"NMETR": "nmet"},
    "winding": {"NOD": "node"},
    "area": {"I": "iarea"},
    "impedance correction": {"I": "itable", "T1": "tap refact imfact"},
    "multi-section line": {"ID": "mslid"},
    "switched shunt": {"ID": "shntid", "S1": _BLOCKS},
    "induction machine": {"ID": "imid"},
}
_BUS_FIELDS = {"I": "ibus", "J": "jbus", "K": "kbus"}
_UNUSED_FIELD = re.compile(r"[of][1-4]|title[12]|cnxa[1-3]|basfrq|loadtype|met|len|delti|dcvmin|cccitmx|cccacc")


def read_rawx(path: Path) -> RawFile:
    tables = read_tables(path)
    if "caseid" not in tables:
        raise InputError(f"{path}: has no row in the table 'caseid', which gives its base and its version")
    header = next(_entries(path, "caseid", "case", tables["caseid"]))[0]._replace(section="case identification")
    header.code("IC", (0, 1), default=0)
    if (version := header.integer("REV", VERSION)) != VERSION:
        raise header.line.error(f"is of version {version}; let PSS/E save it as version {VERSION}")
    file = RawFile(path, header, VERSION, warnings=list(_unread(tables)))
    for name, section in (_SECTIONS | _ONLY_NAMED).items():
        if name in tables:
            file.sections[section] = list(_entries(path, name, section, tables[name]))
    file.sections["impedance correction"] = _by_table(file.records("impedance correction"))
    del file.sections["substation"][1:]
    return file


def _parts(section: str) -> tuple[_Part, ...]:
    return _Part(section), *_FURTHER_PARTS.get(section, ())


@cache
def _fields(part: _Part) -> list[str]:
    """The field of each item of a line."""
    own, fields = _BUS_FIELDS | _FIELDS.get(part.kind, {}), []
    for item in positions(part.kind, VERSION):
        if part.kind == "winding" and item.startswith("RATE"):
            fields.append(f"wdg{part.suffix}{item.lower()}")
        else:
            fields += [name + part.suffix for name in own.get(item, item.lower().replace("-", "_")).split()]
    return fields


def _entries(path: Path, name: str, section: str, table: RawxTable) -> Iterator[Entry]:
    lines = [(part.kind, _fields(part)) for part in _parts(section)]
    if section == "GNE device":  # its second line begins with its status
        lines.append(("part", ["stat"]))
    layouts = [(positions(kind, VERSION), fields, set(range(len(fields)))) for kind, fields in lines]
    for number, row in enumerate(table.rows, start=1):
        values = dict(zip(table.columns, row, strict=False))
        entry = [
            RawRecord(RawLine(path, number, [values.get(each, "") for each in fields], texts, "", name), section, items)
            for items, fields, texts in layouts
        ]
        has_two_windings = section == "transformer" and as_number(entry[0].text("K", "0")) == 0
        yield entry[:-1] if has_two_windings else entry


def _by_table(points: list[RawRecord]) -> list[Entry]:
    """Each point of an impedance correction table has a row of its own."""
    tables: dict[int, Entry] = {}
    for point in points:
        tables.setdefault(point.integer("I"), []).append(point)
    return list(tables.values())


def _unread(tables: dict[str, RawxTable]) -> Iterator[str]:
    sections = _SECTIONS | {"caseid": "case"}
    if unknown := [ascii(name[:40]) for name in tables if name not in {*sections, *_ONLY_NAMED, *_WITHOUT_EFFECT}]:
        yield f"These tables are not known, and are left out: {enumerated(unknown)}."
    for name in (name for name in tables if name in sections):
        known = {field for part in _parts(sections[name]) for field in _fields(part)}
        fields = (field for field in tables[name].columns if field not in known and not _UNUSED_FIELD.fullmatch(field))
        if unknown := [ascii(field[:40]) for field in fields]:
            yield f"These fields of the table '{name}' are not known, and are left out: {enumerated(unknown)}."
