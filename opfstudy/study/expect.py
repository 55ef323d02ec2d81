"""The key `expect`: figures that a study must give."""

from math import inf
from typing import Any

from pydantic import Field

from opfstudy.case.measurable import require_data
from opfstudy.errors import suggest
from opfstudy.features.catalogue import FEATURES, declared
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import Range
from opfstudy.schema.regions import find_area
from opfstudy.schema.section import Count, Label, NonNegative, Number, Pair, Row, Text
from opfstudy.schema.selectors import BranchSelector, BusSelector, UnitSelector

SUMMARY_QUANTITIES = (
    *("max_violation_pu", "wasted_cost", "load_mva", "investment", "operating_cost", "circuits", "ties", "gap"),
    *("objective", "station_cost", "lost_load_mw", "shed_mw", "added_cost", "price_of_security", "unsurvived"),
    *("best", "mean", "worst", "standard_deviation", "feasible_trials", "rounds", "bound"),
    *("broken_limits", "new_limits", "worsened_limits", "added_overload_percent", "max_loading_percent"),
    *("lps", "master_rounds", "master_columns", "hypervolume", "front_points", "capacity_mw", "total_cost"),
    *("value_of_perfect_information", "value_of_stochastic_solution"),
    *(f"{amount}_spread_{level}" for amount in ("cost", "emission") for level in ("areas", "sub_areas")),
    *(key for key, _ in declared("rows", "TOTALS")),
    *("saved_voltage_distance_pu", "saved_angle_distance_deg"),
    *("load_payments", "revenue", "rent", "uplift"),
    *(each.field for each in QUANTITIES.values() if not each.is_power),
)
"""Fields of a run's summary."""

_TOTALS = {"losses_mw": ("system", "losses_mw"), "reactive_mvar": ("generators", "q_mvar")}
_COLUMNS = {
    "generators": ("p_mw", "q_mvar", "s_mva", "revenue", "profit", "uplift", *declared("rows", "UNIT_COLUMNS")),
    "buses": (
        *("vm_pu", "va_deg", "price", "load_mw", "load_mvar", "shunt_mvar", "p_injected_mw", "q_injected_mvar"),
        *("s_injected_mva", "voltage_change_percent", "rank", "price_energy", "price_congestion", "price_loss"),
    ),
    "branches": (
        *("p_from_mw", "q_from_mvar", "p_to_mw", "q_to_mvar", "s_from_mva", "s_to_mva"),
        *("loss_mw", "loss_mvar", "loss_mva", "loading_percent", "ratio", "shift_deg", "compensation"),
        *("shadow_price", "rent"),
    ),
}
_AGGREGATE_COLUMNS = {
    "station": (
        *("units", "p_mw", "q_mvar", "s_mva", "cost", "emission", "average_price"),
        *("p_min_mw", "p_max_mw", "q_min_mvar", "q_max_mvar", "s_min_mva", "s_max_mva"),
    ),
    "system": (
        *("p_mw", "q_mvar", "s_mva", "load_mw", "losses_mw", "losses_mvar", "losses_mva", "power_factor"),
        *("cost", "average_cost", "cost_of_losses", "cost_of_demand"),
    ),
}
_FEATURE_TABLES = {
    getattr(feature.file("rows"), "TABLE", feature.folder()): feature
    for feature in FEATURES
    if feature.function("rows", "labels")
}
_AREA_COLUMNS = ("cost", "emission", "p_mw", "load_mw", "load_mvar", "net_export_mw", "payments", "revenue")
_SELECTORS = ("of", "area", "bus", "id", "between", "circuit")


