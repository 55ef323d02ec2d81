"""What consumes power in a pandapower net."""

from collections.abc import Iterator
from math import sqrt
from typing import Any, NamedTuple

from opfstudy.grid.elements import Zip
from opfstudy.readers.pandapower.cells import cell


class Consumer(NamedTuple):
    bus: int
    power: complex  # in MVA, at any voltage
    shunt_mw: float = 0.0  # at 1 pu, through a constant impedance
    zip: Zip = Zip()


def _shares(load: Any, part: str) -> complex:
    """A net of pandapower 2 has one share for P and Q."""
    both = cell(load, f"const_{part}_percent", 0.0)
    return complex(*(cell(load, f"const_{part}_{power}_percent", both) for power in "pq")) / 100


def consumers(net: Any) -> Iterator[Consumer]:
    """Loads, motors, asymmetric loads and wards in service, whether or not their buses are."""

    def rows(kind: str) -> Iterator[Any]:
        return net[kind][net[kind].in_service.astype(bool)].itertuples()

    for row in rows("load"):
        yield Consumer(
            row.bus, complex(row.p_mw, row.q_mvar) * row.scaling, zip=Zip(*(_shares(row, part) for part in "zi"))
        )
    for row in rows("motor"):
        if not (row.efficiency_percent > 0 and 0 < row.cos_phi <= 1):
            raise ValueError(f"motor {row.Index} needs an efficiency above 0, and a cos_phi above 0 and up to 1")
        p = row.pn_mech_mw * row.loading_percent / row.efficiency_percent * row.scaling
        yield Consumer(row.bus, complex(p, abs(p) * sqrt(1 / row.cos_phi**2 - 1)))
    for row in rows("asymmetric_load"):
        phases = (complex(getattr(row, f"p_{phase}_mw"), getattr(row, f"q_{phase}_mvar")) for phase in "abc")
        yield Consumer(row.bus, sum(phases) * row.scaling)
    for row in (*rows("ward"), *rows("xward")):
        yield Consumer(row.bus, complex(row.ps_mw, row.qs_mvar), cell(row, "pz_mw", 0.0))
