"""Buses, with their loads and shunts."""

from math import inf

import numpy as np

from opfstudy.grid.elements import Bus, Phasors
from opfstudy.grid.ranges import Range
from opfstudy.readers.pypsa.case import BASE_MVA, PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, LIMIT, POSITIVE

BAND = Range(0.9, 1.1)
"""For the ends that a bus leaves open."""


def buses_of(case: PypsaCase) -> tuple[Bus, ...]:
    table, generators = case["buses"], case["generators"]
    kv, x, y = table.numbers("v_nom", 1.0, POSITIVE), table.numbers("x"), table.numbers("y")
    low, high = table.numbers("v_mag_pu_min", 0.0, AMOUNT), table.numbers("v_mag_pu_max", inf, LIMIT)
    low, high = np.where(low > 0, low, BAND.low), np.where(high < inf, high, BAND.high)
    table.refuse(low > high, f"v_mag_pu_min is above v_mag_pu_max; where not given, they are {BAND[0]} and {BAND[1]}")
    loads, shunts = _loads(case), _shunts(case) * kv**2 / BASE_MVA
    is_scheduled, has_map = (loads != loads[0]).any(axis=0), x.any() or y.any()
    controls = zip(case.buses_of(generators), generators.texts("control"), strict=True)
    slacks = {bus for bus, control in controls if control == "Slack"}
    return tuple(
        Bus(
            number,
            Range(float(low[i]), float(high[i])),
            load=complex(loads[loads[:, i].real.argmax(), i]),
            schedule=tuple(loads[:, i].tolist()) if is_scheduled[i] else (),
            shunt=complex(shunts[i]),
            reference=0.0 if number in slacks else None,
            base_kv=float(kv[i]),
            name=table.names[i],
            area=area,
            coordinates=(float(x[i]), float(y[i])) if has_map else None,
        )
        for i, (number, area) in enumerate(zip(case.bus_numbers, table.texts("country"), strict=True))
    )


def _loads(case: PypsaCase) -> Phasors:
    """By period and bus."""
    table, loads = case["loads"], np.zeros((len(case["buses"]), len(case.snapshots.taken)), dtype=complex)
    powers = -table.numbers("sign", -1.0) * (table.by_period("p_set") + 1j * table.by_period("q_set"))
    np.add.at(loads, table.places_in(case["buses"], "bus"), powers.T / BASE_MVA)
    return loads.T


def _shunts(case: PypsaCase) -> Phasors:
    """In siemens, by bus."""
    table, shunts = case["shunt_impedances"], np.zeros(len(case["buses"]), dtype=complex)
    np.add.at(shunts, table.places_in(case["buses"], "bus"), table.numbers("g") + 1j * table.numbers("b"))
    return shunts
