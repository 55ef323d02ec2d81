"""Two ways to write units with operating pieces: relaxed for interval branching, or with binaries."""

from typing import Any

import numpy as np
from pyomo.core import Binary, Block, ConcreteModel, Constraint, Integers, Param, Var, exp, quicksum, sin

from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.envelope import MOST_LINES, Envelope, smooth_curve
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range


def smooth_value(curve: Smooth, output: Any, within: Range | None = None) -> Any:
    """The curve as an expression. Within one arch, a valve term is a plain sine of known sign."""
    value = quicksum(c * output**n for n, c in enumerate(curve.coefficients) if c)
    if curve.exp_scale:
        value += curve.exp_scale * exp(curve.exp_rate * output)
    if within and curve.valve_amplitude:
        value += curve.signed_amplitude(within) * sin(curve.valve_rate * (output - curve.valve_origin))
    return value


class Relaxed:
    """Each curve that differs from piece to piece is one whose every number can be set."""

    def __init__(self, block: Block, network: Network) -> None:
        self._block, self._network = block, network
        self.curves: dict[tuple[int, str], _Settable] = {}

    def rate(self, g: int, quantity: str) -> Any:
        own = Block(concrete=True)
        self._block.add_component(f"curve_{len(self.curves)}", own)
        self.curves[g, quantity] = _Settable(own, self._block.p[g], self._network.generators[g], quantity)
        return self.curves[g, quantity].value


class _Settable:
    def __init__(self, block: Block, output: Any, unit: Generator, quantity: str) -> None:
        curves = [smooth_curve(piece, quantity) for piece in unit.pieces]
        self._block, self._degree = block, max(len(np.trim_zeros(curve.coefficients, "b")) for curve in curves)
        # Measured in the curve's size, the variable above the lines is about as large as an output.
        self._scale = (
            max(float(abs(c(np.array(piece.p))).max()) for c, piece in zip(curves, unit.pieces, strict=True)) or 1.0
        )
        block.c = Param(range(self._degree + 5), mutable=True, initialize=0.0)
        block.slope, block.intercept = (Param(range(MOST_LINES), mutable=True, initialize=0.0) for _ in range(2))
        block.above = Var()
        block.lines = Constraint(
            range(MOST_LINES), rule=lambda _, n: (block.intercept[n], block.above - block.slope[n] * output, None)
        )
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
        polynomial = [*curve.coefficients, *[0.0] * self._degree][: self._degree]
        valve = curve.signed_amplitude(within), curve.valve_rate, curve.valve_origin
        block.c.store_values(dict(enumerate([*polynomial, curve.exp_scale, curve.exp_rate, *valve])), check=False)
        for n, row in block.lines.items():
            (row.activate if n < len(envelope.lines) else row.deactivate)()
        lines = np.array([*envelope.lines, *[(0.0, 0.0)] * MOST_LINES][:MOST_LINES]) / self._scale
        for parameter, values in zip((block.slope, block.intercept), lines.T.tolist(), strict=True):
            parameter.store_values(dict(enumerate(values)), check=False)


class Binaries:
    """The mixed-integer model of Pourakbari-Kasmaei et al. (2019), equations 27-36, with 29-32 substituted.

    Each piece has a binary u and an output P of its own. One u is 1, p = Σ P u, and a rate is Σ curve(P) u.
    A stepped control is its lowest value plus a whole number of steps.
    """

    def __init__(self, block: Block, network: Network) -> None:
        self._block, self._network = block, network
        units = {g: unit.pieces for g, unit in enumerate(network.generators) if unit.in_pieces}
        bounds = {(g, k): tuple(piece.p) for g, pieces in units.items() for k, piece in enumerate(pieces)}
        block.chosen = Var(list(bounds), domain=Binary)
        for (g, _), chosen in block.chosen.items():
            chosen.set_value(1 / len(units[g]), skip_validation=True)
        block.own = Var(
            list(bounds), bounds=bounds, initialize=lambda _, *key: float(np.clip(bounds[key], -1e3, 1e3).mean())
        )
        block.one_piece = Constraint(list(units), rule=lambda _, g: quicksum(block.chosen[g, :]) == 1)
        block.output = Constraint(
            list(units),
            rule=lambda _, g: (
                block.p[g] == quicksum(block.own[g, k] * block.chosen[g, k] for k in range(len(units[g])))
            ),
        )
        stepped = {(name, i): step for name, steps in network.steps.items() for i, step in steps.items()}
        block.steps = Var(list(stepped), domain=Integers, bounds=lambda _, *key: (0, stepped[key].last))
        block.on_step = Constraint(
            list(stepped),
            rule=lambda _, name, i: block.component(name)[i] == stepped[name, i].value(block.steps[name, i]),
        )

    def rate(self, g: int, quantity: str) -> Any:
        block = self._block
        return quicksum(
            smooth_value(smooth_curve(piece, quantity), block.own[g, k], piece.p) * block.chosen[g, k]
            for k, piece in enumerate(self._network.generators[g].pieces)
        )


def read_chosen(model: ConcreteModel) -> dict[tuple[int, int], int]:
    """The piece that the binaries choose, by period and unit."""
    return {(t, g): k for t, block in model.period.items() for (g, k), u in block.chosen.items() if u.value > 0.5}
