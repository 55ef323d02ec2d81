"""The key `generators`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from opfstudy.case.feature_keys import takes_feature_keys
from opfstudy.errors import enumerated
from opfstudy.grid.curves import Curve
from opfstudy.grid.elements import Generator, Id
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.service import freed, turned_off, turned_on
from opfstudy.schema.curves import Cost, Emitter, Quadratic
from opfstudy.schema.document import Real
from opfstudy.schema.section import Label, Number, Positive, Section, Span, Text, shown
from opfstudy.schema.selectors import UnitSelector, UsedIds, bus_position, edited, extended, matches


def _held_voltage(value: Any) -> Any:
    if value != "free" and not (type(value) in (int, Real) and 0 < value <= 2):
        raise ValueError(f"should be a voltage in per unit, or 'free', not {shown(value)}")
    return value


class SetPoint(Section):
    """Where the unit stands in a power flow. An optimisation only starts from it."""

    p_mw: Number | None = Field(None, description="Its active output, unless it is the slack.")
    q_mvar: Number | None = Field(None, description="Its reactive output; it then holds no voltage.")
    vm_pu: Annotated[Positive, Field(le=2)] | None = Field(
        None, description="The voltage that it holds, at its own bus unless `regulated_bus` is given."
    )
    regulated_bus: Label | None = Field(None, description="The bus whose voltage it holds.")
    q_share: Positive | None = Field(
        None, description="Its bus's weight, at first 1, where several buses give reactive power to hold one."
    )

    def examine(self) -> None:
        for key in ("vm_pu", "regulated_bus", "q_share"):
            if len(self.given("q_mvar", key)) == 2:
                raise self.error(key, "a unit holds either its reactive output or its voltage")

    def applied(self, unit: Generator, network: Network) -> Generator:
        base_mva = network.base_mva
        if self.p_mw is not None:
            unit = replace(unit, set_point=self.p_mw / base_mva)
        if self.q_mvar is not None:
            unit = replace(unit, set_q=self.q_mvar / base_mva, regulating=False)
        if self.vm_pu:
            unit = replace(unit, set_voltage=self.vm_pu, regulating=True, regulated_bus=None)
        if self.regulated_bus is not None:
            if not unit.set_voltage:
                raise self.error("regulated_bus", f"needs 'vm_pu', since {unit} has no set voltage")
            bus = network.buses[bus_position(network, self.regulated_bus, self, "regulated_bus")].id
            unit = replace(unit, regulating=True, regulated_bus=None if bus == unit.bus else bus)
        return replace(unit, q_share=self.q_share or unit.q_share)


@takes_feature_keys("generators")
class UnitRow(Emitter, UnitSelector):
    usual_names: ClassVar[dict[str, str]] = {
        **dict.fromkeys(("unit", "name", "generator", "gen"), "'id'"),
        **dict.fromkeys(("pmin", "minp"), "'p_mw.min'"),
        **dict.fromkeys(("pmax", "maxp"), "'p_mw.max'"),
        **dict.fromkeys(("a", "c"), "'cost.quadratic' or 'cost.constant'"),
        **dict.fromkeys(("rampup", "ur"), "'ramp_mw.up'"),
        **dict.fromkeys(("rampdown", "dr"), "'ramp_mw.down'"),
        "qmin": "'q_mvar.min'",
        "qmax": "'q_mvar.max'",
        "b": "'cost.linear'",
        "e": "'cost.valve_amplitude'",
        "f": "'cost.valve_rate'",
    }

    new: bool = Field(False, description="Adds the unit, from 0 MW with no other limit. Implied with no `case`.")
    p_mw: Span | None = Field(None, description="The range of active output.")
    q_mvar: Span | None = Field(None, description="The range of reactive output.")
    vm_pu: Annotated[Positive | Literal["free"], BeforeValidator(_held_voltage)] | None = Field(
        None, description="The voltage at which the unit holds its bus, or `free` for the bus's own band."
    )
    set_point: SetPoint | None = Field(None, description="In place of the case's own, for a power flow.")
    in_service: bool | None = Field(
        None, description="Turns on a unit that the case has out of service, or turns one off."
    )
    kind: Text | None = Field(
        None, description="Such as coal or wind. The figure of the dispatch has a layer for each."
    )
    holds_reserve: bool | None = Field(
        None, description="With `false`, its spare capacity does not count towards the reserve of a region."
    )
    cost: Cost | None = Field(None, description="Replaces the unit's whole cost of active output.")

    @property
    def may_name_spare_unit(self) -> bool:
        """Whether it may name a unit out of service and leave it off. Any other such row is refused as a slip."""
        is_from_a_table = not self.place().key
        return not self.in_service and (self.cost is not None or is_from_a_table or self.in_service is False)

    def blank(self, network: Network, taken: UsedIds) -> Generator:
        if self.bus is None and len(network.buses) > 1:
            raise self.error(None, "a new unit needs 'bus'")
        bus = network.buses[0 if self.bus is None else bus_position(network, self.bus, self, "bus")].id
        name = taken.highest + 1 if self.id is None else self.id
        return Generator(name, bus, Range(0, inf), FREE, slack=False if network.names_slacks else None)

    def applied(self, unit: Generator, network: Network) -> Generator:
        base_mva = network.base_mva
        if self.set_point:
            unit = self.set_point.applied(unit, network)
        if self.vm_pu is not None:
            held = None if self.vm_pu == "free" else self.vm_pu
            unit = replace(unit, held_voltage=held, regulating=unit.regulating or held is not None)
        if self.set_point and self.set_point.regulated_bus is not None and unit.regulated_bus is not None:
            if unit.held_voltage:
                raise self.set_point.error("regulated_bus", f"{unit} has its own bus fixed; give it 'vm_pu: free'")
            if unit.q_per_p is not None:
                raise self.set_point.error("regulated_bus", f"{unit} keeps its power factor, and holds no voltage")
        return replace(
            unit,
            p=self.p_mw.over(unit.p, base_mva) if self.p_mw else unit.p,
            q=self.q_mvar.over(unit.q, base_mva) if self.q_mvar else unit.q,
            cost=self.cost.curve(base_mva) if self.cost else unit.cost,
            kind=self.kind or unit.kind,
            holds_reserve=unit.holds_reserve if self.holds_reserve is None else self.holds_reserve,
            emissions=unit.emissions | self.curves(base_mva),
        )

    def verify(self, network: Network, position: int) -> None:
        self.require_rates_per_mw(network.base_mva, network.max_outputs[position])


def with_unit_rows(network: Network, new: list[UnitRow], changes: list[UnitRow]) -> Network:
    """The network with the rows of `generators` applied.

    A unit that is turned off keeps what its row says, so that a file above can turn it on again. A table or a list of
    costs may cover all the units of a case. Those that are out of service stay so.
    """
    changes = [row for row in changes if not (row.may_name_spare_unit and row.names_isolated_unit(network))]
    network = freed(network, _spares(changes, new, network))
    switched = [row for row in changes if row.in_service is not None]
    spare_switched = {unit.id for row in switched for unit in row.find_spare(network)}
    listed = [row for row in changes if row.in_service is None and row.may_name_spare_unit]
    left_off = list(dict.fromkeys(unit.id for unit in _spares(listed, new, network) if unit.id not in spare_switched))
    injections = {
        plain_name(name) for unit in network.spare_units if unit.is_injection for name in (str(unit.id), unit.name)
    }
    if duplicates := [row.id for row in new if row.id and plain_name(str(row.id)) in injections]:
        cause = "A new unit has the name of a fixed injection, and both count. Without 'new' the row changes that one"
        network = network.warned(f"{cause}: {enumerated(duplicates)}.")
    network = turned_on(network, {*spare_switched, *left_off})
    first_new = len(network.generators)
    network = extended(network, "generators", new)
    network = edited(_with_dropped_term_warnings(network, changes), "generators", changes)
    rows = [*enumerate(new, start=first_new), *matches(switched, network)]
    network = _with_blank_cell_warnings(network, rows[: len(new)])
    if left_off:
        note = f"Listed under 'generators', but out of service without 'in_service: true': unit {enumerated(left_off)}."
        network = network.noted(note)
    return turned_off(network, {*left_off, *(network.generators[g].id for g, row in rows if row.in_service is False)})


def _with_dropped_term_warnings(network: Network, changes: list[UnitRow]) -> Network:
    """Warn of dropped terms: a row's curve replaces the base case's whole curve, even if it gives one term."""
    dropped: dict[str, list[Id]] = {}
    for g, row in matches([row for row in changes if row.cost or row.emissions], network):
        unit = network.generators[g]
        curves: list[tuple[str, Quadratic | None, Curve | None]] = [("cost", row.cost, unit.cost)]
        for name, new, old in curves + [(name, new, unit.emissions.get(name)) for name, new in row.emissions.items()]:
            if new and old and (terms := new.drops(old)):
                dropped.setdefault(f"A new {name} curve drops the case's {' and '.join(terms)}", []).append(unit.id)
    for remark, units in dropped.items():
        network = network.warned(f"{remark}; give each, if only as 0: unit {enumerated(units)}.")
    return network


def _with_blank_cell_warnings(network: Network, new: list[tuple[int, UnitRow]]) -> Network:
    """Warn of new units with a blank price or maximum in a table. That is likely a slip, and favours the unit."""
    rows = [(network.generators[g], row) for g, row in new if not row.place().key]
    for outer, inner, meaning in (("cost", "linear", "counts as 0"), ("p_mw", "max", "is no limit")):
        sections = [
            (unit, section) for unit, row in rows if (section := getattr(row, outer)) and not section.given("points")
        ]
        blank = [unit.id for unit, section in sections if not section.given(inner)]
        if 0 < len(blank) < len(sections):
            network = network.warned(f"An empty {outer}.{inner} {meaning}: unit {enumerated(blank)}.")
    return network


def _spares(rows: list[UnitRow], new: list[UnitRow], network: Network) -> list[Generator]:
    """The units out of service that these rows name. A row that fits a new unit means that one."""
    if not (network.spare_units and rows):
        return []
    with_new = extended(network, "generators", new)
    return [unit for row in rows for unit in row.find_spare(with_new)]
