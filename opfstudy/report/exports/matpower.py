"""A snapshot as a MATPOWER case file."""

from collections.abc import Iterable, Iterator, Sequence
from math import degrees, inf

import numpy as np

from opfstudy.grid.curves import Array, Curve, Piecewise
from opfstudy.grid.elements import Id
from opfstudy.report.exports.matlab import as_function
from opfstudy.report.exports.snapshot import Snapshot

MatrixRow = tuple[float, ...]

PQ, PV, REFERENCE = 1, 2, 3  # bus types
PIECEWISE_LINEAR, POLYNOMIAL = 1, 2  # cost models
IN_SERVICE = 1
UNUSED_GEN_COLUMNS = 11  # the capability curve, the ramp rates and the participation factor


def as_matpower(snapshot: Snapshot, name: str) -> str:
    offset = max(1 - min(snapshot.numbers.values()), 0)  # MATPOWER's bus numbers start at 1
    comment = "% A solved point, written by opfstudy."
    if offset:
        comment += f" Bus numbers are the study's plus {offset}."
    numbers = {bus: number + offset for bus, number in snapshot.numbers.items()}
    fields = {
        "version": "2",
        "baseMVA": snapshot.network.base_mva,
        "bus": matrix(bus_rows(snapshot, numbers)),
        "gen": matrix(gen_rows(snapshot, numbers)),
        "branch": matrix(branch_rows(snapshot, numbers)),
    }
    if snapshot.network.priced:
        fields["gencost"] = matrix(_cost_rows(snapshot))
    return as_function(name, [comment], fields)


def bus_rows(snapshot: Snapshot, numbers: dict[Id, int]) -> Iterator[MatrixRow]:
    network, base = snapshot.network, snapshot.network.base_mva
    bus_types = {
        unit.bus: PV for g, unit in enumerate(network.generators) if unit.holds_voltage and g not in snapshot.off
    }
    bus_types |= {network.generators[g].bus: REFERENCE for g in snapshot.slack}
    area = zone = 1
    for i, bus in enumerate(network.buses):
        load = (bus.load - bus.injection) * base
        shunt = bus.shunt * base
        vm_min, vm_max = network.limits["vm"][:, i]
        yield (
            numbers[bus.id],
            bus_types.get(bus.id, PQ),
            load.real,
            load.imag,
            shunt.real,
            shunt.imag,
            area,
            snapshot.vm[i],
            degrees(snapshot.va[i]),
            bus.base_kv,
            zone,
            vm_max,
            vm_min,
        )


def gen_rows(snapshot: Snapshot, numbers: dict[Id, int]) -> Iterator[MatrixRow]:
    network, base = snapshot.network, snapshot.network.base_mva
    unused = [0] * UNUSED_GEN_COLUMNS
    for g, (unit, i, q) in enumerate(zip(network.generators, network.unit_buses, snapshot.reactive, strict=True)):
        yield (
            numbers[unit.bus],
            unit.set_point * base,
            q * base,
            unit.q.high * base,
            unit.q.low * base,
            snapshot.vm[i],
            base,
            0 if g in snapshot.off else IN_SERVICE,
            unit.p.high * base,
            unit.p.low * base,
            *unused,
        )


def branch_rows(snapshot: Snapshot, numbers: dict[Id, int]) -> Iterator[MatrixRow]:
    """The rows of `mpc.branch`. MATPOWER reads a rating of 0 as no limit, and a tap ratio of 0 as a line."""
    base = snapshot.network.base_mva
    for branch in snapshot.network.branches:
        emergency = (branch.emergency or branch.ratings).tightest
        rate_a = branch.rating * base if branch.rating < inf else 0
        rate_b = 0
        rate_c = emergency * base if emergency < inf else 0
        is_line = branch.ratio == 1 and not branch.shift
        angle_min, angle_max = (max(min(degrees(limit), 360), -360) for limit in branch.angle)
        yield (
            numbers[branch.from_bus],
            numbers[branch.to_bus],
            branch.impedance.real,
            branch.impedance.imag,
            2 * branch.charging[0].imag,
            rate_a,
            rate_b,
            rate_c,
            0 if is_line else branch.ratio,
            degrees(branch.shift),
            IN_SERVICE,
            angle_min,
            angle_max,
        )


def _cost_rows(snapshot: Snapshot) -> list[MatrixRow]:
    """A row for each unit's active cost. If any unit has a reactive cost, a second row for each unit follows."""
    units = snapshot.network.generators
    curves = [unit.cost for unit in units]
    if any(unit.reactive_cost for unit in units):
        curves += [unit.reactive_cost for unit in units]
    return [cost_row(curve, snapshot.network.base_mva) for curve in curves]


def cost_row(curve: Curve | None, base: float) -> MatrixRow:
    startup = shutdown = 0
    if curve is not None:
        curve = curve.stretched(1 / base)
    if isinstance(curve, Piecewise):
        coordinates = [value for point in curve.points for value in point]
        return PIECEWISE_LINEAR, startup, shutdown, len(curve.points), *coordinates
    coefficients = list(curve.coefficients) if curve and curve.coefficients else [0.0]
    while len(coefficients) > 2 and coefficients[-1] == 0:
        coefficients.pop()
    return POLYNOMIAL, startup, shutdown, len(coefficients), *reversed(coefficients)


def matrix(rows: Iterable[Sequence[float]]) -> Array:
    """The rows as an array, with short ones padded with zeros."""
    rows = list(rows)
    width = max(map(len, rows), default=0)
    return np.array([[*row, *[0] * (width - len(row))] for row in rows], dtype=float).reshape(len(rows), width)
