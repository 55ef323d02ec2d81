"""A cascade starts with the volumes of an earlier run, and with the water that was under way."""

from dataclasses import replace
from math import inf, isclose

import numpy as np

from opfstudy.features.earlier import Earlier
from opfstudy.features.hydro.data import Hydro
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range

TABLES = ("hydro",)


def continued(hydro: Hydro, network: Network, earlier: Earlier) -> Network:
    discharges, spills = (earlier.column("hydro", name) for name in ("discharge", "spill"))
    if any(str(plant.id) not in discharges for plant in hydro.plants):
        raise earlier.error("these results do not have every hydro plant of the study")
    if not isclose(earlier.period_hours, network.period_hours) and any(plant.delay_hours for plant in hydro.plants):
        raise earlier.error("water that is under way can be handed on only between periods of one length")
    releases = np.transpose([(discharges[str(each.id)] + spills[str(each.id)]) / each.size for each in hydro.plants])
    later = np.zeros((network.periods, len(hydro.plants)))
    arriving, plants = hydro.arrivals(network, np.vstack([releases[: earlier.first], later]))[earlier.first :], []
    for plant, flows in zip(hydro.plants, arriving.T.tolist(), strict=True):
        if (volume := earlier.before("hydro", "volume", plant.id)) is not None:
            plant = replace(plant, start=Range.point(volume / plant.size), under_way=tuple(map(Range.point, flows)))
        if (volume := earlier.at_the_end("hydro", "volume", plant.id)) is not None:
            plant = replace(plant, final=Range(volume / plant.size - TOLERANCE / 10, inf))
        plants.append(plant)
    return network.with_feature(Hydro(tuple(plants)))
