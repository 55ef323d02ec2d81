"""A case file: changes on top of another case. A study file has the same keys, and more."""

from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.case.areas import AreaRow, Conventions, TieRow, divided, joined
from opfstudy.case.clocks import with_series
from opfstudy.case.controls import Controls
from opfstudy.case.dated_outages import CaseOutages
from opfstudy.case.demand import Demand
from opfstudy.case.elements import BranchRow, BusRow, branch_name
from opfstudy.case.exchanges import Exchange
from opfstudy.case.feature_keys import takes_feature_keys, with_features_of
from opfstudy.case.formats import listed_formats
from opfstudy.case.horizon import PEAK, Horizon
from opfstudy.case.limits import Limits
from opfstudy.case.load_series import with_loads_of
from opfstudy.case.losses import Losses
from opfstudy.case.overrides import with_override_warnings
from opfstudy.case.series import LOADS, Series, SeriesRow, with_features_of_series
from opfstudy.case.sources import open_case
from opfstudy.case.units import UnitRow, with_unit_rows
from opfstudy.errors import enumerated
from opfstudy.features.zones_and_fuels.printed import one_row_for_each_unit
from opfstudy.grid.elements import Bus, Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.service import freed, without_spare_units
from opfstudy.grid.solved_state import marked_as_read
from opfstudy.grid.transform import renamed
from opfstudy.readers.tables.length import under_a_horizon
from opfstudy.schema.document import MOST_LEVELS, Items, Keys, Place, read_yaml
from opfstudy.schema.section import Positive, Rows, Section, Text
from opfstudy.schema.selectors import edited, extended

MOST_CACHED_CASES = 8

