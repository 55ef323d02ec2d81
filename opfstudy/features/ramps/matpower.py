"""The ramp rates of a MATPOWER case. They are for reserves and AGC, so they are noted and not taken as limits."""

from math import inf

from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.readers.matpower.case import MatpowerCase

RATES = slice(16, 19)  # RAMP_AGC, RAMP_10 and RAMP_30


def from_matpower(network: Network, case: MatpowerCase) -> Network:
    units = {unit.id for unit in (*network.generators, *network.spare_units)}
    listed: dict[Id, Ramp] = {}
    for number, (_, row) in enumerate(case.fields["gen"].rows(), start=1):
        if number in units and any(0 < rate < inf for rate in row[RATES]):
            listed[number] = Ramp(is_listed_in_case=True)
    return network.with_feature(Ramps(listed)) if listed else network