class Reading(Row):
    """One figure in a study's results."""

    quantity: Text = Field(description="A total, a pollutant, or a column of the generators, buses or branches.")
    run: Text | None = Field(
        None, description="The run's label; by default the last run, or a contingency study's dispatch."
    )
    at: dict[str, Any] = Field({}, description="In a sweep: only the points with these values; by default all.")
    of: Text | None = Field(
        None,
        description="For a column of the `station` at `bus`, of the `system`, or of the row `id` in "
        f"{', '.join(f'`{name}`' for name in _FEATURE_TABLES)}.",
    )
    area: Text | None = Field(None, description="For a column of an area or a sub-area.")
    bus: Label | None = Field(None, description="For a column of a bus, or of the one unit there.")
    id: Label | None = Field(None, description="For a column of a unit or a branch.")
    between: Pair | None = Field(None, description="For a column of a branch; `from` means the first of the two.")
    circuit: Count | None = Field(None, description="Which of several parallel branches.")
    period: Count | None = Field(None, description="From 1. By default totals are over all, and others hold in each.")

    def __str__(self) -> str:
        which = ", ".join(f"{key} {getattr(self, key)}" for key in self.given(*_SELECTORS, "period"))
        return f"{self.quantity} ({which})" if which else self.quantity

    def applies(self, point: dict[str, Any]) -> bool:
        return all(point.get(path) == value for path, value in self.at.items())

    @property
    def is_of_the_summary(self) -> bool:
        """A total that is also a column is that column where the row names an element."""
        is_a_column = self.of in _FEATURE_TABLES or any(self.quantity in columns for columns in _COLUMNS.values())
        return self.quantity in SUMMARY_QUANTITIES and not (is_a_column and self.given(*_SELECTORS))

    def is_amount(self, network: Network) -> bool:
        """Whether the figure is a sum over its rows, and not one value in each period."""
        return self.quantity in ("cost", "emission", *_TOTALS, *network.pollutants)

    def check_against(self, network: Network, labels: list[str]) -> None:
        """Refuse what this study's results cannot hold."""
        if self.run is not None and self.run not in labels:
            raise self.error("run", f"no run is labelled '{self.run}'{suggest(self.run, labels)}")
        if self.period and self.period > network.periods:
            raise self.error("period", f"the study has only {network.periods}")
        if self.is_of_the_summary:
            self._allow_only()
            if self.period:
                raise self.error("period", f"does not apply to '{self.quantity}'")
        else:
            self.locate(network)

    def locate(self, network: Network) -> tuple[str, str, dict[str, object]]:
        """The table and column of the figure, and the cells that pick its rows."""
        name = self.quantity
        by_unit = ("cost", "emission", *network.pollutants)
        table = next((table for table, columns in _COLUMNS.items() if name in columns), None)
        if self.of and self.of in _FEATURE_TABLES:
            return self._locate_in_feature(self.of, network)
        if self.of:
            return self._locate_aggregate(self.of, network)
        if name in _TOTALS:
            self._allow_only()
            return *_TOTALS[name], {}
        if name in by_unit:
            require_data(network, name, self, "quantity")
        elif table is None and not (self.area and name in _AREA_COLUMNS):
            known = [
                *by_unit,
                *_TOTALS,
                *SUMMARY_QUANTITIES,
                *(column for columns in _COLUMNS.values() for column in columns),
            ]
            raise self.error("quantity", f"'{name}' is not a result{suggest(name, known)}")
        if self.area is not None and name in _AREA_COLUMNS:
            self._allow_only("area")
            if (area := find_area(self.area, network, self, "area")) not in network.areas:
                raise self.error("area", "is an area of the case, and the results have only those under 'areas'")
            return "areas", name, {"area": area.name}
        if table == "buses":
            self._allow_only("bus")
            (i,) = self.viewed_as(BusSelector).find(network)
            return table, name, {"bus": network.buses[i].id if isinstance(self.bus, str) else self.bus}
        if table == "branches":
            return self._locate_branch(network)
        self._allow_only("bus", "id")
        column = f"emission_{name}" if name in network.pollutants else name
        if name in by_unit and not self.given("bus", "id"):
            return "generators", column, {}
        return "generators", column, {"id": network.generators[self.viewed_as(UnitSelector).find(network)[0]].id}

    def _locate_aggregate(self, of: str, network: Network) -> tuple[str, str, dict[str, object]]:
        if of not in _AGGREGATE_COLUMNS:
            raise self.error("of", f"'{of}' is not known{suggest(of, [*_AGGREGATE_COLUMNS, *_FEATURE_TABLES])}")
        if self.quantity not in _AGGREGATE_COLUMNS[of]:
            raise self.error(
                "quantity", f"a {of} has no '{self.quantity}'{suggest(self.quantity, _AGGREGATE_COLUMNS[of])}"
            )
        if of == "system":
            self._allow_only("of")
            return "system", self.quantity, {}
        self._allow_only("of", "bus")
        return "stations", self.quantity, {"bus": network.buses[self.viewed_as(BusSelector).find(network)[0]].id}

    def _locate_in_feature(self, table: str, network: Network) -> tuple[str, str, dict[str, object]]:
        """Locate a figure in a feature's table, whose first label is its `id`. A lone row needs no `id`."""
        self._allow_only("of", "id")
        kind, rows = _FEATURE_TABLES[table], vars(_FEATURE_TABLES[table].file("rows"))
        if self.quantity not in rows["COLUMNS"]:
            raise self.error("quantity", f"'{table}' has no '{self.quantity}'{suggest(self.quantity, rows['COLUMNS'])}")
        if not (feature := network.feature(kind)):
            raise self.error("of", f"the study has no {kind.title}")
        labels = [next(iter(each.items())) for each in rows["labels"](feature, network)]
        found = [(key, label) for key, label in labels if self.id is None or str(label) == str(self.id)]
        if len(found) != 1:
            raise self.error(
                "id", f"needs the 'id' of one row of '{table}'{suggest(self.id, (each for _, each in labels))}"
            )
        return table, self.quantity, dict(found)

    def _locate_branch(self, network: Network) -> tuple[str, str, dict[str, object]]:
        self._allow_only("id", "between", "circuit")
        selector = self.viewed_as(BranchSelector)
        branch, column = network.branches[selector.find(network)[0]], self.quantity
        if column in ("ratio", "shift_deg"):
            selector.require_tap_side(branch, network, "between")
        if selector.reverses(branch, network):
            column = "_".join({"from": "to", "to": "from"}.get(word, word) for word in column.split("_"))
        return "branches", column, {"id": branch.id}

    def _allow_only(self, *keys: str) -> None:
        if others := [key for key in self.given(*_SELECTORS) if key not in keys]:
            raise self.error(others[0], f"does not apply to '{self.quantity}'")


class Expectation(Reading):
    value: Number | None = Field(None, description="What the figure should be.")
    tolerance: NonNegative | None = Field(None, description="How far from `value` it may lie; by default 1e-6 of it.")
    min: Number | None = Field(None, description="In place of `value`: the least it may be.")
    max: Number | None = Field(None, description="In place of `value`: the most it may be.")

    def examine(self) -> None:
        if self.quantity == "ties":
            raise self.error("quantity", "'ties' is no number; expect 'circuits' or 'investment'")
        if (self.value is None) == (not self.given("min", "max")):
            raise self.error(None, "needs either 'value', or 'min' and 'max' or one of them")
        if self.value is None and self.tolerance is not None:
            raise self.error("tolerance", "belongs with 'value'")
        if self.accepted.low > self.accepted.high:
            raise self.error("min", f"the minimum {self.min:g} is above the maximum {self.max:g}")

    @property
    def accepted(self) -> Range:
        if self.value is None:
            return Range(-inf if self.min is None else self.min, inf if self.max is None else self.max)
        tolerance = 1e-6 * (abs(self.value) or 1) if self.tolerance is None else self.tolerance
        return Range(self.value - tolerance, self.value + tolerance)
