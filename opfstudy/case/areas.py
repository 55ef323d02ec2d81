"""The keys `areas`, `ties` and `conventions`."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field, StrictInt

from opfstudy.case.elements import unused_name
from opfstudy.case.limits import Rating
from opfstudy.errors import enumerated, suggest
from opfstudy.grid.elements import Area, Branch, Generator, Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Network
from opfstudy.grid.transform import joined_features, rebased, renamed
from opfstudy.schema.regions import Buses, bus_set
from opfstudy.schema.section import Count, NonNegative, Number, Pair, Row, Section, Text
from opfstudy.schema.selectors import UsedIds, bus_position, own_areas_by_label


class AreaRow(Row):
    """Either every area brings a `case`, or each has `buses` of the one case, or the name of one of its areas."""

    name: Text = Field(description="What the tables call it.")
    case: Text | None = Field(None, description="The case that this area is. Its ids get `@` and the area's name.")
    bus_offset: StrictInt = Field(0, description="With `case`: added to each of its bus numbers.")
    buses: Buses | None = Field(None, description="In place of `case`: the area's buses, like `[1, 2, 5-9]`.")
    sub_areas: dict[str, Buses] = Field({}, description="The buses of each sub-area by its name, after the offset.")

    def examine(self) -> None:
        if len(self.given("case", "buses")) > 1:
            raise self.error(None, "needs either 'case' or 'buses'")
        if not self.case and self.given("bus_offset"):
            raise self.error("bus_offset", "belongs with 'case'")

    def members(self, network: Network) -> frozenset[Id]:
        if self.buses:
            return bus_set(self.buses, network, self, "buses")
        if self.case:
            return frozenset(bus for bus, name in network.area_of.items() if name == self.name)
        if self.name not in (own := own_areas_by_label(network)):
            raise self.error(
                None, f"needs either 'case' or 'buses', or the name of an area of the case{suggest(self.name, own)}"
            )
        return own[self.name].buses

    def placed(self, network: Network, base_mva: float) -> Network:
        """The area's own case, under the ids and on the base that it has in the joined one."""
        if network.areas:
            raise self.error("case", "has areas of its own, and areas cannot be nested")

        if network.loss_formula or network.formulation != "ac":
            raise self.error("case", "has a loss formula or no network, so it cannot be joined to others")

        def own(name: Id) -> str:
            return f"{name}@{self.name}"

        def area_bus(bus: Id) -> Id:
            return own(bus) if isinstance(bus, str) else bus + self.bus_offset

        network = rebased(renamed(network, Renaming(bus=area_bus, unit=own, branch=own)), base_mva)
        buses = frozenset(bus.id for bus in network.buses)
        schedules = network.demand.T.tolist() if network.profile else [()] * len(buses)
        return replace(
            network,
            buses=tuple(
                replace(bus, schedule=tuple(loads), area=own(bus.area) if bus.area else "")
                for bus, loads in zip(network.buses, schedules, strict=True)
            ),
            branches=tuple(
                replace(each, device=own(each.device)) if each.device else each for each in network.branches
            ),
            features=tuple(feature.as_area(self.name, buses) for feature in network.features),
            areas=(Area(self.name, buses),),
        )


def joined(rows: list[AreaRow], cases: list[Network], conventions: "Conventions") -> Network:
    """The areas' cases side by side, on the first one's base, with no tie between them yet."""
    networks = [row.placed(case, cases[0].base_mva) for row, case in zip(rows, cases, strict=True)]
    owners: dict[int, AreaRow] = {}
    for row, network in zip(rows, networks, strict=True):
        numbers = [number for bus in network.buses for number in bus.numbers]
        if shared := [number for number in numbers if number in owners]:
            offset = row.bus_offset + max(owners) + 1 - min(numbers)
            cause = f"overlaps area {owners[shared[0]].name} at bus {enumerated(shared)}"
            raise row.error("bus_offset", f"area {row.name} {cause}; a bus_offset of {offset} would clear it")
        owners |= dict.fromkeys(numbers, row)
    scheduled = [(row, network) for row, network in zip(rows, networks, strict=True) if network.profile]
    emitting = [(row, network) for row, network in zip(rows, networks, strict=True) if network.emission_unit]
    for group, name in ((scheduled, "periods"), (scheduled, "period_hours"), (emitting, "emission_unit")):
        for row, network in group:
            if (value := getattr(network, name)) != (first := getattr(group[0][1], name)):
                raise row.error(
                    "case", f"has {name.replace('_', ' ')} {value}, but area {group[0][0].name} has {first}"
                )
    timed = [(row, network) for row, network in scheduled if network.times]
    for row, network in timed:
        if network.times != timed[0][1].times:
            raise row.error("case", f"has other times than area {timed[0][0].name}")
    for row, network in zip(rows, networks, strict=True):
        if network.idle_constants != networks[0].idle_constants and conventions.idle_constants is None:
            cause = f"differs from area {rows[0].name} in 'conventions.idle_constants'; set it for all in this file"
            raise row.error("case", cause)
    return Network(
        cases[0].base_mva,
        **{
            table: tuple(each for network in networks for each in getattr(network, table))  # type: ignore[arg-type]
            for table in ("buses", "generators", "spare_units", "branches", "areas", "notes", "warnings")
        },
        profile=((1 + 1j,) * scheduled[0][1].periods) if scheduled else (),
        period_hours=(scheduled[0][1] if scheduled else networks[0]).period_hours,
        represented_hours=next((each.represented_hours for each in networks if each.represented_hours), None),
        times=timed[0][1].times if timed else (),
        horizon=(timed or scheduled)[0][1].horizon if scheduled else None,
        emission_unit=emitting[0][1].emission_unit if emitting else "",
        idle_constants=networks[0].idle_constants,
        n_minus_1_limits=any(network.n_minus_1_limits for network in networks),
        crossed_limits=tuple(each for network in networks for each in network.crossed_limits),
        detached_load=sum(network.detached_load * max(np.real(network.profile or (1,))) for network in networks),
    ).with_features(joined_features(networks))


