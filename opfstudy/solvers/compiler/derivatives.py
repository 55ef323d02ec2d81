"""Values and sparse derivatives of grouped terms, as CasADi graphs.

Each shape is differentiated once, in scalars. The scalar program is then replayed on whole columns, with
one entry per term, and a constant sparse matrix adds the results into their rows and nonzeros.
"""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from opfstudy.solvers.compiler.shapes import ARITHMETIC, CONSTANT, PARAMETER, VARIABLE, Group, Shape, TermsByShape

_LEAVES = VARIABLE, PARAMETER, CONSTANT
_OPERATIONS = ARITHMETIC | {"abs": ca.fabs}


class Entries(NamedTuple):
    """Entries of a sparse matrix: `scales[k] * values[k]` is added at (`rows[k]`, `columns[k]`)."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    scales: NDArray[np.float64]
    values: ca.MX


class Derivatives:
    """A vector's value, its Jacobian, and the entries of the Hessian of `multipliers` times it."""

    def __init__(self, vector: TermsByShape, x: ca.MX, p: ca.MX, multipliers: ca.MX) -> None:
        self._value_entries: list[Entries] = []
        self._jacobian_entries: list[Entries] = []
        self.hessian_entries: list[Entries] = []
        for shape, group in vector.groups.items():
            self._add(shape, group, x=x, p=p, multipliers=multipliers)
        self.value = ca.densify(assemble(self._value_entries, height=vector.size, width=1))
        self.jacobian = assemble(self._jacobian_entries, height=vector.size, width=x.numel())

    def _add(self, shape: Shape, group: Group, x: ca.MX, p: ca.MX, multipliers: ca.MX) -> None:
        rows, scales, columns = group.rows, group.scales, group.leaves.T
        kinds = np.array([token for token in shape if isinstance(token, str)])
        # Leaves that are the same in every term, as a voltage that stands twice in a flow, become one.
        variables, variable_slots = _distinct(columns[kinds == VARIABLE])
        parameters, parameter_slots = _distinct(columns[kinds == PARAMETER])
        constants, constant_slots = _distinct(columns[kinds == CONSTANT])
        variables = variables.astype(np.intp)
        leaves = [
            [ca.vec(x[column]) for column in variables.tolist()],
            [ca.vec(p[column]) for column in parameters.astype(np.intp).tolist()],
            [ca.MX(ca.DM(column)) for column in constants.tolist()],
        ]
        program = _differentiate(shape, slots=(variable_slots, parameter_slots, constant_slots))
        (value,), gradient, hessian = _replay(program, leaves, len(rows))
        self._value_entries.append(Entries(rows, columns=np.zeros_like(rows), scales=scales, values=value))
        for i, slope in zip(program.sparsity_out(1).row(), gradient, strict=True):
            self._jacobian_entries.append(Entries(rows, columns=variables[i], scales=scales, values=slope))
        weights = ca.vec(multipliers[rows.tolist()])
        for i, j, curvature in zip(*program.sparsity_out(2).get_triplet(), hessian, strict=True):
            upper, lower = np.sort(variables[[i, j]], axis=0)
            twice = (upper == lower) & (i != j)  # two leaves that are one variable in this term
            factors = np.where(twice, 2 * scales, scales)
            self.hessian_entries.append(Entries(rows=upper, columns=lower, scales=factors, values=weights * curvature))


def _distinct(columns: NDArray[np.float64]) -> tuple[NDArray[Any], tuple[int, ...]]:
    """The columns without repeats, and the place of each original column among those."""
    numbers: dict[bytes, int] = {}
    slots = tuple(numbers.setdefault(column.tobytes(), len(numbers)) for column in columns)
    first_occurrences = [slots.index(n) for n in range(len(numbers))]
    return columns[first_occurrences], slots


def assemble(entries: list[Entries], height: int, width: int) -> ca.MX:
    """The sparse matrix that the entries add up to."""
    if not entries:
        return ca.MX(height, width)
    entries = _merged(entries)
    places = np.concatenate([each.columns * height + each.rows for each in entries])
    nonzeros, target = np.unique(places, return_inverse=True)
    starts = np.searchsorted(nonzeros, np.arange(width + 1) * height)
    pattern = ca.Sparsity(height, width, starts.tolist(), (nonzeros % height).tolist())
    scales = np.concatenate([each.scales for each in entries])
    # Lists throughout: CasADi takes arrays and SciPy matrices many times more slowly.
    one_per_column = ca.Sparsity(len(nonzeros), len(places), list(range(len(places) + 1)), target.tolist())
    scatter = ca.DM(one_per_column, scales.tolist())
    return ca.MX(pattern, ca.mtimes(scatter, ca.vertcat(*(each.values for each in entries))))


def _merged(entries: list[Entries]) -> list[Entries]:
    """Those with the same places are added up first. The four flows of a branch share all places in the Hessian."""
    by_places = defaultdict(list)
    for each in entries:
        by_places[each.rows.tobytes(), each.columns.tobytes()].append(each)
    return [
        first._replace(scales=np.ones(len(first.rows)), values=sum(map(_scaled, others), _scaled(first)))
        if others and first.rows.size
        else first
        for first, *others in by_places.values()
    ]


def _scaled(entries: Entries) -> ca.MX:
    is_uniform = (entries.scales == entries.scales[:1]).all()
    return ca.DM(entries.scales[: 1 if is_uniform else None].tolist()) * entries.values


@cache
def _differentiate(shape: Shape, slots: tuple[tuple[int, ...], ...]) -> ca.Function:
    """One term's value, gradient and upper Hessian, from its variables, parameters and constants."""
    symbols, leaves = [], {}
    for kind, slots_of_kind in zip(_LEAVES, slots, strict=True):
        symbol = ca.SX.sym(kind, len(set(slots_of_kind)))
        symbols.append(symbol)
        leaves[kind] = iter([symbol[n] for n in slots_of_kind])
    x, p, c = symbols
    stack: list[ca.SX] = []
    for token in shape:
        if isinstance(token, str):
            stack.append(next(leaves[token]))
        elif token[0] == "raised":
            stack[-1] = stack[-1] ** token[1]
        else:
            name, arity = token[0], int(token[1])
            operation = _OPERATIONS[name] if name in _OPERATIONS else getattr(ca, name)
            stack[-arity:] = [operation(*stack[-arity:])]
    gradient = ca.jacobian(stack[0], x).T
    hessian = ca.triu(ca.jacobian(gradient, x))
    return ca.Function("term", [x, p, c], [stack[0], gradient, hessian], {"cse": True})


def _replay(program: ca.Function, leaves: list[list[ca.MX]], length: int) -> list[list[ca.MX]]:
    """Run a scalar program on columns: each nonzero of each output becomes a column."""
    work: dict[int, ca.MX] = {}
    outputs: list[list[ca.MX]] = [[None] * program.nnz_out(i) for i in range(program.n_out())]
    for step in range(program.n_instructions()):
        code = program.instruction_id(step)
        source, target = program.instruction_input(step), program.instruction_output(step)
        if code == ca.OP_INPUT:
            work[target[0]] = leaves[source[0]][source[1]]
        elif code == ca.OP_CONST:
            work[target[0]] = ca.MX(program.instruction_constant(step))
        elif code == ca.OP_OUTPUT:
            column = ca.densify(work[source[0]])
            outputs[target[0]][target[1]] = ca.repmat(column, length // column.numel())
        elif len(source) == 1:
            work[target[0]] = ca.MX.unary(code, work[source[0]])
        else:
            work[target[0]] = ca.MX.binary(code, work[source[0]], work[source[1]])
    return outputs
