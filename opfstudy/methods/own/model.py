"""A problem as a Pyomo model that its user may add to."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pyomo.core import Binary, Constraint, Expression, Objective, Suffix, Var, value
from pyomo.core.expr.numvalue import is_constant

from opfstudy.errors import enumerated
from opfstudy.grid.feature import DIRECTION
from opfstudy.grid.problem import Problem
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.discrete.branching.search import mixed_integer
from opfstudy.methods.own.faults import faults_of, foreign_components
from opfstudy.model.build import build
from opfstudy.model.names import add_names
from opfstudy.model.points import write_point
from opfstudy.model.terms.directions.data import with_relaxed_directions
from opfstudy.solvers.compiler.degrees import objective_of


class UserModel:
    """The model that a user is given. Every choice is an integer variable, so it is complete for any solver."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.written = mixed_integer(replace(problem, network=with_relaxed_directions(problem.network)))
        self.model = model = build(self.written)
        add_names(model, self.written.network)
        self.flat = flat_start(self.written)
        write_point(model, self.flat)
        for direction in self.directions():
            direction.domain = Binary
        if self.has_integers:
            model.dual.direction = Suffix.LOCAL  # Pyomo's interfaces fail when they are asked for a MILP's duals
        self._components = {name: model.component(name) for name in ("period", "dual")}
        self._named = [(each, each.expr) for each in model.component_data_objects(Expression, descend_into=False)]
        self._built_in, self._objective = list(model.component_objects(Constraint)), model.objective.expr

    @property
    def added(self) -> list[Any]:
        """The user's constraints that are in force."""
        built_in = set(map(id, self._built_in))
        return [each for each in self.model.component_objects(Constraint, active=True) if id(each) not in built_in]

    @property
    def has_own_objective(self) -> bool:
        objective = objective_of(self.model)
        return objective.expr is not self._objective or not objective.is_minimizing()

    @property
    def has_integers(self) -> bool:
        return bool(self.integers())

    def faults(self, compiles: bool) -> Iterator[str]:
        """Whatever makes the model unfit to solve."""
        for name, component in self._components.items():
            if self.model.component(name) is not component:
                yield f"'{name}' is the name of a part of the study's model; give yours another"
        for named, expression in self._named:
            if named.expr is not expression and not (is_constant(expression) and value(named) == value(expression)):
                yield f"{named.name} was assigned to, which fixes nothing; build the model again, and add a constraint"
        yield from foreign_components(self.model)
        objectives = list(self.model.component_data_objects(Objective, active=True))
        if len(objectives) != 1:
            found = f"has the objectives {enumerated(objectives)}" if objectives else "has no objective"
            yield f"the model {found}; to use your own, call model.objective.deactivate()"
        elif self.has_own_objective:
            yield from faults_of(self.model, objectives[0].name, objectives[0].expr, (), compiles)
        for row in self.added_rows():
            low, body, high = row.to_bounded_expression()
            yield from faults_of(self.model, row.name, body, (low, high), compiles)

    def added_rows(self) -> Iterator[Any]:
        return (row for constraint in self.added for row in constraint.values() if row.active)

    def integers(self) -> list[Any]:
        return [each for each in self.model.component_data_objects(Var) if each.is_integer() and not each.fixed]

    def has_choices(self) -> bool:
        """Whether it has integers beside the flow directions."""
        return len(self.integers()) > len(self.directions())

    def directions(self) -> list[Any]:
        variables = (block.component(DIRECTION) for block in self.model.period.values())
        return [direction for variable in variables if variable is not None for direction in variable.values()]
