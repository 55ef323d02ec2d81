"""The switched shunts of a PSS/E case: their ranges, their positions, and the voltages that they keep."""

from dataclasses import replace
from itertools import accumulate

from opfstudy.grid.elements import Adjustable, Bus
from opfstudy.grid.ranges import Range
from opfstudy.readers.psse.case import RawCase
from opfstudy.readers.psse.records import RawRecord

MAX_POSITIONS = 10_000  # a shunt with more moves by its smallest step
_LOCKED, _IN_STEPS, _CONTINUOUS = 0, 1, 2  # MODSW; with a higher one, it follows another device
_IN_ANY_ORDER = 1  # ADJM


def with_switched(case: RawCase, bus: Bus, record: RawRecord) -> Bus:
    saved = record.number("BINIT", 0.0) / case.base
    bus = replace(bus, shunt=bus.shunt + 1j * saved)
    mode, blocks = record.integer("MODSW", _IN_STEPS), [(count, size / case.base) for count, size in _blocks(record)]
    if mode == _LOCKED or not blocks:
        return bus
    totals = [count * size for count, size in blocks]
    shunt = Adjustable(Range(sum(min(each, 0.0) for each in totals), sum(max(each, 0.0) for each in totals)), saved)
    if mode != _CONTINUOUS:
        shunt = shunt._replace(steps=frozenset(abs(size) for _, size in blocks), positions=_positions(record, blocks))
    if mode in (_IN_STEPS, _CONTINUOUS):
        regulated = case.regulated_bus(record, "SWREG" if "SWREG" in record.positions else "SWREM")
        band = Range(*sorted((record.number("VSWLO", 1.0), record.number("VSWHI", 1.0))))
        shunt = shunt._replace(band=band, regulated_bus=bus.id if regulated is None else regulated)
    if other := bus.switched_shunt:
        if (other.band, other.regulated_bus) != (shunt.band, shunt.regulated_bus):
            case.warn("Switched shunts with different targets move as one, to the first voltage band, at bus", bus.id)
        shunt = _together(other, shunt)
    return replace(bus, switched_shunt=shunt)


def _positions(record: RawRecord, blocks: list[tuple[float, float]]) -> tuple[float, ...]:
    """Reactors are switched on in the order of their blocks, and so are capacitors, unless ADJM allows any order."""
    if sum(count for count, _ in blocks) > MAX_POSITIONS:
        return ()
    if record.number("ADJM", 0.0) == _IN_ANY_ORDER:
        positions: tuple[float, ...] = (0.0,)
        for count, size in blocks:
            positions = _sums(positions, tuple(n * size for n in range(int(count) + 1)))
        return positions
    steps = [size for count, size in blocks for _ in range(int(count))]
    reactors, capacitors = (accumulate(step for step in steps if sign * step > 0) for sign in (-1, 1))
    return tuple(sorted((*reactors, 0.0, *capacitors)))


def _sums(one: tuple[float, ...], other: tuple[float, ...]) -> tuple[float, ...]:
    if len(one) * len(other) > MAX_POSITIONS:
        return ()
    return tuple(sorted({round(first + second, 12) for first in one for second in other}))


def _together(first: Adjustable, second: Adjustable) -> Adjustable:
    return (first if first.band else second)._replace(
        limits=Range(first.limits.low + second.limits.low, first.limits.high + second.limits.high),
        saved=first.saved + second.saved,
        steps=first.steps | second.steps if first.steps and second.steps else frozenset(),
        positions=_sums(first.positions, second.positions),
    )


def _blocks(record: RawRecord) -> list[tuple[float, float]]:
    """The number of steps in each of up to eight blocks, and their Mvar. Since version 35 a block has a status."""
    if "S1" in record.positions:
        numbers = record.numbers_from("S1")
        blocks = [(n, b) for status, n, b in zip(numbers[::3], numbers[1::3], numbers[2::3], strict=False) if status]
    else:
        numbers = record.numbers_from("N1")
        blocks = list(zip(numbers[::2], numbers[1::2], strict=False))
    return [(count, size) for count, size in blocks[:8] if count > 0 and size]
