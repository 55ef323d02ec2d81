"""Solvers by name. Each is imported only when it is needed, since a resumed study needs none."""

from typing import TYPE_CHECKING

from opfstudy.solvers.base import Options, Solver
from opfstudy.solvers.options import BONMIN_PREFIX, for_ipopt

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

EXTERNAL = "pyomo:"
LINEAR = ("highs", "milp", "two-stage-lp")
_HIGHS = ("highs", "pyomo:highs")  # both are the built-in hand-over, with its safeguards


def external_name(name: str) -> str:
    """What Pyomo calls an external solver. Empty for one that is built in."""
    return name.removeprefix(EXTERNAL) if name.startswith(EXTERNAL) else ""


def is_highs(name: str) -> bool:
    return name in (*_HIGHS, "pyomo:appsi_highs")


def external_milp_solver(name: str) -> str:
    """Its name in Pyomo, if it is an external solver that takes integers."""
    if not external_name(name) or name in _HIGHS:
        return ""
    from opfstudy.solvers.external.milp import takes_integers  # imports all of Pyomo's plug-ins

    return external_name(name) if takes_integers(external_name(name)) else ""


def probe(name: str, options: Options) -> None:
    """Raise `SolverUnavailable` unless this solver can run here with these options."""
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external.interfaces import find  # imports all of Pyomo's plug-ins

        find(name.removeprefix(EXTERNAL))
    if not options:
        return
    if name in LINEAR or is_highs(name):
        from opfstudy.solvers import highs

        highs.probe(options)
    elif name == "bonmin":
        from opfstudy.solvers.bonmin import Bonmin
        from opfstudy.solvers.ipopt import Ipopt

        Ipopt.probe(for_ipopt(options))
        Bonmin.probe({key: setting for key, setting in options.items() if key.startswith(BONMIN_PREFIX)})
    elif not name.startswith(EXTERNAL):
        from opfstudy.solvers.ipopt import Ipopt

        Ipopt.probe(options)


def bind(name: str, model: "ConcreteModel", options: Options) -> Solver:
    if name in _HIGHS:
        from opfstudy.solvers.highs_model import HighsModel

        return HighsModel(model, options)
    if name.startswith(EXTERNAL):
        from opfstudy.solvers.external.model import External

        return External(name.removeprefix(EXTERNAL), model, options)
    from opfstudy.solvers.bonmin import Bonmin
    from opfstudy.solvers.ipopt import Ipopt

    return Bonmin(model, options) if name == "bonmin" else Ipopt(model, options)
