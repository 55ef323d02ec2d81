"""Two formulations of units with several segments: relaxed for branching, or with binaries. A master has its own."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Block, ConcreteModel, Constraint, Param, Var, exp, quicksum, sin

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.features.zones_and_fuels.envelope import MAX_LINES, Envelope
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment
from opfstudy.model.block import PeriodBlock
from opfstudy.model.rates import smooth_value

NON_POLYNOMIAL_PARAMETERS = 5  # of a smooth curve's exponential and valve-point terms


def add_variables(feature: ZonesAndFuels, block: PeriodBlock, network: Network) -> None:
    segments = {g: network.unit_curves[g].segments for g in feature.at(network)}
    if not block.is_master:
        block.segments = {"relaxed": EnvelopeRates, "binaries": Binaries}[feature.writing](block, segments)


class EnvelopeRates:
    """The relaxed formulation: each curve that differs between segments is an envelope with mutable parameters."""

    def __init__(self, block: PeriodBlock, segments: dict[int, tuple[Segment, ...]]) -> None:
        self._block, self._segments = block, segments
        self.curves: dict[tuple[int, str], SettableCurve] = {}

    def rate(self, g: int, quantity: str) -> Any:
        own = Block(concrete=True)
        self._block.add_component(f"curve_{len(self.curves)}", own)
        self.curves[g, quantity] = SettableCurve(own, self._block.p[g], self._segments[g], quantity)
        return self.curves[g, quantity].value


class SettableCurve:
    """An `Envelope` in the model: a smooth curve of parameters, plus a variable that lies above a few lines."""

    def __init__(self, block: PeriodBlock, output: Any, segments: tuple[Segment, ...], quantity: str) -> None:
        curves = [segment.smooth(quantity) for segment in segments]
        at_ends = [curve(np.array(segment.p)) for curve, segment in zip(curves, segments, strict=True)]
        self._block = block
        self._terms = max(len(np.trim_zeros(curve.coefficients, "b")) for curve in curves)
        # Scaled by the curve's size, the variable above the lines is about as large as an output.
        self._scale = float(np.abs(at_ends).max()) or 1.0
        lines = range(MAX_LINES)
        block.c = Param(range(self._terms + NON_POLYNOMIAL_PARAMETERS), mutable=True, initialize=0.0)
        block.slope = Param(lines, mutable=True, initialize=0.0)
        block.intercept = Param(lines, mutable=True, initialize=0.0)
        block.above = Var()
        block.lines = Constraint(lines)
        for n in lines:
            block.lines[n] = (block.intercept[n], block.above - block.slope[n] * output, None)
        *polynomial, exp_scale, exp_rate, amplitude, rate, origin = block.c.values()
        self.value = quicksum(c * output**n for n, c in enumerate(polynomial)) + self._scale * block.above
        if any(curve.exp_scale for curve in curves):
            self.value += exp_scale * exp(exp_rate * output)
        if any(curve.valve_amplitude for curve in curves):
            self.value += amplitude * sin(rate * (output - origin))

    def forget(self) -> None:
        self._block.above.set_value(None)

    def set(self, envelope: Envelope, within: Range) -> None:
        curve, block = envelope.base, self._block
        polynomial = _padded(curve.coefficients, 0.0, self._terms)
        valve = curve.signed_amplitude(within), curve.valve_rate, curve.valve_origin
        block.c.store_values(dict(enumerate([*polynomial, curve.exp_scale, curve.exp_rate, *valve])), check=False)
        for n, row in block.lines.items():
            if n < len(envelope.lines):
                row.activate()
            else:
                row.deactivate()
        slopes, intercepts = np.array(_padded(envelope.lines, (0.0, 0.0), MAX_LINES)).T / self._scale
        block.slope.store_values(dict(enumerate(slopes.tolist())), check=False)
        block.intercept.store_values(dict(enumerate(intercepts.tolist())), check=False)


def _padded(values: tuple[Any, ...], filler: Any, length: int) -> list[Any]:
    return [values[n] if n < len(values) else filler for n in range(length)]


class Binaries:
    """The mixed-integer model of Pourakbari-Kasmaei et al. (2019), equations 27-36, with 29-32 substituted.

    Each segment has a binary u and an output P of its own. One u is 1, p = Σ P u, and a rate is Σ curve(P) u.
    """

    def __init__(self, block: PeriodBlock, segments: dict[int, tuple[Segment, ...]]) -> None:
        self._block, self._segments = block, segments
        bounds = {(g, k): tuple(segment.p) for g, own in segments.items() for k, segment in enumerate(own)}
        middles = {key: float(np.nan_to_num(ends, posinf=ends[0], neginf=0.0).mean()) for key, ends in bounds.items()}
        block.chosen = Var(list(bounds), domain=Binary)
        block.own = Var(list(bounds), bounds=bounds, initialize=middles)
        block.one_segment, block.output = Constraint(list(segments)), Constraint(list(segments))
        for g, own in segments.items():
            numbers = range(len(own))
            for k in numbers:
                block.chosen[g, k].set_value(1 / len(own), skip_validation=True)
            block.one_segment[g] = quicksum(block.chosen[g, k] for k in numbers) == block.running.get(g, 1)
            block.output[g] = block.p[g] == quicksum(block.own[g, k] * block.chosen[g, k] for k in numbers)

    def rate(self, g: int, quantity: str) -> Any:
        block = self._block
        return quicksum(
            smooth_value(segment.smooth(quantity), block.own[g, k], segment.p) * block.chosen[g, k]
            for k, segment in enumerate(self._segments[g])
        )


def read_chosen(model: ConcreteModel) -> dict[tuple[int, int], int]:
    """The segment that the binaries choose, by period and unit."""
    chosen: dict[tuple[int, int], int] = {}
    for period, block in model.period.items():
        if block.segments:
            chosen |= {(period, g): k for (g, k), binary in block.chosen.items() if binary.value > 0.5}
    return chosen
