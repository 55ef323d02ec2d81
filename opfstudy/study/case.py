"""A case file: changes on top of another case. A study file has the same keys, and more."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from pydantic import Field, StrictInt

from opfstudy.grid.network import Id, Network
from opfstudy.study.controls import Controls
from opfstudy.study.demand import Demand
from opfstudy.study.document import read_yaml
from opfstudy.study.elements import BranchRow, BusRow
from opfstudy.study.limits import Limits
from opfstudy.study.outages import Outages
from opfstudy.study.section import Rows, Section, Text
from opfstudy.study.selectors import edited
from opfstudy.study.sources import open_case
from opfstudy.study.units import UnitRow


class CaseFile(Section):
    """The keys apply in the order in which they stand here."""

    title: Text | None = Field(None, description="One line that says what this is.")
    notes: list[Text] = Field([], description="Remarks that go into the results, such as where data is from.")
    case: Text = Field(description="A built-in case, `pandapower:NAME`, `pglib:NAME`, or a .m, .json or .yaml file.")
    emission_unit: Text | None = Field(
        None, description="What the emission curves count in, such as t or kg, for the tables."
    )
    number_from: StrictInt | None = Field(
        None, description="Renumbers buses and units from here, in bus order, and names branches `L1-2`."
    )
    buses: Rows[BusRow] = Field([], description="Loads and fixed shunts.")
    branches: Rows[BranchRow] = Field([], description="Impedances and fixed taps.")
    generators: Rows[UnitRow] = Field([], description="Ranges, costs and emissions of units.")
    demand: Demand = Field(
        default_factory=Demand, description="Scaling of the loads, and their profile over the periods."
    )
    limits: Limits = Field(default_factory=Limits, description="Limits of voltages, flows and emissions.")
    controls: Controls = Field(default_factory=Controls, description="Taps and shunts that may move.")
    outages: Outages = Field(default_factory=Outages, description="Units and branches out of service.")

    def network(self, within: tuple[Path, ...] = ()) -> Network:
        """The network that this file describes; `within` holds the files that build on it."""
        network = self._foundation((*within, self.place().file.resolve()))
        if self.number_from is not None:
            network = _renumbered(network, self.number_from)
        network = replace(
            network,
            notes=(*network.notes, *self.notes),
            emission_unit=self.emission_unit or network.emission_unit,
        )
        for table in ("buses", "branches", "generators"):
            network = edited(network, table, getattr(self, table))
        for changes in (self.demand, self.limits, self.controls, self.outages):
            network = changes.applied(network)
        return network

    def _foundation(self, within: tuple[Path, ...]) -> Network:
        source = open_case(self.case, self.place("case"))
        if isinstance(source, Network):
            return source
        if source.resolve() in within:
            circle = " -> ".join(path.name for path in (*within, source))
            raise self.error("case", f"the cases build on each other in a circle: {circle}")
        return read_case(source).network(within)


def read_case(path: Path) -> CaseFile:
    keys = read_yaml(path)
    if "scenario" in keys:
        raise keys.places["scenario"].error("this file is used as a case, and a case has no scenario")
    return CaseFile.model_validate(keys)


def _renumbered(network: Network, first: int) -> Network:
    old = [number for bus in network.buses for number in bus.numbers]
    new: dict[Id, int] = {number: first + i for i, number in enumerate(old)}
    buses = tuple(
        replace(
            bus,
            id=new.get(bus.id, bus.id),
            name="" if bus.name.isdigit() else bus.name,  # an old number would only mislead
            fused=tuple((new[number], name) for number, name in bus.fused),
        )
        for bus in network.buses
    )
    by_bus = sorted(network.generators, key=lambda unit: network.position[unit.bus])
    units = tuple(replace(unit, id=first + g, bus=new.get(unit.bus, unit.bus)) for g, unit in enumerate(by_bus))
    branches = []
    circuits: Counter[frozenset[Id]] = Counter()
    for branch in network.branches:
        f, t = new.get(branch.from_bus, branch.from_bus), new.get(branch.to_bus, branch.to_bus)
        circuits[pair := frozenset((f, t))] += 1
        name = f"L{f}-{t}" + (f"#{circuits[pair]}" if circuits[pair] > 1 else "")
        branches.append(replace(branch, id=name, from_bus=f, to_bus=t))
    caps = tuple(replace(cap, buses=cap.buses and frozenset(new[bus] for bus in cap.buses)) for cap in network.caps)
    return replace(network, buses=buses, generators=units, branches=tuple(branches), caps=caps)
