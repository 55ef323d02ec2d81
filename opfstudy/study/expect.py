"""The key `expect`: figures that a study must give."""

from math import inf

from pydantic import Field, StrictInt

from opfstudy.errors import suggest
from opfstudy.grid.network import Network, Range
from opfstudy.study.questions.base import require_data
from opfstudy.study.section import Count, Label, NonNegative, Number, Pair, Row, Text
from opfstudy.study.selectors import OfBranch, OfBus, OfUnit

TOTALS = ("cost", "emission", "losses_mw", "reactive_mvar", "max_violation_pu", "wasted_cost")
COLUMNS = {
    "generators": ("p_mw", "q_mvar", "p_limit_mw"),
    "buses": ("vm_pu", "va_deg", "price", "load_mw", "load_mvar", "shunt_mvar"),
    "branches": (
        *("p_from_mw", "q_from_mvar", "p_to_mw", "q_to_mvar"),
        *("loss_mw", "loading_percent", "ratio", "shift_deg"),
    ),
}


_SELECTORS: dict[str, type[OfUnit | OfBus | OfBranch]] = {
    "generators": OfUnit,
    "buses": OfBus,
    "branches": OfBranch,
}


class Reading(Row):
    """One figure in a study's results."""

    quantity: Text = Field(description="A total, a pollutant, or a column of the generators, buses or branches.")
    run: Text | None = Field(None, description="The run's label; by default the last run.")
    bus: StrictInt | None = Field(None, description="For a column of a bus, or of the one unit there.")
    id: Label | None = Field(None, description="For a column of a unit or a branch.")
    between: Pair | None = Field(None, description="For a column of a branch.")
    period: Count | None = Field(None, description="The period, from 1; by default the sum over all.")

    def __str__(self) -> str:
        which = ", ".join(f"{key} {getattr(self, key)}" for key in self.given("bus", "id", "between", "period"))
        return f"{self.quantity} ({which})" if which else self.quantity

    def require_run(self, labels: list[str]) -> None:
        if self.run is not None and self.run not in labels:
            raise self.error("run", f"no run is labelled '{self.run}'{suggest(self.run, labels)}")

    def locate(self, network: Network) -> tuple[str, object] | None:
        """The table and the id of the element meant, or nothing for a total. Refuses what cannot be read."""
        known = [*TOTALS, *network.pollutants, *(column for table in COLUMNS.values() for column in table)]
        if self.quantity not in known:
            raise self.error("quantity", f"'{self.quantity}' is not a result{suggest(self.quantity, known)}")
        if self.period and self.period > network.periods:
            raise self.error("period", f"the study has only {network.periods}")
        by_unit = self.quantity in ("cost", "emission", *network.pollutants)
        if by_unit:
            require_data(network, self.quantity, self, "quantity")
        table = next((name for name, columns in COLUMNS.items() if self.quantity in columns), None)
        if by_unit and self.given("bus", "id"):
            table = "generators"
        selector = _SELECTORS.get(table or "")
        for key in self.given("bus", "id", "between"):
            if selector is None or key not in selector.model_fields:
                raise self.error(key, f"does not apply to '{self.quantity}'")
        if table is None or selector is None:
            return None
        (position,) = self.viewed_as(selector).find(network)
        return table, self.bus if table == "buses" else getattr(network, table)[position].id


class Expectation(Reading):
    value: Number | None = Field(None, description="What the figure should be.")
    tolerance: NonNegative | None = Field(None, description="How far from `value` it may lie; by default 1e-6 of it.")
    min: Number | None = Field(None, description="In place of `value`: the least it may be.")
    max: Number | None = Field(None, description="In place of `value`: the most it may be.")

    def examine(self) -> None:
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
