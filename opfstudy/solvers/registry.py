"""Solvers by name."""

from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Options, Solver
from opfstudy.solvers.bonmin import PREFIX, Bonmin
from opfstudy.solvers.ipopt import Ipopt

EXTERNAL = "pyomo:"
LINEAR = ("highs", "two-stage-lp")


def probe(name: str, options: Options) -> None:
    """Raise `SolverUnavailable` unless this solver can run here with these options."""
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external import find  # imports all of Pyomo's plug-ins

        find(name.removeprefix(EXTERNAL))
    elif name in LINEAR:
        from opfstudy.solvers.highs import Highs

        Highs.probe(options)
    elif name == "bonmin":
        Ipopt.probe(for_ipopt(options))
        Bonmin.probe({key: setting for key, setting in options.items() if key.startswith(PREFIX)})
    else:
        Ipopt.probe(options)


def for_ipopt(options: Options) -> Options:
    return {key: setting for key, setting in options.items() if not key.startswith(PREFIX)}


def bind(name: str, model: ConcreteModel, options: Options) -> Solver:
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external import External

        return External(name.removeprefix(EXTERNAL), model, options)
    if name == "highs":
        from opfstudy.solvers.highs import Highs

        return Highs(model, options)
    return Bonmin(model, options) if name == "bonmin" else Ipopt(model, options)