def divided(network: Network, rows: list[AreaRow]) -> Network:
    """The network with these areas and sub-areas, in place of any that it had."""
    areas: list[Area] = []
    for row in rows:
        buses = row.members(network)
        new = [Area(row.name, buses)]
        new += [
            Area(name, bus_set(spans, network, row, "sub_areas"), row.name) for name, spans in row.sub_areas.items()
        ]
        for area in new:
            key = "sub_areas" if area.within else "buses"
            if any(area.name == other.name for other in areas):
                raise row.error(key if area.within else "name", f"the name '{area.name}' is taken")
            if outside := sorted(area.buses - buses):
                raise row.error(key, f"bus {enumerated(outside)} of {area.name} is not in area {row.name}")
            for other in (other for other in areas if other.within == area.within):
                if shared := sorted(area.buses & other.buses, key=str):
                    raise row.error(key, f"{area.name} overlaps {other.name} at bus {enumerated(shared)}")
            areas.append(area)
    network = replace(network, areas=tuple(areas))
    if unassigned := [bus.id for bus in network.buses if bus.numbers and bus.id not in network.area_of]:
        raise rows[-1].error(None, f"bus {enumerated(unassigned)} is in no area")
    return _with_inner_nodes(network)


def in_own_areas(network: Network) -> Network:
    """The network divided as the case labels its buses, if it labels all of them."""
    if not all(bus.area for bus in network.buses if bus.numbers):
        return network
    return _with_inner_nodes(replace(network, areas=network.own_areas))


def _with_inner_nodes(network: Network) -> Network:
    """Put each inner node, such as a star point or an open line end, in the area of its first neighbour."""
    area_of = dict(network.area_of)
    for branch in network.branches:
        for inner, other in ((branch.from_bus, branch.to_bus), (branch.to_bus, branch.from_bus)):
            if other in area_of:
                area_of.setdefault(inner, area_of[other])
    areas = (
        area
        if area.within
        else replace(area, buses=frozenset(bus for bus, name in area_of.items() if name == area.name))
        for area in network.areas
    )
    return replace(network, areas=tuple(areas))


class Circuit(Row):
    """The data of one circuit of a tie."""

    r_pu: Number = Field(0.0, description="The series resistance.")
    x_pu: Number = Field(0.0, description="The series reactance.")
    b_pu: Number = Field(0.0, description="The total charging susceptance.")
    max_mw: Rating = Field(float("inf"), description="The most active power, at both ends.")
    max_mva: Rating = Field(float("inf"), description="The most apparent power, at both ends.")

    def branch(self, network: Network, between: list[Id]) -> Branch:
        """The circuit as a branch between these buses, with no id yet."""
        f, t = (network.buses[bus_position(network, number, self, "between")].id for number in between)
        base, charging = network.base_mva, (0.5j * self.b_pu, 0.5j * self.b_pu)
        circuit = Branch("", f, t, impedance=complex(self.r_pu, self.x_pu), charging=charging)
        return replace(circuit, max_active=self.max_mw / base, max_apparent=self.max_mva / base)


class TieRow(Circuit):
    between: Pair = Field(description="Its two buses, in different areas.")
    circuits: Count = Field(1, description="How many identical circuits it has.")

    def added(self, network: Network) -> Network:
        tie = self.branch(network, self.between)
        f, t = tie.from_bus, tie.to_bus
        if not network.areas:
            raise self.error(None, "a tie joins two areas, and the case has no 'areas'")
        if network.area_of[f] == network.area_of[t]:
            raise self.error("between", f"both buses are in area {network.area_of[f]}, and a tie joins two areas")
        if self.r_pu == self.x_pu == 0:
            raise self.error("x_pu", "a tie needs an impedance: give it x_pu")
        for _ in range(self.circuits):
            circuit = replace(tie, id=unused_name("T", f, t, UsedIds(network.branches)))
            network = replace(network, branches=(*network.branches, circuit))
        return network


class Conventions(Section):
    """`references: area` and `idle_constants: false` are the conventions of Pourakbari-Kasmaei (2015)."""

    references: Literal["island", "area"] | None = Field(
        None, description="One angle reference in each `island` (the default), or in each `area` even when tied."
    )
    live_islands: Literal["slack", "generation"] | None = Field(
        None,
        description="An island stays alive only with a `slack` (the default for a pandapower net), or with any "
        "`generation` (the default otherwise).",
    )
    idle_constants: bool | None = Field(
        None, description="`false` leaves the constant terms of units at zero output out of the reported figures."
    )

    def applied(self, network: Network) -> Network:
        if self.references == "area" and not network.areas:
            raise self.error("references", "the case has no 'areas'")
        network = replace(network, **{key: getattr(self, key) for key in self.given("references", "idle_constants")})
        if not self.live_islands:
            return network
        units = tuple(replace(unit, slack=self._slack(unit, network)) for unit in network.generators)
        if not any(unit.energises for unit in units):
            raise self.error("live_islands", "no unit stands at a reference bus, so no island would be alive")
        return replace(network, generators=units)

    def _slack(self, unit: Generator, network: Network) -> bool | None:
        if self.live_islands == "generation":
            return None
        at_reference = network.buses[network.position[unit.bus]].reference is not None
        return at_reference and unit.energises if unit.slack is None else unit.slack


class NewCircuit(Circuit):
    investment: NonNegative = Field(0.0, description="The cost of building it.")
