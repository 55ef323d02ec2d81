"""A piecewise-linear underestimator of one unit's curves in one period.

Each smooth curve is a convex part, which lies above its tangents, plus a concave part, which lies above its chords.
Both are exact at a breakpoint.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment
from opfstudy.methods.search.convex_concave import NOTHING, ConvexConcave, convex_and_concave
from opfstudy.solvers.milp import Milp

FIRST_TANGENTS = 12  # over a unit's whole range
FEW_SEGMENTS = 30
NEIGHBOURS = 2  # valve-point arches on either side of a point
APART = 1e-7  # per unit: nearer breakpoints would be one to HiGHS


class Piece(NamedTuple):
    segments: range  # several only where their valve term is left out
    p: Range


class Written(NamedTuple):
    """A unit's pieces in a program, with three columns for each."""

    pieces: list[Piece]
    reached: list[int]  # whether the unit runs on this piece or on a later one
    chosen: list[int]  # whether it runs on this one
    along: list[int]  # how far from its lower end, as a share

    def straight(self, n: int, at_low: float, at_high: float) -> list[tuple[int, float]]:
        """The terms of a line over one piece, which is zero while the unit is on another."""
        return [(self.chosen[n], at_low), (self.along[n], at_high - at_low)]

    def chords(self, curve: Callable[[Array], Array]) -> list[tuple[int, float]]:
        at_ends = curve(np.array([piece.p for piece in self.pieces])).tolist()
        return [term for n, ends in enumerate(at_ends) for term in self.straight(n, *ends)]


class Breakpoints:
    """Where a unit's pieces are exact. Interchangeable units share theirs."""

    def __init__(self, segments: Sequence[Segment], quantities: Sequence[str], has_losses: bool) -> None:
        """Of very many arches, each gets chords only once a point comes near it. Until then its valve term is zero."""
        self._segments, self._has_losses = segments, has_losses
        self._splits = [
            {name: convex_and_concave(each, name) or ConvexConcave(NOTHING, NOTHING) for name in quantities}
            for each in segments
        ]
        self._chords: list[set[float]] = [set() for _ in segments]
        evenly = np.linspace(segments[0].p.low, max(each.p.high for each in segments), FIRST_TANGENTS).tolist()
        self._tangents = [{p for p in evenly if each.p.low <= p <= each.p.high} for each in segments]
        for k, own in enumerate(self._splits):
            is_only_a_ripple = all(
                not any(split.concave.coefficients) and not split.concave.exp_scale for split in own.values()
            )
            if len(segments) <= FEW_SEGMENTS or not is_only_a_ripple:
                self._give_chords(k)

    def _give_chords(self, k: int) -> bool:
        """Give a segment its first chords. Returns whether it had none."""
        if self._chords[k]:
            return False
        self._chords[k] = {*self._segments[k].p}
        self._tangents[k] |= self._chords[k]
        self._add_breakpoint(k, sum(self._segments[k].p) / 2)
        return True

    def add(self, segment: int, p: float) -> bool:
        """Add a breakpoint, and chords on the segments near it. Returns whether that changes anything."""
        near = range(max(segment - NEIGHBOURS, 0), min(segment + NEIGHBOURS + 1, len(self._segments)))
        changes = [self._give_chords(k) for k in near]
        return self._add_breakpoint(segment, p) or any(changes)

    def _add_breakpoint(self, segment: int, p: float) -> bool:
        p = float(np.clip(p, *self._segments[segment].p))
        is_curved = self._has_losses or any(split.concave != NOTHING for split in self._splits[segment].values())
        is_new = False
        for breakpoints in (self._tangents[segment], *([self._chords[segment]] if is_curved else [])):
            if min(abs(p - each) for each in breakpoints) > APART:
                breakpoints.add(p)
                is_new = True
        return is_new

    @property
    def pieces(self) -> list[Piece]:
        pieces: list[Piece] = []
        for k, (segment, breakpoints) in enumerate(zip(self._segments, self._chords, strict=True)):
            if breakpoints:
                pieces += [
                    Piece(range(k, k + 1), Range(*ends)) for ends in list(pairwise(sorted(breakpoints))) or [segment.p]
                ]
            elif self._goes_on(k):
                last = pieces.pop()
                pieces.append(Piece(range(last.segments.start, k + 1), Range(last.p.low, segment.p.high)))
            else:
                pieces.append(Piece(range(k, k + 1), segment.p))
        return pieces

    def _goes_on(self, k: int) -> bool:
        """Whether this segment is the next arch after one that has no chords either."""
        if k == 0 or self._chords[k - 1]:
            return False
        return self._segments[k - 1].p.high == self._segments[k].p.low and self._splits[k - 1] == self._splits[k]

    def write(self, milp: Milp, output: int, rates: dict[str, int], on: int | None) -> Written:
        """Add the pieces to the MILP.

        While it is on, the unit runs on one piece, so far `along` it. Each rate is at least what the pieces give.
        """
        pieces = self.pieces
        # Branching on how far the unit has come halves its range, where ruling out one piece would gain little.
        first = milp.column(1, 1) if on is None else on
        reached = [first, *(milp.column(0, 1, is_integer=True) for _ in pieces[1:]), milp.column(0, 0)]
        chosen, along = ([milp.column(0, 1) for _ in pieces] for _ in range(2))
        for u, (this, following) in zip(chosen, pairwise(reached), strict=True):
            milp.row([(u, 1), (this, -1), (following, 1)], 0, 0)
        for u, x in zip(chosen, along, strict=True):
            milp.row([(x, 1), (u, -1)], high=0)

        written = Written(pieces, reached[:-1], chosen, along)
        straight = written.straight
        milp.row([(output, -1), *written.chords(lambda p: p)], 0, 0)
        for quantity, rate in rates.items():
            terms, by_curve = [(rate, -1.0)], dict[Smooth, list[int]]()
            for n, piece in enumerate(pieces):
                split = self._splits[piece.segments[0]][quantity]
                if self._chords[piece.segments[0]]:
                    terms += straight(n, *split.concave(np.array(piece.p)).tolist())
                by_curve.setdefault(split.convex, []).append(n)
            for curve, members in by_curve.items():
                # All three are zero while it is on another curve.
                is_on, own_output, above = milp.column(0, 1), milp.column(), milp.column()
                milp.row([(is_on, -1), *((chosen[n], 1) for n in members)], 0, 0)
                milp.row([(own_output, -1), *(term for n in members for term in straight(n, *pieces[n].p))], 0, 0)
                terms.append((above, 1.0))
                for slope, intercept in self._tangent_lines(curve, [pieces[n] for n in members]):
                    milp.row([(own_output, slope), (is_on, intercept), (above, -1)], high=0)
            milp.row(terms, 0, 0)
        return written

    def _tangent_lines(self, curve: Smooth, pieces: list[Piece]) -> list[tuple[float, float]]:
        """Each slope and intercept."""
        breakpoints = {p for piece in pieces for k in piece.segments for p in self._tangents[k]}
        at = np.array(sorted(breakpoints | {pieces[0].p.low, pieces[-1].p.high}))
        slopes = curve.slope(at)
        if curve.is_convex_polynomial(degree=1):
            at, slopes = at[:1], slopes[:1]
        return list(zip(slopes.tolist(), (curve(at) - slopes * at).tolist(), strict=True))
