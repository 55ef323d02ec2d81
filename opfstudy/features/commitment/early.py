"""A commitment that is partly decided, as it is for all but the fast-start units once an outcome is known."""

from dataclasses import replace
from math import isnan

from opfstudy.features.commitment.data import Commitment
from opfstudy.grid.early import Decisions
from opfstudy.grid.feature import ON
from opfstudy.grid.network import Network


def held(commitment: Commitment, network: Network, decisions: Decisions) -> Network:
    """These are bounds, so the units' own rules still have to hold."""
    if ON not in decisions:
        return network
    for (g, rules), own in zip(commitment.at(network).items(), decisions[ON].T.tolist(), strict=True):
        given = tuple(None if isnan(on) else on > 0.5 for on in own)
        commitment = commitment.with_unit(network.generators[g].id, replace(rules, given=given))
    return network.with_feature(commitment)
