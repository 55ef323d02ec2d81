"""Solvers by name."""

from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Options, Solver
from opfstudy.solvers.bonmin import PREFIX, Bonmin, for_ipopt
from opfstudy.solvers.ipopt import Ipopt

EXTERNAL = "pyomo:"
LINEAR = ("highs", "milp", "two-stage-lp")
_HIGHS = ("highs", "pyomo:highs")  # both are the built-in hand-over, with its safeguards


def probe(name: str, options: Options) -> None:
    """Raise `SolverUnavailable` unless this solver can run here with these options."""
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external.interfaces import find  # imports all of Pyomo's plug-ins

        find(name.removeprefix(EXTERNAL))
    if name in (*LINEAR, *_HIGHS, "pyomo:appsi_highs"):
        from opfstudy.solvers import highs

        highs.probe(options)
    elif name == "bonmin":
        Ipopt.probe(for_ipopt(options))
        Bonmin.probe({key: setting for key, setting in options.items() if key.startswith(PREFIX)})
    elif not name.startswith(EXTERNAL):
        Ipopt.probe(options)


def bind(name: str, model: ConcreteModel, options: Options) -> Solver:
    if name in _HIGHS:
        from opfstudy.solvers.highs_model import HighsModel

        return HighsModel(model, options)
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external.model import External

        return External(name.removeprefix(EXTERNAL), model, options)
    return Bonmin(model, options) if name == "bonmin" else Ipopt(model, options)
