"""What a user has put into a model that a solve would get wrong, or pass over."""

from collections.abc import Iterator
from math import isnan
from typing import Any

from pyomo.core import Block, ConcreteModel, Constraint, Objective, Suffix, value
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn

from opfstudy.solvers.compiler.shapes import Numbering, TermsByShape

_TAKEN = (Block, Constraint, Objective, Suffix)


def foreign_components(model: ConcreteModel) -> Iterator[str]:
    for component in model.component_objects(active=True):
        if isinstance(component, ActiveComponent) and not issubclass(component.ctype, _TAKEN):
            remedy = "write it with constraints and binaries, as `pw_repn='INC'` and `gdp.bigm` do"
            yield f"{component.name} is a {component.ctype.__name__}, which solve_model cannot solve or check; {remedy}"


def faults_of(model: ConcreteModel, name: str, body: Any, limits: tuple[Any, ...], compiles: bool) -> Iterator[str]:
    """Of one constraint or objective. `compiles` says that it goes to a built-in solver."""
    if any(variable.model() is not model for variable in identify_variables(body)):
        yield f"{name} has a variable of another model, such as the one that this was cloned from"
    terms = generate_standard_repn(body)
    numbers = [terms.constant, *terms.linear_coefs, *terms.quadratic_coefs, *map(value, limits)]
    if any(number is not None and isnan(number) for number in numbers):
        yield f"{name} holds NaN"
    if compiles and terms.nonlinear_expr is not None:
        try:
            TermsByShape([body], Numbering(), Numbering())
        except TypeError as error:
            yield f"{name}: the built-in solvers {error}"
