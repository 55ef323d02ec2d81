"""The versions of what a result was computed with."""

import platform
import re
from contextlib import suppress
from functools import cache
from importlib.metadata import distribution, version

from opfstudy.solvers.registry import external_name
from opfstudy.version import __version__

_LIBRARIES = ("pyomo", "casadi", "pandapower", "numpy", "scipy")


@cache
def versions() -> dict[str, str]:
    """The product, its libraries, and the solvers that come with them."""
    found = {"opfstudy": __version__, "python": platform.python_version()}
    found |= {name: version(name) for name in _LIBRARIES}
    return found | {"ipopt": _in_casadi("ipopt"), "bonmin": _in_casadi("bonmin"), "highs": version("highspy")}


def external_version(solver: str) -> dict[str, str]:
    """The version of an external solver, by its name. Empty for a built-in solver."""
    if not (name := external_name(solver)):
        return {}
    from opfstudy.solvers.external.interfaces import find  # imports all of Pyomo's plug-ins

    with suppress(Exception):  # not every interface can tell
        numbers = find(name).version()
        return {solver: ".".join(map(str, numbers))}
    return {solver: "unknown"}


def _in_casadi(solver: str) -> str:
    """The version of a solver in CasADi's wheel, from its pkg-config file. Without that file, CasADi's version."""
    with suppress(OSError):
        record = distribution("casadi").locate_file(f"casadi/pkgconfig/{solver}.pc").read_text()
        if found := re.search(r"^Version: (\S+)", record, re.MULTILINE):
            return found[1]
    return f"as in casadi {version('casadi')}"
