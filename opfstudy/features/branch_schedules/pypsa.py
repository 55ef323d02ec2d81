"""The series `s_max_pu` of a PyPSA network's lines and transformers."""

import numpy as np

from opfstudy.features.branch_schedules.data import BranchSchedules, ByPeriod
from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import BRANCHES, PypsaCase
from opfstudy.readers.pypsa.components import varies


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    by_branch = {}
    for kind in BRANCHES:
        capacities = capacities_of(case[kind])
        is_closed = (capacities.most == 0).any(axis=0) & np.isinf(capacities.nominal)
        case[kind].refuse(is_closed & varies(capacities.most), "needs a finite s_nom, since its s_max_pu comes to zero")
        for n in np.flatnonzero(varies(capacities.most)).tolist():
            shares = capacities.most[:, n] / capacities.high_share[n]
            by_branch[case.ids[kind][n]] = ByPeriod(shares=tuple(shares.tolist()))
    return network.with_feature(BranchSchedules(by_branch)) if by_branch else network
