"""Interface limits in the cone relaxation."""

from opfstudy.features.interfaces.data import Interfaces
from opfstudy.grid.network import Network
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Periods


def relax(interfaces: Interfaces, periods: Periods, network: Network) -> list[str]:
    """The relaxation has no angles, so it drops an interface that counts one."""
    dropped = []
    for interface in interfaces.interfaces:
        terms = list(interface.located(network))
        if any(term.kind == "angle" for term, _ in terms):
            dropped.append(f"the {interface}")
            continue
        for period in periods:
            values = {"from": period.at_from.real, "to": period.at_to.real, "output": period.p}
            weighted = Affine.stacked([term.weight * values[term.kind][[position]] for term, position in terms])
            period.program.between(interface.limits.low, weighted.total(), interface.limits.high)
    return dropped
