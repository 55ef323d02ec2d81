"""An objective and rows as the functions that CasADi's `nlpsol` takes."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
from pyomo.common.gc_manager import PauseGC

from opfstudy.solvers.compiler.derivatives import Derivatives, Entries, assemble
from opfstudy.solvers.compiler.shapes import Numbering, TermsByShape


class Nlp(NamedTuple):
    """Minimise f(x, p) within limits on g(x, p). The last entry of p scales the objective. The names are CasADi's."""

    problem: dict[str, ca.MX]
    derivatives: dict[str, ca.Function]

    @classmethod
    def of(
        cls, *, x: ca.MX, p: ca.MX, f: ca.MX, g: ca.MX, gradient: ca.MX, jacobian: ca.MX, hessian: "Hessian"
    ) -> "Nlp":
        derivatives = {
            "grad_f": ca.Function("grad_f", [x, p], [f, gradient]),
            "jac_g": ca.Function("jac_g", [x, p], [g, jacobian]),
            "hess_lag": ca.Function("hess_lag", [x, p, hessian.lam_f, hessian.lam_g], [hessian.upper]),
        }
        return cls({"x": x, "p": p, "f": f, "g": g}, derivatives)


class Hessian(NamedTuple):
    """The upper triangle of the Hessian of lam_f f + lam_g · g."""

    lam_f: ca.MX
    lam_g: ca.MX
    upper: ca.MX


class _CompiledRows(NamedTuple):
    """Some rows, compiled together."""

    value: ca.MX
    jacobian: ca.MX
    multipliers: ca.MX
    hessian: ca.MX


class Functions:
    """Pyomo expressions, compiled. `variables` and `parameters` say what the entries of x and p stand for."""

    def __init__(self, objective: Any, rows: Sequence[Any]) -> None:
        self.variables, self.parameters = Numbering(), Numbering()
        objective_terms, row_terms = self._terms([objective]), self._terms(rows)
        self._x = ca.MX.sym("x", len(self.variables.items))
        self._p = ca.MX.sym("p", len(self.parameters.items) + 1)
        self._lam_f = ca.MX.sym("lam_f")
        self._objective = Derivatives(objective_terms, self._x, self._p, multipliers=self._lam_f * self._p[-1])
        self._row_groups = [self._compile_rows(row_terms, self._objective.hessian_entries)]

    def with_rows(self, rows: Sequence[Any]) -> "Functions":
        """A copy with these rows appended. Only they are compiled, and they may hold no new variable or parameter."""
        extended = copy(self)
        vars(extended).pop("nlp", None)
        terms = self._terms(rows)
        if (len(self.variables.items), len(self.parameters.items) + 1) != (self._x.numel(), self._p.numel()):
            raise ValueError("a row that is added later holds a variable or a parameter of its own")
        extended._row_groups = [*self._row_groups, self._compile_rows(terms, [])]
        return extended

    def _terms(self, expressions: Sequence[Any]) -> TermsByShape:
        with PauseGC():
            return TermsByShape(list(expressions), self.variables, self.parameters)

    def _compile_rows(self, terms: TermsByShape, extra_entries: list[Entries]) -> _CompiledRows:
        multipliers, size = ca.MX.sym("lam_g", terms.size), self._x.numel()
        rows = Derivatives(terms, self._x, self._p, multipliers=multipliers)
        hessian = assemble(extra_entries + rows.hessian_entries, height=size, width=size)
        return _CompiledRows(rows.value, rows.jacobian, multipliers, hessian)

    @cached_property
    def nlp(self) -> Nlp:
        values, jacobians, multipliers, (first, *others) = zip(*self._row_groups, strict=True)
        scale = self._p[-1]
        return Nlp.of(
            x=self._x,
            p=self._p,
            f=scale * self._objective.value,
            g=ca.vertcat(*values),
            gradient=scale * ca.densify(self._objective.jacobian.T),
            jacobian=ca.vertcat(*jacobians),
            hessian=Hessian(self._lam_f, ca.vertcat(*multipliers), sum(others, first)),
        )
