"""A snapshot as a MATPOWER case file."""

from collections.abc import Iterable
from math import degrees, inf

from opfstudy.grid.curves import Curve, Piecewise
from opfstudy.report.exports.snapshot import Snapshot


def as_matpower(shot: Snapshot, name: str) -> str:
    network, base = shot.network, shot.network.base_mva
    offset = max(1 - min(shot.numbers.values()), 0)
    number = {bus: n + offset for bus, n in shot.numbers.items()}
    kinds = {unit.bus: 2 for unit in network.generators if unit.holds_voltage}
    kinds |= {network.generators[g].bus: 3 for g in shot.slack}
    buses = []
    for i, bus in enumerate(network.buses):
        load, shunt, (low, high) = (bus.load - bus.injection) * base, bus.shunt * base, network.limits["vm"][:, i]
        state = 1, shot.vm[i], degrees(shot.va[i]), bus.base_kv, 1, high, low
        buses.append((number[bus.id], kinds.get(bus.id, 1), load.real, load.imag, shunt.real, shunt.imag, *state))
    units = [
        (
            number[unit.bus],
            unit.set_point * base,
            q * base,
            unit.q.high * base,
            unit.q.low * base,
            shot.vm[i],
            base,
            1,
            unit.p.high * base,
            unit.p.low * base,
        )
        for unit, i, q in zip(network.generators, network.unit_buses, shot.reactive, strict=True)
    ]
    branches = []
    for b in network.branches:
        rating, (low, high) = (
            b.rating * base if b.rating < inf else 0,
            (max(min(degrees(end), 360), -360) for end in b.angle),
        )
        emergency = (b.emergency or b.ratings).tightest
        section = b.impedance.real, b.impedance.imag, 2 * b.charging[0].imag
        tap = 0 if b.ratio == 1 and not b.shift else b.ratio
        branches.append(
            (
                number[b.from_bus],
                number[b.to_bus],
                *section,
                rating,
                0,
                emergency * base if emergency < inf else 0,
                tap,
                degrees(b.shift),
                1,
                low,
                high,
            )
        )
    curves = [unit.cost for unit in network.generators]
    curves += [unit.reactive_cost for unit in network.generators] * any(
        unit.reactive_cost for unit in network.generators
    )
    lines = [
        f"function mpc = {name}",
        "% A solved point, written by opfstudy." + f" Bus numbers are the study's plus {offset}." * bool(offset),
        "mpc.version = '2';",
        f"mpc.baseMVA = {base:.17g};",
        _matrix("bus", buses),
        _matrix("gen", [(*row, *[0] * 11) for row in units]),
        _matrix("branch", branches),
        _matrix("gencost", [_cost(curve, base) for curve in curves]) * network.priced,
    ]
    return "\n".join(lines) + "\n"


def _cost(curve: Curve | None, base: float) -> tuple[float, ...]:
    curve = curve and curve.stretched(1 / base)
    if isinstance(curve, Piecewise):
        return 1, 0, 0, len(curve.points), *(value for point in curve.points for value in point)
    coefficients = list(curve.coefficients if curve else ())
    while len(coefficients) > 2 and not coefficients[-1]:
        coefficients.pop()
    return 2, 0, 0, len(coefficients) or 1, *reversed(coefficients or [0])


def _matrix(name: str, rows: Iterable[tuple[float, ...]]) -> str:
    cells = [[f"{value:z.15g}".replace("inf", "Inf") for value in row] for row in rows]
    width = max(map(len, cells), default=0)
    return "\n".join(
        [f"mpc.{name} = [", *("\t" + "\t".join(row + ["0"] * (width - len(row))) + ";" for row in cells), "];"]
    )
