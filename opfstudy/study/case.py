"""A case file: changes on top of another case. A study file has the same keys, and more."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.errors import enumerated
from opfstudy.grid.elements import Bus, Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.transform import renamed
from opfstudy.schema.document import MOST_LEVELS, Place, read_yaml
from opfstudy.schema.section import Positive, Rows, Section, Text
from opfstudy.schema.selectors import edited, extended
from opfstudy.study.areas import AreaRow, Conventions, TieRow, divided, joined
from opfstudy.study.controls import Controls
from opfstudy.study.demand import Demand
from opfstudy.study.elements import BranchRow, BusRow, branch_name
from opfstudy.study.exchanges import Exchange
from opfstudy.study.feature_keys import takes_feature_keys, with_features_of
from opfstudy.study.limits import Limits
from opfstudy.study.losses import Losses
from opfstudy.study.outages import Outages
from opfstudy.study.sources import open_case
from opfstudy.study.units import UnitRow

MOST_KNOWN = 8

Remarks = Annotated[list[Text], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


@takes_feature_keys("")
class CaseFile(Section):
    """The keys that describe the network apply in the order in which they stand here, but `outages` applies last."""

    title: Text | None = Field(None, description="One line that says what this is.")
    notes: Remarks = Field([], description="One remark or several for the results, such as where data is from.")
    case: Text | None = Field(
        None, description="A built-in case, `pandapower:NAME`, `pglib:NAME`, or a .m, .json, .xlsx or .yaml file."
    )
    base_mva: Positive = Field(100.0, description="Without `case`: the base of the case that the rows write out.")
    emission_unit: Text | None = Field(
        None, description="What the emission curves count in, such as t or kg, for the tables."
    )
    number_from: StrictInt | None = Field(
        None, description="Renumbers buses and units from here, in bus order, and names branches `L1-2`."
    )
    buses: Rows[BusRow] = Field([], description="Loads and fixed shunts.")
    branches: Rows[BranchRow] = Field([], description="Impedances and fixed taps.")
    generators: Rows[UnitRow] = Field([], description="Ranges, costs and emissions of units.")
    exchanges: Rows[Exchange] = Field([], description="Imports from and exports to neighbouring systems.")
    loss_formula: Losses | None = Field(None, description="B coefficients, for `formulation: balance`.")
    areas: Rows[AreaRow] = Field([], description="Cases joined as areas, or the case divided into areas.")
    ties: Rows[TieRow] = Field([], description="New branches between areas.")
    conventions: Conventions = Field(
        default_factory=Conventions, description="Angle references, live islands and idle units."
    )
    demand: Demand = Field(
        default_factory=Demand, description="Scaling of the loads, and their profile over the periods."
    )
    limits: Limits = Field(default_factory=Limits, description="Limits of voltages, flows and emissions.")
    controls: Controls = Field(default_factory=Controls, description="Taps and shunts that may move.")
    outages: Outages = Field(default_factory=Outages, description="Units and branches out of service.")

    def examine(self) -> None:
        brought = [row for row in self.areas if row.case]
        if brought and (self.case or len(brought) < len(self.areas)):
            raise brought[0].error("case", "either the file has one 'case', or every area brings its own")
        if not (self.case or brought or self.buses or (self.generators and self.demand.states_load)):
            cause = "needs the key 'case', or else 'areas' with cases, 'buses' written out"
            raise self.error(None, f"{cause}, or 'generators' with 'demand.total_mw'")
        if (self.case or brought) and self.given("base_mva"):
            raise self.error("base_mva", "belongs to a case that is written out in full")

    def network(self, within: tuple[Path, ...] = (), known: dict[object, Network] | None = None) -> Network:
        """The network that this file describes.

        `within` holds the files that build on it, and `known` the cases that earlier points of a sweep have opened.
        """
        network = self._foundation((*within, self.place().file.resolve()), {} if known is None else known)
        written_out = not network.generators and not self.case
        if self.number_from is not None:
            network = _numbered(network, self.number_from)
        network = replace(
            network,
            notes=tuple(dict.fromkeys((*network.notes, *self.notes))),
            emission_unit=self.emission_unit or network.emission_unit,
        )
        for table in ("buses", "branches", "generators"):
            rows = getattr(self, table)
            network = extended(network, table, [row for row in rows if row.new or written_out])
            network = edited(network, table, (row for row in rows if not (row.new or written_out)))
        network = extended(network, "generators", self.exchanges)
        if self.loss_formula:
            network = self.loss_formula.applied(network)
        if self.areas:
            network = divided(network, self.areas)
        for tie in self.ties:
            network = tie.added(network)
        network = network.with_twins_marked()
        for changes in (self.conventions, self.demand, self.limits):
            network = changes.applied(network)
        if self.demand.model_fields_set - {"periods", "period_h"}:
            network = _with_unscaled_wards_named(network)
        return self.outages.applied(with_features_of(self, self.controls.applied(network)))

    def _foundation(self, within: tuple[Path, ...], known: dict[object, Network]) -> Network:
        def opened(name: str, place: Place) -> Network:
            if (name, place.file) not in known:
                if len(known) >= MOST_KNOWN:
                    known.clear()
                known[name, place.file] = _opened(name, place, within)
            return known[name, place.file]

        if self.case:
            return opened(self.case, self.place("case"))
        cases = [opened(row.case, row.place("case")) for row in self.areas if row.case]
        if cases or self.buses:
            return joined(self.areas, cases, self.conventions) if cases else Network(self.base_mva)
        numbers = dict.fromkeys(row.bus for row in self.generators if row.bus is not None) or [1]
        return Network(self.base_mva, tuple(Bus(n, Range.point(1.0)) for n in numbers), formulation="balance")


def _opened(name: str, place: Place, within: tuple[Path, ...]) -> Network:
    source = open_case(name, place)
    if isinstance(source, Network):
        return source
    if source.resolve() in within:
        circle = " -> ".join(path.name for path in (*within, source))
        raise place.error(f"the cases build on each other in a circle: {circle}")
    if len(within) > MOST_LEVELS:
        raise place.error(f"the cases build on each other more than {MOST_LEVELS} deep")
    return read_case(source).network(within)


def read_case(path: Path) -> CaseFile:
    keys = read_yaml(path)
    if "scenario" in keys:
        raise keys.places["scenario"].error("this file is used as a case, and a case has no scenario")
    return CaseFile.model_validate(keys)


def _with_unscaled_wards_named(network: Network) -> Network:
    buses = [bus.id for bus in network.buses if bus.shunt_load]
    warning = f"'demand' does not scale the constant-impedance part of the wards at bus {enumerated(buses)}."
    return network.warned(warning) if buses else network


def _numbered(network: Network, first: int) -> Network:
    old = [number for bus in network.buses for number in bus.numbers]
    numbers: dict[Id, Id] = {number: first + i for i, number in enumerate(old)}

    def new_bus(bus: Id) -> Id:
        return numbers.get(bus, bus)

    by_bus = sorted(network.generators, key=lambda unit: network.position[unit.bus])
    unit_ids = {unit.id: first + g for g, unit in enumerate(by_bus)}
    branch_ids = {}
    circuits: Counter[frozenset[Id]] = Counter()
    for branch in network.branches:
        ends = new_bus(branch.from_bus), new_bus(branch.to_bus)
        circuits[frozenset(ends)] += 1
        branch_ids[branch.id] = branch_name("L", *ends, circuits[frozenset(ends)])
    buses = (replace(bus, name="") if bus.name.isdigit() else bus for bus in network.buses)  # old numbers
    renaming = Renaming(bus=new_bus, unit=unit_ids.__getitem__, branch=branch_ids.__getitem__)
    return renamed(replace(network, buses=tuple(buses), generators=tuple(by_bus)), renaming)
