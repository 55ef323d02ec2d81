"""Pyomo expressions, split into terms and grouped by the shape of their trees.

A large model repeats a few trees thousands of times with other leaves. A shape is such a tree in postfix order:
`VARIABLE`, `PARAMETER` and `CONSTANT` stand for the term's next leaf, and a pair for an operation with its arity or
exponent.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import NumericConstant

from opfstudy.solvers.compiler.stencils import Instance, VariableColumn

CONSTANT, PARAMETER, VARIABLE = "constant", "parameter", "variable"
Shape = tuple[str | tuple[str, float], ...]
Tree = tuple[int, tuple[float, ...]]
"""The number of a shape, and its leaves: the value of a constant, or else the leaf's number."""
_Use = tuple[int, float, Instance, tuple[Any, ...]]  # its row, its scale, and the factors that hold parameters
_CONSTANT_SHAPE, _PARAMETER_SHAPE, _VARIABLE_SHAPE = 0, 1, 2  # the numbers of the shapes that are a single leaf

ARITHMETIC: dict[str, Callable[..., Any]] = {
    "sum": lambda *terms: sum(terms),
    "product": operator.mul,
    "division": operator.truediv,
    "negation": operator.neg,
    "power": operator.pow,
}
"""The operations of a shape that are no named functions. They work on NumPy's arrays and on CasADi's symbols."""

_KINDS = {
    VarData: VARIABLE,
    ParamData: PARAMETER,
    NumericConstant: CONSTANT,
    Instance: "instance",
    numeric_expr.SumExpression: "sum",
    numeric_expr.ProductExpression: "product",
    numeric_expr.DivisionExpression: "division",
    numeric_expr.NegationExpression: "negation",
    numeric_expr.PowExpression: "power",
    numeric_expr.UnaryFunctionExpression: "function",
}
_OPERATORS = frozenset(_KINDS.values()) - {VARIABLE, PARAMETER, CONSTANT, "instance"}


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


class Group(NamedTuple):
    """The terms of one shape. Term k adds `scales[k]` times its value to row `rows[k]`."""

    rows: NDArray[np.intp]
    scales: NDArray[np.float64]
    leaves: NDArray[np.float64]  # by term and leaf

    @classmethod
    def of(cls, terms: list[tuple[int, float, Any]]) -> "Group":
        rows, scales, leaves = zip(*terms, strict=True)
        return cls(np.array(rows, dtype=np.intp), np.array(scales, dtype=float), np.array(leaves, dtype=float))


