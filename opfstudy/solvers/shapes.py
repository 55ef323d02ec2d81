"""Pyomo expressions, split into terms and grouped by the shape of their trees.

A large model repeats a few trees thousands of times with other leaves. A shape is such a tree in
postfix order. An integer in it stands for the term's n-th distinct variable, `CONSTANT` and
`PARAMETER` for its next leaf of that kind, and a pair for an operation with its arity or exponent.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import NumericConstant

CONSTANT, PARAMETER = "constant", "parameter"
Shape = tuple[int | str | tuple[str, float], ...]

_KINDS = {
    VarData: "variable",
    ParamData: PARAMETER,
    NumericConstant: CONSTANT,
    numeric_expr.SumExpression: "sum",
    numeric_expr.ProductExpression: "product",
    numeric_expr.DivisionExpression: "division",
    numeric_expr.NegationExpression: "negation",
    numeric_expr.PowExpression: "power",
    numeric_expr.UnaryFunctionExpression: "function",
}


@cache
def _kind(node_type: type) -> str:
    if node_type in native_numeric_types:
        return CONSTANT
    for base, kind in _KINDS.items():
        if issubclass(node_type, base):
            return kind
    if hasattr(node_type, "expr"):
        return "named"
    raise TypeError(f"cannot compile a Pyomo {node_type.__name__}")


class Numbering:
    """Numbers Pyomo components in the order in which they are met."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self._numbers: dict[int, int] = {}

    def __call__(self, item: Any) -> int:
        number = self._numbers.get(id(item))
        if number is None:
            number = self._numbers[id(item)] = len(self.items)
            self.items.append(item)
        return number


@dataclass
class Group:
    """The terms of one shape. Term k adds `scales[k]` times its value to row `rows[k]`."""

    rows: list[int] = field(default_factory=list)
    scales: list[float] = field(default_factory=list)
    variables: list[list[int]] = field(default_factory=list)
    parameters: list[list[int]] = field(default_factory=list)
    constants: list[list[float]] = field(default_factory=list)


class Rows:
    """A vector of expressions, held as groups of terms."""

    def __init__(self, expressions: list[Any], variables: Numbering, parameters: Numbering) -> None:
        self.size = len(expressions)
        self.groups: dict[Shape, Group] = defaultdict(Group)
        self._variables, self._parameters = variables, parameters
        for row, expression in enumerate(expressions):
            self._split(row, expression, 1.0, ())

    def _split(self, row: int, node: Any, scale: float, factors: tuple[Any, ...]) -> None:
        """Add scale * factors * node to a row, multiplying out whatever holds no variable."""
        kind = _kind(node.__class__)
        if kind == "sum":
            for term in node.args:
                self._split(row, term, scale, factors)
            return None
        if kind == "named":
            return self._split(row, node.expr, scale, factors)
        if kind == "negation":
            return self._split(row, node.args[0], -scale, factors)
        if kind == "division" and node.args[1].__class__ in native_numeric_types:
            return self._split(row, node.args[0], scale / node.args[1], factors)
        if kind == "product":
            for factor, rest in (node.args, node.args[::-1]):
                if factor.__class__ in native_numeric_types:
                    return self._split(row, rest, scale * factor, factors)
                if not factor.is_potentially_variable():
                    return self._split(row, rest, scale, (*factors, factor))
        return self._add(row, node, scale, factors)

    def _add(self, row: int, term: Any, scale: float, factors: tuple[Any, ...]) -> None:
        shape: list[Any] = []
        slots: dict[int, int] = {}
        parameters: list[int] = []
        constants: list[float] = []

        def walk(node: Any) -> None:
            kind = _kind(node.__class__)
            if kind == "variable":
                shape.append(slots.setdefault(self._variables(node), len(slots)))
            elif kind == CONSTANT:
                shape.append(kind)
                constants.append(float(node))
            elif kind == PARAMETER:
                shape.append(kind)
                parameters.append(self._parameters(node))
            elif kind == "named":
                walk(node.expr)
            elif kind == "power" and node.args[1].__class__ in native_numeric_types:
                # The exponent is part of the shape: x² has plainer derivatives than x^c.
                walk(node.args[0])
                shape.append(("raised", node.args[1]))
            else:
                operands = node.args
                for operand in operands:
                    walk(operand)
                shape.append((node.getname() if kind == "function" else kind, len(operands)))

        walk(term)
        for factor in factors:
            walk(factor)
            shape.append(("product", 2))
        group = self.groups[tuple(shape)]
        group.rows.append(row)
        group.scales.append(scale)
        group.variables.append(list(slots))
        group.parameters.append(parameters)
        group.constants.append(constants)
