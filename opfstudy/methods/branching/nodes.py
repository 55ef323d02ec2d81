"""What a node of the search allows, and how it is split."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.pieces import Piece
from opfstudy.grid.ranges import Range, Steps
from opfstudy.grid.solution import Point

NEAR = 1e-7
"""An output this close to a piece lies in it, and a control this close to a step is on it."""

TOUCHING = 1e-5  # an interior-point solver ends about this far from an edge that barely binds

Key = tuple[str, int, int]
"""A part of the point, a period and an element."""


class Allowed(NamedTuple):
    """A range, and for a unit those of its pieces that it may still take."""

    within: Range
    pieces: tuple[int, ...] = ()


Node = dict[Key, Allowed]


def root(network: Network) -> Node:
    node: Node = {}
    for t in range(network.periods):
        for g, unit in enumerate(network.generators):
            if unit.in_pieces:
                node["p", t, g] = _taking(unit.pieces, range(len(unit.pieces)))
        for name, steps in network.steps.items():
            node |= {(name, t, i): Allowed(Range(each.low, each.value(each.last))) for i, each in steps.items()}
    return node


def touching(network: Network, point: Point) -> Node:
    """Every piece that holds one of the point's outputs, with the controls at their present steps."""
    node = root(network)
    for name, t, i in node:
        value = float(getattr(point, name)[t, i])
        if name == "p":
            pieces = network.generators[i].pieces
            near = (k for k, piece in enumerate(pieces) if distance(piece, value) < TOUCHING)
            node[name, t, i] = _taking(pieces, near)
        else:
            node[name, t, i] = Allowed(Range.point(value))
    return node


def _taking(pieces: tuple[Piece, ...], chosen: Iterator[int] | range) -> Allowed:
    kept = tuple(chosen)
    low, high = min((pieces[k].p.low for k in kept), default=0), max((pieces[k].p.high for k in kept), default=0)
    return Allowed(Range(low, high), kept)


def distance(piece: Piece, p: float) -> float:
    gap = max(piece.p.low - p, p - piece.p.high)
    return gap if gap > NEAR else 0.0


def only(pieces: tuple[Piece, ...], allowed: Allowed, k: int) -> Allowed:
    return allowed if allowed.pieces == (k,) else _taking(pieces, iter([k]))


def split_unit(pieces: tuple[Piece, ...], allowed: Allowed, p: float, nearest: int) -> list[Allowed]:
    """Around the zone that p is in; else around its piece; and within a single piece, at p."""
    if len(allowed.pieces) == 1:
        low, high = allowed.within
        cut = float(np.clip(p, low + (high - low) / 10, high - (high - low) / 10))
        return [Allowed(Range(low, cut), allowed.pieces), Allowed(Range(cut, high), allowed.pieces)]
    if distance(pieces[nearest], p):
        sides = [int(pieces[k].p.low > p) for k in allowed.pieces]
    else:
        sides = [int(np.sign(k - nearest)) for k in allowed.pieces]
    groups = ((k for k, its in zip(allowed.pieces, sides, strict=True) if its == side) for side in sorted(set(sides)))
    return [_taking(pieces, group) for group in groups]


def split_control(steps: Steps, allowed: Allowed, value: float) -> list[Allowed]:
    below = int((value - steps.low) // steps.size)
    low, high = allowed.within
    return [Allowed(Range(low, max(low, steps.value(below)))), Allowed(Range(min(high, steps.value(below + 1)), high))]
