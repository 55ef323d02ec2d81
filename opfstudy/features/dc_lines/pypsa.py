"""The links of a PyPSA network, whatever they carry."""

from math import inf, nan

import numpy as np

from opfstudy.features.dc_lines.data import NOTHING, DcLine, DcLines
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pypsa.case import PypsaCase
from opfstudy.readers.pypsa.components import POSITIVE, varies
from opfstudy.readers.pypsa.units import outputs_of


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    """The lines of a DC grid stand as reactances, so in AC its converters supply whatever those take."""
    table = case["links"]
    for attribute, default in (("p_min_pu", 0.0), ("p_max_pu", 1.0), ("p_set", nan)):
        table.steady(attribute, default)
    flows, efficiencies = outputs_of(table), table.steady("efficiency", 1.0, POSITIVE)
    low, high = flows.least[0], flows.most[0]
    is_lossy_backward = (efficiencies != 1) & ((low < 0) | (table.steady("p_min_pu") < 0))
    table.refuse(is_lossy_backward & (efficiencies > 1), "an efficiency above 1 is modelled only for one direction")
    table.refuse(is_lossy_backward & (high - low == inf), "with losses in both directions it needs a finite p_nom")
    first, second = case.buses_of(table, "bus0"), case.buses_of(table, "bus1")
    table.refuse(np.equal(first, second), "has one bus at both ends")
    from_dc, to_dc = case.is_at("DC", table, "bus0"), case.is_at("DC", table, "bus1")
    has_set_points = varies(flows.set_points)
    lines = (
        DcLine(
            link,
            first[n],
            second[n],
            Range(float(low[n]), float(high[n])),
            loss_share=float(1 - efficiencies[n]),
            q_from=FREE if from_dc[n] else NOTHING,
            q_to=FREE if to_dc[n] else NOTHING,
            set_point=float(flows.set_points[0, n]),
            set_points=tuple(flows.set_points[:, n].tolist()) if has_set_points[n] else (),
        )
        for n, link in enumerate(case.ids["links"])
    )
    if is_lossy_backward.any():
        cause = "It loses power in both directions here, whereas in PyPSA it gains some when it runs backwards"
        network = network.warned(f"{cause}: {table.listed(is_lossy_backward)}.")
    return network.replacing(DcLines, DcLines().with_only(lines))
