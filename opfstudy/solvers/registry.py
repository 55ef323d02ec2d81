"""Solvers by name."""

from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Options, Solver
from opfstudy.solvers.ipopt import Ipopt

EXTERNAL = "pyomo:"


def probe(name: str, options: Options) -> None:
    """Raise `SolverUnavailable` unless this solver can run here with these options."""
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external import find  # imports all of Pyomo's plug-ins

        find(name.removeprefix(EXTERNAL))
    else:
        Ipopt.probe(options)


def bind(name: str, model: ConcreteModel, options: Options) -> Solver:
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external import External

        return External(name.removeprefix(EXTERNAL), model, options)
    return Ipopt(model, options)