Remarks = Annotated[list[Text], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


@takes_feature_keys("")
class CaseFile(Section):
    """The keys that describe the network apply in the order in which they stand here, but the features' own
    sections apply before `limits`, and `series` and `outages` apply last.
    """

    title: Text | None = Field(None, description="One line that says what this is.")
    notes: Remarks = Field([], description="One remark or several for the results, such as where data is from.")
    case: Text | None = Field(
        None,
        description="A built-in case, `pandapower:NAME`, `pglib:NAME`, `pglib-uc:NAME`, `simbench:CODE`, "
        f"or {listed_formats()}.",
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
    series: list[SeriesRow] = Field([], description="Tables of loads, wind, prices and the like, by period.")
    horizon: Horizon = Field(default_factory=Horizon, description="Which periods of the tables are solved, and how.")
    limits: Limits = Field(default_factory=Limits, description="Limits of voltages, flows and emissions.")
    controls: Controls = Field(default_factory=Controls, description="Taps and shunts that may move.")
    outages: CaseOutages = Field(default_factory=CaseOutages, description="Elements out of service, or at times so.")

    @classmethod
    def expand(cls, data: Keys) -> None:
        super().expand(data)
        if isinstance(data.get("generators"), Items):
            data["generators"] = one_row_for_each_unit(data["generators"])

    @property
    def describes_a_case(self) -> bool:
        states_load = self.demand.states_load or any(row.sets == "load_mw" for row in self.series)
        return bool(self.case or any(row.case for row in self.areas) or self.buses or (self.generators and states_load))

    def examine(self) -> None:
        with_cases = [row for row in self.areas if row.case]
        if with_cases and (self.case or len(with_cases) < len(self.areas)):
            raise with_cases[0].error("case", "either the file has one 'case', or every area brings its own")
        if not self.describes_a_case:
            if self.generators and self.demand.profile:
                raise self.demand.error("profile", "holds factors, so it needs 'total_mw'; rows with 'load_mw' hold MW")
            cause = "needs the key 'case', or else 'areas' with cases, 'buses' written out"
            raise self.error(None, f"{cause}, or 'generators' with 'demand.total_mw'")
        if (self.case or with_cases) and self.given("base_mva"):
            raise self.error("base_mva", "belongs to a case that is written out in full")
        for row in self.series:
            if row.sets in ("load_mw", "load_mvar") and self.demand.has_own_loads:
                raise row.error("sets", "'demand.profile' sets loads too; keep only factors there, or use series alone")
            if (
                row.sets == "load_mw"
                and row.of == "system"
                and (keys := self.demand.given("total_mw", "profile", "profile_p"))
            ):
                raise row.error("of", f"the system's load is set here, so 'demand.{keys[0]}' would have no effect")

    def network(
        self,
        including_files: tuple[Path, ...] = (),
        case_cache: dict[object, Network] | None = None,
        outer_horizon: Horizon | None = None,
        base: "CaseFile | None" = None,
    ) -> Network:
        """The network that this file describes.

        `including_files` holds the files that build on it, and `outer_horizon` their horizon. `case_cache` holds the
        cases that earlier points of a sweep have opened. `base` stands in for the key `case`.
        """
        horizon = self._horizon(outer_horizon)
        files, case_cache = (*including_files, self.place().file.resolve()), {} if case_cache is None else case_cache
        network = base.network(files, case_cache, horizon) if base else self._base_case(files, case_cache, horizon)
        network = replace(
            network,
            notes=tuple(dict.fromkeys((*network.notes, *self.notes))),
            emission_unit=self.emission_unit or network.emission_unit,
            horizon=network.horizon or (horizon.stretch if horizon else None),
        )
        return with_series(
            self.series, network, horizon, self.demand.period_h, partial(self._applied_to, network, horizon)
        )

    def _applied_to(self, network: Network, horizon: Horizon | None, series: list[Series]) -> Network:
        base_case, network = network, self.conventions.applied(self._with_elements(network, series))
        network = self._with_loads(network, series, horizon or self.horizon)
        network = self.controls.applied(self.limits.applied(with_features_of(self, network)))
        network = with_features_of_series(series, network)
        if self.demand.has_profile and (
            set(base_case.profile) - {1 + 1j} or any(bus.schedule for bus in base_case.buses)
        ):
            network = network.warned("'demand.profile' replaces the loads by period that the case has.")
        return self.outages.applied(
            network if self.number_from is not None else with_override_warnings(base_case, network)
        )

    def _horizon(self, outer_horizon: Horizon | None) -> Horizon | None:
        own = self.horizon if self.given("horizon") else None
        return outer_horizon if outer_horizon and (outer_horizon.stretch or not own) else own

    def _with_elements(self, network: Network, series: list[Series]) -> Network:
        written_out = not network.generators and not self.case
        if self.number_from is not None:
            network = _renumbered(network, self.number_from)
        if self.demand.zip and self.demand.zip.from_case:
            network = self.demand.zip.applied(network)
        for each in series:
            network = each.with_units_on(network)
        for table in ("buses", "branches", "generators"):
            new = [row for row in getattr(self, table) if row.new or written_out]
            changes = [row for row in getattr(self, table) if not (row.new or written_out)]
            if table == "generators":
                network = with_unit_rows(network, new, changes)
            else:
                network = edited(extended(network, table, new), table, changes)
        if self.demand.zip and not self.demand.zip.from_case:
            network = edited(self.demand.zip.applied(network), "buses", [row for row in self.buses if row.zip])
        for each in series:
            network = freed(network, each.spare_units(network))
        network = freed(network, (unit for row in self.outages.generators for unit in row.find_spare(network)))
        network = extended(network, "generators", self.exchanges)
        if self.loss_formula:
            network = self.loss_formula.applied(network)
        if self.areas:
            network = divided(network, self.areas)
        for tie in self.ties:
            network = tie.added(network)
        return network.with_twins_marked()

    def _with_loads(self, network: Network, series: list[Series], horizon: Horizon) -> Network:
        network = self.demand.scheduled(network, horizon, [each.table.timing for each in series])
        for each in series:
            network = each.noted(network)
        network = self.demand.scaled(with_loads_of(series, network))
        if self.demand.model_fields_set - {"periods", "period_h", "zip"} or any(
            row.sets in LOADS for row in self.series
        ):
            network = _with_ward_warning(network)
        return network

    def _base_case(
        self, including_files: tuple[Path, ...], case_cache: dict[object, Network], horizon: Horizon | None
    ) -> Network:
        def opened(name: str, place: Place) -> Network:
            key = name, place.file, (horizon.start, horizon.periods) if horizon else None
            if key not in case_cache:
                if len(case_cache) >= MOST_CACHED_CASES:
                    case_cache.clear()
                case_cache[key] = _opened(name, place, including_files, horizon)
            return case_cache[key]

        if self.case:
            return opened(self.case, self.place("case"))
        cases = [opened(row.case, row.place("case")) for row in self.areas if row.case]
        if cases or self.buses:
            return joined(self.areas, cases, self.conventions) if cases else Network(self.base_mva)
        numbers = dict.fromkeys(row.bus for row in self.generators if isinstance(row.bus, int)) or [1]
        return Network(self.base_mva, tuple(Bus(n, Range.point(1.0)) for n in numbers), formulation="balance")


def _opened(name: str, place: Place, including_files: tuple[Path, ...], horizon: Horizon | None) -> Network:
    source = open_case(name, place, horizon)
    if isinstance(source, Network):
        return marked_as_read(source)
    if source.resolve() in including_files:
        circle = " -> ".join(path.name for path in (*including_files, source))
        raise place.error(f"the cases build on each other in a circle: {circle}")
    if len(including_files) > MOST_LEVELS:
        raise place.error(f"the cases build on each other more than {MOST_LEVELS} deep")
    with under_a_horizon(bool(horizon and horizon.stretch)):
        case = read_case(source)
    return case.network(including_files, outer_horizon=horizon)


def read_case(path: Path) -> CaseFile:
    keys = read_yaml(path)
    if "scenario" in keys:
        raise keys.places["scenario"].error("this file is used as a case, and a case has no scenario")
    with under_a_horizon("horizon" in keys):
        case = CaseFile.model_validate(keys)
    if case.horizon.start == PEAK:
        raise case.horizon.error("start", "'peak' belongs in the study, and not in its case")
    if case.horizon.window:
        raise case.horizon.error("window", "says how to solve, so it belongs in the study and not in its case")
    return case


def _with_ward_warning(network: Network) -> Network:
    buses = [bus.id for bus in network.buses if bus.shunt_load]
    warning = f"'demand' does not scale the constant-impedance part of the wards or loads at bus {enumerated(buses)}."
    return network.warned(warning) if buses else network


def _renumbered(network: Network, first: int) -> Network:
    network = without_spare_units(network, [unit.id for unit in network.spare_units if unit.is_injection])
    old = [number for bus in network.buses for number in bus.numbers]
    numbers: dict[Id, Id] = {number: first + i for i, number in enumerate(old)}

    def new_bus(bus: Id) -> Id:
        return numbers.get(bus, bus)

    by_bus = sorted(network.generators, key=lambda unit: network.position[unit.bus])
    unit_ids = {unit.id: first + g for g, unit in enumerate((*by_bus, *network.spare_units))}
    branch_ids = {}
    circuits: Counter[frozenset[Id]] = Counter()
    for branch in network.branches:
        ends = new_bus(branch.from_bus), new_bus(branch.to_bus)
        circuits[frozenset(ends)] += 1
        branch_ids[branch.id] = branch_name("L", *ends, circuits[frozenset(ends)])
    buses = (replace(bus, name="") if bus.name.isdigit() else bus for bus in network.buses)  # old numbers
    renaming = Renaming(bus=new_bus, unit=unit_ids.__getitem__, branch=branch_ids.__getitem__)
    return renamed(replace(network, buses=tuple(buses), generators=tuple(by_bus)), renaming)
