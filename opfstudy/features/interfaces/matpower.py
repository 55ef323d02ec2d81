"""A MATPOWER case's interface limits, and its linear constraints (MATPOWER manual, sections 7.6.2 and 6.3.2)."""

from collections.abc import Iterator
from math import copysign, inf

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.features.interfaces.data import Interface, Interfaces, Term
from opfstudy.grid.network import Network
from opfstudy.readers.matpower.case import MatpowerCase, Row, checked_range, require_finite


def from_matpower(network: Network, case: MatpowerCase) -> Network:
    constraints = list(_constraints(case)) if case.take("A") else []
    if left_out := [number for number, each in enumerate(constraints, start=1) if each is None]:
        cause = "Left out, since it bears on voltages, reactive outputs or variables of its own"
        network = network.warned(f"{cause}: row {enumerated(left_out)} of mpc.A.")
    found = (*_interfaces(case), *filter(None, constraints))
    return network.replacing(Interfaces, Interfaces(found).restricted(network))


def _interfaces(case: MatpowerCase) -> list[Interface]:
    """A branch counts with its flow at the from end, times the sign of its number."""
    if not ({"if.map", "if.lims"} <= case.fields.keys() and case.take("if.map") and case.take("if.lims")):
        return []
    branch_count, named = len(case.fields["branch"].numbers), set[float]()

    def member(_: int, row: Row) -> tuple[float, Term]:
        require_finite(interface=row[0], branch=row[1])
        if row[1] != int(row[1]) or not 1 <= abs(row[1]) <= branch_count:
            raise ValueError(f"there is no branch {abs(row[1]):g}")
        return row[0], Term("from", abs(int(row[1])), copysign(1.0, row[1]))

    def interface(_: int, row: Row) -> Interface:
        number, low, high = row[:3]
        terms = tuple(term for owner, term in members if owner == number)
        if not terms or number in named:
            raise ValueError(f"interface {number:g} needs branches in mpc.if.map, and one row of limits")
        named.add(number)
        return Interface(f"{number:g}", terms, checked_range("the limit", low, "the limit", high).times(1 / case.base))

    members = case.read("if.map", 2, member)
    return case.read("if.lims", 3, interface)


def _constraints(case: MatpowerCase) -> Iterator[Interface | None]:
    """l ≤ A x ≤ u. x is the angles and the active outputs. In AC, voltages and reactive outputs follow each."""
    field, buses = case.fields["A"], [int(number) for number in case.live]
    matrix, unit_count = field.numbers, len(case.fields["gen"].numbers)
    size = len(buses) + unit_count
    if matrix.shape[1] < size or not np.isfinite(matrix).all():
        raise field.error(f"needs finite numbers in at least {size} columns, one for each bus and each unit")
    first_output = 2 * len(buses) if matrix.shape[1] >= 2 * size else len(buses)
    by_column = {i: Term("angle", bus, 0.0) for i, bus in enumerate(buses)}
    by_column |= {first_output + g: Term("output", g + 1, 0.0) for g in range(unit_count)}
    rows = zip(matrix, _ends(case, "l", -inf), _ends(case, "u", inf), strict=True)
    for number, (row, low, high) in enumerate(rows, start=1):
        try:
            limits = checked_range("l", low, "u", high)
        except ValueError as error:
            raise field.error(f"row {number}: {error}") from None
        columns = np.flatnonzero(row).tolist()
        if not by_column.keys() >= set(columns):
            yield None
        else:
            terms = (by_column[n]._replace(weight=float(row[n])) for n in columns)
            yield Interface(f"A {number}", tuple(terms), limits)


def _ends(case: MatpowerCase, name: str, usual: float) -> list[float]:
    count = len(case.fields["A"].numbers)
    if not case.take(name):
        return [usual] * count
    ends = case.fields[name].numbers.ravel().tolist()
    if len(ends) != count:
        raise case.fields[name].error(f"has {len(ends)} values for the {count} rows of mpc.A")
    return ends
