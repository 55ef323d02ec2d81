"""The series `marginal_cost` of a PyPSA network's generators and stores."""

import numpy as np

from opfstudy.features.prices.data import Price, UnitPrices
from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.case import PypsaCase
from opfstudy.readers.pypsa.components import varies


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    by_unit = {}
    for kind in ("generators", "stores"):
        prices = case[kind].by_period("marginal_cost") * network.base_mva
        for n in np.flatnonzero(varies(prices)).tolist():
            by_unit[case.ids[kind][n]] = Price(tuple((prices[:, n] - prices[:, n].mean()).tolist()))
    return network.replacing(UnitPrices, UnitPrices().with_only(by_unit))
