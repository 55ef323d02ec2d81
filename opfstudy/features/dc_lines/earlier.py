"""The flows of the DC lines in an earlier run, as their set points."""

from dataclasses import replace

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.earlier import Earlier
from opfstudy.grid.network import Network

TABLES = ("dc_lines",)


def at_dispatch(dc_lines: DcLines, network: Network, earlier: Earlier) -> Network:
    flows, lines = earlier.column("dc_lines", "p_from_mw"), []
    for line in dc_lines.lines:
        if str(line.id) not in flows:
            raise earlier.error(f"these results have no flow of {line}")
        lines.append(
            replace(line, set_points=tuple((flows[str(line.id)][earlier.periods] / network.base_mva).tolist()))
        )
    return network.with_feature(DcLines(tuple(lines)))
