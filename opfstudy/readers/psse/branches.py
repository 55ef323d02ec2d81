"""The lines and the switching devices of a PSS/E case, and what all its branches have in common."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from opfstudy.grid.elements import Branch, Ratings
from opfstudy.readers.psse.case import RawCase
from opfstudy.readers.psse.records import RawRecord, as_number

LEAST_REACTANCE = 1e-6
_OPEN, _CLOSED, _STUCK_CLOSED = 0, 1, 2


def read_lines(case: RawCase) -> Iterator[Branch]:
    """The lines in service. A line's own shunts, GI and BI at one end and GJ and BJ at the other, trip with it."""
    for record in case.file.records("branch"):
        if record.positions.get("NAME") not in record.line.quoted and as_number(record.text("NAME")) is not None:
            cause = f"in version {case.file.version} the seventh item is a name in quotes, and here it is a number"
            raise record.error(f"{cause}; check the version in the first line")
        ends = connected_buses(case, record, "I", "J")
        if record.is_in_service and case.is_live(*ends):
            half = 0.5j * record.number("B", 0.0)
            line = _branch(case, record, "L", ends, complex(record.number("R", 0.0), record.number("X")))
            yield replace(line, charging=(half + record.pair("GI", "BI"), half + record.pair("GJ", "BJ")))


def read_switches(case: RawCase) -> Iterator[Branch]:
    for record in case.file.records("system switching device"):
        ends = connected_buses(case, record, "I", "J")
        if record.code("STAT", (_OPEN, _CLOSED, _STUCK_CLOSED), default=_CLOSED) != _OPEN and case.is_live(*ends):
            yield _branch(case, record, "S", ends, 1j * record.number("X", 0.0001))


def _branch(case: RawCase, record: RawRecord, letter: str, ends: list[int], impedance: complex) -> Branch:
    name = branch_id(case, record, letter, ends)
    branch = Branch(name, ends[0], ends[1], impedance, name=record.text("NAME"), local_id=record.text("CKT", "1"))
    return rated(case, with_an_impedance(case, branch), record, "NXFRAT")


def connected_buses(case: RawCase, record: RawRecord, *items: str) -> list[int]:
    return [case.bus(record, item) for item in items]


def branch_id(case: RawCase, record: RawRecord, letter: str, buses: list[int]) -> str:
    """An id like `L101-102#1`, where the circuit id follows the #."""
    return case.own_id(f"{letter}{'-'.join(map(str, buses))}#{record.text('CKT', '1')}")


def with_an_impedance(case: RawCase, branch: Branch) -> Branch:
    if abs(branch.impedance) > 1e-12:
        return branch
    case.warn(f"A branch with no impedance is given a reactance of {LEAST_REACTANCE:g} pu:", branch.id)
    return replace(branch, impedance=1j * LEAST_REACTANCE)


def rated(case: RawCase, branch: Branch, record: RawRecord, units_item: str) -> Branch:
    """The branch with its ratings: RATE1 is the normal one, and RATE3, or else RATE2, the emergency one.

    Zero is no limit. An item of the file's first line says whether ratings are MVA, or currents that are written as MVA
    at 1 pu.
    """
    is_current = case.file.header.number(units_item, 0.0) > 0

    def ratings(mva: float) -> Ratings:
        limit = mva / case.base or inf
        return Ratings(current=(limit, limit)) if is_current else Ratings(apparent=limit)

    normal, second, third = (record.number(f"RATE{n}", 0.0) for n in (1, 2, 3))
    if min(normal, second, third) < 0:
        case.warn("A negative rating is taken as no limit, for branch", branch.id)
        normal, second, third = (max(rating, 0.0) for rating in (normal, second, third))
    emergency = third or second
    return branch.with_ratings(ratings(normal), ratings(emergency) if 0 < emergency != normal else None)
