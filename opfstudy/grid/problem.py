"""What is asked of a network."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network

QUANTITIES = ("cost", "emission", "losses", "reactive")
"""What can be minimised, beside each pollutant by its name. `emission` is the sum of the pollutants."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise a weighted sum of quantities within the limits of a network.

    A weight is one number, or an array by period and unit. Losses count in MW and reactive output in
    Mvar, so that a weight means the same on any base. A budget is the most that a quantity may total over
    all periods.
    """

    network: Network
    objective: Mapping[str, float | Array]
    budgets: Mapping[str, float] = field(default_factory=dict)
