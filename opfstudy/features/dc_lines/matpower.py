"""The DC lines of a MATPOWER case (MATPOWER manual, section 7.6.3). They take their row numbers as ids."""

from collections import defaultdict
from math import isfinite
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import VoltageTarget
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range
from opfstudy.readers.matpower.case import MatpowerCase, Row, checked_range, require_finite

COLUMNS = 17


def from_matpower(network: Network, case: MatpowerCase) -> Network:
    if not case.take("dcline"):
        return network
    lines = [line for line in case.read("dcline", COLUMNS, lambda number, row: _line(case, number, row)) if line]
    if reversible := [line.id for line in lines if line.loss_share and line.p.low < 0]:
        cause = "LOSS1 is a loss in both directions here, where MATPOWER gains power in reverse"
        network = network.warned(f"{cause}: DC line {enumerated(reversible)}.")
    return network.with_feature(DcLines(tuple(lines))) if lines else network


def _line(case: MatpowerCase, number: int, row: Row) -> DcLine | None:
    """MATPOWER holds a limit below zero at the second bus, and any other at the first."""
    from_bus, to_bus, status, flow, *_, p_min, p_max, q_min_from, q_max_from, q_min_to, q_max_to, loss, share = row[
        :COLUMNS
    ]
    if not case.in_service(status, from_bus, to_bus):
        return None
    require_finite(LOSS0=loss, LOSS1=share)
    if not 0 <= share < 1:
        raise ValueError(f"LOSS1 is a share of the flow, from 0 to below 1, and not {share:g}")
    limits = checked_range("PMIN", p_min, "PMAX", p_max)
    if share and p_min < 0 < p_max and not isfinite(p_max - p_min):
        raise ValueError("a line with losses in both directions needs a finite PMIN and PMAX")
    at_first_bus = Range(*((limit + loss) * (1 - share) if limit < 0 else limit for limit in limits))
    if at_first_bus.low > at_first_bus.high:
        raise ValueError(f"no flow from PMIN to PMAX covers the LOSS0 of {loss:g} MW")
    return DcLine(
        number,
        from_bus=int(from_bus),
        to_bus=int(to_bus),
        p=at_first_bus.times(1 / case.base),
        loss=loss / case.base,
        loss_share=share,
        set_point=flow / case.base if isfinite(flow) else 0.0,
        q_from=checked_range("QMINF", q_min_from, "QMAXF", q_max_from).times(1 / case.base),
        q_to=checked_range("QMINT", q_min_to, "QMAXT", q_max_to).times(1 / case.base),
        targets=(_target(row[VOLTAGES][0]), _target(row[VOLTAGES][1])),
    )


def _target(voltage: float) -> VoltageTarget | None:
    return VoltageTarget(voltage) if isfinite(voltage) and voltage > 0 else None


STATUS, FLOWS, VOLTAGES, LOSSES = 2, slice(3, 7), slice(7, 9), slice(15, 17)  # columns


def to_matpower(fields: dict[str, Any], network: Network, point: Point, t: int) -> dict[Id, complex]:
    """Set the case's own lines. Returns what they inject by bus; the others' power is left to the loads."""
    feature, base = DcLines.of(network), network.base_mva
    places = {(line.id, line.from_bus, line.to_bus): n for n, line in enumerate(feature.lines)}
    injected: dict[Id, complex] = defaultdict(complex)
    for number, row in enumerate(fields.get("dcline", ()), start=1):
        n = places.get((number, row[0], row[1]))
        row[STATUS] = n is not None and point["dc_backward"][t, n] <= TOLERANCE  # MATPOWER would gain power
        if n is None or not row[STATUS]:
            continue
        line, (at_from, at_to) = feature.lines[n], feature.entering(point)[:, t, n]
        row[FLOWS] = base * at_from.real, -base * at_to.real, -base * at_from.imag, -base * at_to.imag
        row[LOSSES] = base * line.loss, line.loss_share
        if network.formulation == "ac":
            row[VOLTAGES] = point.vm[t, [network.position[line.from_bus], network.position[line.to_bus]]]
        injected[line.from_bus] -= at_from
        injected[line.to_bus] -= at_to
    return injected
