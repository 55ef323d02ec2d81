"""The capability curves of a MATPOWER case (MATPOWER manual, section 6.4.3)."""

from math import hypot

from opfstudy.features.capability_curves.data import CapabilityCurves, CapabilityLine, UnitCapability
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.readers.matpower.case import MatpowerCase, Row, or_zero, require_finite

CURVE = slice(10, 16)  # PC1, PC2, QC1MIN, QC1MAX, QC2MIN and QC2MAX


def from_matpower(network: Network, case: MatpowerCase) -> Network:
    units = {unit.id for unit in (*network.generators, *network.spare_units)}

    def lines(number: int, row: Row) -> tuple[CapabilityLine, ...]:
        if number not in units or len(row) < CURVE.stop:
            return ()
        return _lines([or_zero(value) / case.base for value in row[CURVE]])

    by_row = enumerate(case.read_units(lines), start=1)
    by_unit: dict[Id, UnitCapability] = {number: UnitCapability(lines=own) for number, own in by_row if own}
    return network.with_feature(CapabilityCurves(by_unit)) if by_unit else network


def _lines(columns: Row) -> tuple[CapabilityLine, ...]:
    """The upper and the lower line through the reactive limits at two outputs."""
    p1, p2, low1, high1, low2, high2 = columns
    if not (p1 or p2) or (p1 == p2 and len({low1, high1, low2, high2}) == 1):
        return ()
    require_finite(Pc1=p1, Pc2=p2, Qc1min=low1, Qc1max=high1, Qc2min=low2, Qc2max=high2)
    if p1 >= p2:
        raise ValueError("the capability curve needs Pc1 below Pc2")
    lines = []
    for sign, q1, q2 in ((1, high1, high2), (-1, low1, low2)):
        length = hypot(q1 - q2, p2 - p1)
        per_p, per_q = sign * (q1 - q2) / length, sign * (p2 - p1) / length
        lines.append(CapabilityLine(per_p, per_q, most=per_p * p1 + per_q * q1))
    return tuple(lines)
