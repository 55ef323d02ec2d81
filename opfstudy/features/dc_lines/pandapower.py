"""The `dcline` table of a pandapower net."""

from collections import defaultdict
from math import inf
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import VoltageTarget
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pandapower.cells import cell, limits
from opfstudy.readers.pandapower.sources import Source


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
    p_max, share = float(cell(row, "max_p_mw", inf)), float(cell(row, "loss_percent", 0.0)) / 100
    if p_max < 0 or not 0 <= share < 1:
        raise ValueError(f"{name} needs a max_p_mw from zero up, and a loss_percent from 0 to below 100")
    from_bus, to_bus = (network.buses[network.position[getattr(row, f"{end}_bus")]].id for end in (sends, receives))
    return DcLine(
        name,
        from_bus=from_bus,
        to_bus=to_bus,
        p=Range(0.0, p_max / base),
        loss=float(cell(row, "loss_mw", 0.0)) / base,
        loss_share=share,
        set_point=abs(float(cell(row, "p_mw", 0.0))) / base,
        q_from=limits(name, row, f"q_{sends}_mvar", FREE).times(1 / base),
        q_to=limits(name, row, f"q_{receives}_mvar", FREE).times(1 / base),
        targets=(_target(row, sends), _target(row, receives)),
    )


def _target(row: Any, end: str) -> VoltageTarget | None:
    voltage = float(cell(row, f"vm_{end}_pu", 0.0))
    return VoltageTarget(voltage) if 0 < voltage < inf else None


MIN_MW = 1e-12
"""pandapower takes a `p_mw` of zero as backward, which would put the fixed loss at the other end."""


def to_pandapower(net: Any, network: Network, point: Point, t: int) -> dict[Id, complex]:
    """Set the net's own lines. Returns what they inject by bus; the others' power is left to fixed injections."""
    feature, base = DcLines.of(network), network.base_mva
    places = {line.id: n for n, line in enumerate(feature.lines)}
    injected: dict[Id, complex] = defaultdict(complex)
    for row in net.dcline[
        net.dcline.from_bus.isin(network.position) & net.dcline.to_bus.isin(network.position)
    ].itertuples():
        n = places.get(f"dcline {row.Index}")
        is_carried = n is not None and point["dc_forward"][t, n] >= 0 and point["dc_backward"][t, n] <= TOLERANCE
        net.dcline.at[row.Index, "in_service"] = is_carried
        if n is None or not is_carried:
            continue
        line, (at_from, at_to) = feature.lines[n], feature.entering(point)[:, t, n]
        sent = max(at_from.real * base, MIN_MW)
        net.dcline.at[row.Index, "p_mw"] = -sent if cell(row, "p_mw", 0.0) < 0 else sent
        net.dcline.loc[row.Index, ["loss_mw", "loss_percent"]] = line.loss * base, line.loss_share * 100
        if network.formulation == "ac":
            voltages = point.vm[t, [network.position[row.from_bus], network.position[row.to_bus]]]
            net.dcline.loc[row.Index, ["vm_from_pu", "vm_to_pu"]] = voltages
        injected[line.from_bus] -= at_from
        injected[line.to_bus] -= at_to
    return injected