class TermsByShape:
    """A vector of expressions, held as groups of terms. A subtree that several terms share is walked once."""

    def __init__(self, expressions: list[Any], variables: Numbering, parameters: Numbering) -> None:
        self.size = len(expressions)
        self._variables, self._parameters = variables, parameters
        self._shapes: list[Shape] = [(CONSTANT,), (PARAMETER,), (VARIABLE,)]
        self._numbers: dict[tuple[Any, ...], int] = {}  # by an operation and the shapes of its operands
        self._seen: dict[int, Tree] = {}
        self._terms: dict[int, list[tuple[int, float, Any]]] = defaultdict(list)  # by shape: row, scale and leaves
        self._instances: dict[tuple[int, ...], list[_Use]] = defaultdict(list)  # by their expression and factors
        for row, expression in enumerate(expressions):
            self._split(row, expression, 1.0, ())
        parts = defaultdict(list, {self._shapes[number]: [Group.of(own)] for number, own in self._terms.items()})
        for instances in self._instances.values():
            for shape, group in self._repeated(instances):
                parts[shape].append(group)
        self.groups = {shape: Group(*map(np.concatenate, zip(*own, strict=True))) for shape, own in parts.items()}

    def _repeated(self, instances: list[_Use]) -> Iterator[tuple[Shape, Group]]:
        """The terms of one expression of a stencil, with the leaves of each instance in place of the stand-ins."""
        (*_, first, factors), variables, numbers = instances[0], Numbering(), Numbering()
        rows, scales, uses, _ = zip(*sorted(instances, key=lambda use: use[2].line), strict=True)
        lines, terms = np.array([each.line for each in uses]), TermsByShape([first.expression], variables, numbers)
        columns: dict[str, list[NDArray[Any]]] = {
            VARIABLE: [self._numbered(first.stencil.variable_columns[id(each)], lines) for each in variables.items],
            PARAMETER: [first.stencil.number_columns[id(each)][lines] for each in numbers.items],
        }
        for shape, group in terms.groups.items():
            kinds = [token for token in shape if isinstance(token, str)]
            for scale, leaves in zip(group.scales, group.leaves, strict=True):
                own = [
                    np.full(len(lines), leaf) if kind == CONSTANT else columns[kind][int(leaf)]
                    for kind, leaf in zip(kinds, leaves, strict=True)
                ]
                with_numbers = tuple(CONSTANT if token == PARAMETER else token for token in shape)
                for factor_shape, factor_leaves in map(self._tree, factors):
                    with_numbers += (*self._shapes[factor_shape], ("product", 2))
                    own += [np.full(len(lines), leaf) for leaf in factor_leaves]
                yield with_numbers, Group(np.array(rows), scale * np.array(scales), np.array(own, dtype=float).T)

    def _numbered(self, column: VariableColumn, lines: NDArray[np.intp]) -> NDArray[np.intp]:
        used, places = np.unique(column.positions[lines], return_inverse=True)
        return np.array([self._variables(column.variables[n]) for n in used.tolist()])[places]

    def _split(self, row: int, node: Any, scale: float, factors: tuple[Any, ...]) -> None:
        """Add scale * factors * node to a row, multiplying out whatever holds no variable."""
        kind = _kind(node.__class__)
        if kind == "instance":
            return self._instances[id(node.expression), *map(id, factors)].append((row, scale, node, factors))
        if kind == "product":
            left, right = node.args
            for factor, remainder in ((left, right), (right, left)):
                if factor.__class__ in native_numeric_types:
                    return self._split(row, remainder, scale * factor, factors)
                if not factor.is_potentially_variable():
                    return self._split(row, remainder, scale, (*factors, factor))
        elif kind == "sum":
            for term in node.args:
                self._split(row, term, scale, factors)
            return None
        elif kind == "negation":
            return self._split(row, node.args[0], -scale, factors)
        elif kind == "named":
            return self._split(row, node.expr, scale, factors)
        elif kind == "division" and node.args[1].__class__ in native_numeric_types:
            return self._split(row, node.args[0], scale / node.args[1], factors)
        shape, leaves = self._tree(node)
        for factor in factors:
            factor_shape, factor_leaves = self._tree(factor)
            shape = self._number(("product", 2, shape, factor_shape))
            leaves += factor_leaves
        return self._terms[shape].append((row, scale, leaves))

    def _tree(self, node: Any) -> Tree:
        if node.__class__ in native_numeric_types:
            return _CONSTANT_SHAPE, (node,)
        tree = self._seen.get(id(node))
        if tree is None:
            tree = self._seen[id(node)] = self._walk(node)
        return tree

    def _walk(self, node: Any) -> Tree:
        kind = _kind(node.__class__)
        if kind not in _OPERATORS:
            if kind == "named":
                return self._tree(node.expr)
            if kind == "instance":
                return self._tree(node.written_out)
            if kind == CONSTANT:
                return _CONSTANT_SHAPE, (float(node),)
            if kind == VARIABLE:
                return _VARIABLE_SHAPE, (self._variables(node),)
            return _PARAMETER_SHAPE, (self._parameters(node),)
        operands = node.args
        if kind == "power" and operands[1].__class__ in native_numeric_types:
            if operands[1] == 0:  # the constant term of a polynomial
                return _CONSTANT_SHAPE, (1.0,)
            # The exponent is part of the shape: x² has plainer derivatives than x^c.
            shape, leaves = self._tree(operands[0])
            return self._number(("raised", operands[1], shape)), leaves
        operation = node.getname() if kind == "function" else kind
        key: tuple[Any, ...] = (operation, len(operands))
        leaves = ()
        for operand in operands:
            operand_shape, operand_leaves = self._tree(operand)
            key += (operand_shape,)
            leaves += operand_leaves
        return self._number(key), leaves

    def _number(self, key: tuple[Any, ...]) -> int:
        """The number of a shape. Its key is an operation, its arity or exponent, and the shapes of its operands."""
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self._shapes)
            operation, arity_or_exponent, *operands = key
            tokens = [token for operand in operands for token in self._shapes[operand]]
            self._shapes.append((*tokens, (operation, arity_or_exponent)))
        return number
