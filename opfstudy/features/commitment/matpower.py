"""The start-up and shut-down costs of a MATPOWER case. They count for a unit that a study commits."""

from math import inf

from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules, StartCost
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.readers.matpower.case import MatpowerCase

STARTUP, SHUTDOWN = 1, 2


def from_matpower(network: Network, case: MatpowerCase) -> Network:
    if "gencost" not in case.fields:
        return network
    units = {unit.id for unit in (*network.generators, *network.spare_units)}
    listed: dict[Id, Rules] = {}
    for number, (_, row) in enumerate(case.fields["gencost"].rows(), start=1):
        start, stop = (cost if abs(cost) < inf else 0.0 for cost in (row[STARTUP], row[SHUTDOWN]))
        if number in units and (start or stop):
            listed[number] = Rules(start_costs=(StartCost(0.0, start),), stop_cost=stop)
    return network.with_feature(Commitment(listed)) if listed else network
