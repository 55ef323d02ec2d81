"""The key `build` of a unit and of a branch. Stores and DC lines have it among their own keys."""

from dataclasses import replace
from math import inf

from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.sizes.building import ABOUT, Build, UnitBuild, with_size
from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import Section


class UnitSizeKeys(RowKeys):
    within = "generators"

    build: UnitBuild | None = Field(None, description=ABOUT)

    def applied(self, network: Network, position: int) -> Network:
        if self.build is None:
            return network
        units, unit = list(network.generators), network.generators[position]
        if unit.p.high == inf:
            if unit.p.low != 0:
                raise self.error("build", f"{unit} has no maximum to add to; set its p_mw")
            units[position] = replace(unit, p=Range.point(0.0), q=Range.point(0.0) if unit.q == FREE else unit.q)
        return with_size(replace(network, generators=tuple(units)), self.build.size("unit", unit.id, network.base_mva))


class RatingSizeKeys(RowKeys):
    within = "branches"

    build: Build | None = Field(None, description="What `scenario: expansion` may add to its rating.")

    def applied(self, network: Network, position: int) -> Network:
        if self.build is None:
            return network
        return with_size(network, self.build.size("branch", network.branches[position].id, network.base_mva))


def completed(network: Network, file: Section) -> Network:
    if not (sizes := network.feature(Sizes)):
        return network
    if not sizes.hours:
        cause, network = "Only 'expansion' and 'compromise' choose sizes", network.without(Sizes)
        if whole := [size for size in sizes.sizes if size.is_whole]:
            network = network.noted(f"{cause}, so these stand as the case has them: {enumerated(whole)}.")
        added = [size for size in sizes.sizes if not size.is_whole]
        return network.warned(f"{cause}, so nothing is built here: {enumerated(added)}.") if added else network
    for size in (size for size in sizes.sizes if size.existing == inf):
        raise file.error("branches", f"{size} has no rating to add to; give it 'max_mw' or 'max_mva'")
    present = {"branch": network.branch_position, "DC line": [line.id for line in DcLines.of(network).lines]}
    if gone := [size for size in sizes.sizes if size.element not in present.get(size.of, network.unit_position)]:
        return network.warned(f"Out of service, so that it is of no use to build: {enumerated(gone)}.")
    return network
