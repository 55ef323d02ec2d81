"""The `dcline` table of a pandapower net."""

from math import inf
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pandapower import Source
from opfstudy.readers.pandapower_cells import cell, limits


def from_pandapower(network: Network, source: Source) -> Network:
    net = source.net
    rows = [
        row
        for row in net.dcline.itertuples()
        if row.in_service and {row.from_bus, row.to_bus} <= network.position.keys()
    ]
    if not rows:
        return network
    lines = tuple(_line(row, network) for row in rows)
    if idle := [line.id for line, row in zip(lines, rows, strict=True) if not cell(row, "p_mw", 0.0)]:
        network = network.noted(f"With no p_mw to give its direction, it sends from its from_bus: {enumerated(idle)}.")
    priced = {
        f"dcline {int(row.element)}"
        for row in (*net.poly_cost.itertuples(), *net.pwl_cost.itertuples())
        if row.et == "dcline"
    }
    if unpriced := [line.id for line in lines if line.id in priced]:
        network = network.warned(f"The cost of a DC line is left out: {enumerated(unpriced)}.")
    return network.with_feature(DcLines(lines))


def _line(row: Any, network: Network) -> DcLine:
    """As in pandapower, it sends only in the direction of its `p_mw`. The bus that sends becomes its first."""
    name, base = f"dcline {row.Index}", network.base_mva
    sends, receives = ("to", "from") if cell(row, "p_mw", 0.0) < 0 else ("from", "to")
    most, share = float(cell(row, "max_p_mw", inf)), float(cell(row, "loss_percent", 0.0)) / 100
    if most < 0 or not 0 <= share < 1:
        raise ValueError(f"{name} needs a max_p_mw from zero up, and a loss_percent from 0 to below 100")
    from_bus, to_bus = (network.buses[network.position[getattr(row, f"{end}_bus")]].id for end in (sends, receives))
    return DcLine(
        name,
        from_bus=from_bus,
        to_bus=to_bus,
        p=Range(0.0, most / base),
        loss=float(cell(row, "loss_mw", 0.0)) / base,
        loss_share=share,
        set_point=abs(float(cell(row, "p_mw", 0.0))) / base,
        q_from=limits(name, row, f"q_{sends}_mvar", FREE).times(1 / base),
        q_to=limits(name, row, f"q_{receives}_mvar", FREE).times(1 / base),
    )
