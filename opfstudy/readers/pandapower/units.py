"""What may move in a pandapower net, with its limits and costs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator, Id
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pandapower.cells import cell, in_service, label, limits

SIGNS = {"ext_grid": 1, "gen": 1, "sgen": 1, "load": -1, "storage": -1}
"""What turns an element's own power into an output."""

NO_BAND = Range(0.0, 2.0)
"""What pandapower assumes for a missing voltage limit."""

Costs = dict[tuple[Id, str], Curve]
"""By the element's name, and by the power that is priced: 'p' or 'q'."""


def enforce_p_limits(net: Any) -> Iterator[str]:
    """Follow the saved option `enforce_p_lims` as `runpp` does, and say which set points that moves."""
    for kind in ("gen", "sgen") if net.user_pf_options.get("enforce_p_lims") else ():
        table = net[kind]
        within = table.p_mw.clip(table.get("min_p_mw"), table.get("max_p_mw"))
        if moved := table.index[(within != table.p_mw) & table.in_service.astype(bool)].tolist():
            yield f"By the net's option enforce_p_lims, p_mw is held within its limits for {kind} {enumerated(moved)}."
        table["p_mw"] = within


def take_units(net: Any, costs: Costs) -> list[Generator]:
    """Every ext_grid and gen, and the other elements that are marked controllable.

    Those others are put out of service in the net, since they are no longer fixed injections.
    """
    units = []
    for kind in SIGNS:
        for row in in_service(net, kind).itertuples():
            if unit := _unit(net, kind, row, costs):
                units.append(unit)
                net[kind].at[row.Index, "in_service"] = unit.regulating
    return units


def spare_units(net: Any, costs: Costs) -> list[Generator]:
    """The gens and controllable sgens out of service, but for those with a fault or a voltage band of their own."""
    units, live_buses = [], net.bus.index[net.bus.in_service.astype(bool)]
    for kind in ("gen", "sgen"):
        for row in net[kind][~net[kind].in_service.astype(bool) & net[kind].bus.isin(live_buses)].itertuples():
            with suppress(ValueError, TypeError):
                has_no_band = limits("", row, "vm_pu", NO_BAND) == NO_BAND
                if has_no_band and (unit := _unit(net, kind, row, costs)):
                    units.append(unit)
    return units


def fixed_sgens(net: Any, costs: Costs) -> Iterator[Generator]:
    """The sgens that are not controllable and follow no profile. Each becomes a unit if a study names it."""
    base, live_buses = float(net.sn_mva), set(net.bus.index[net.bus.in_service.astype(bool)])
    for row in in_service(net, "sgen").itertuples():
        if cell(row, "controllable", False) or label(row, "profile") or row.bus not in live_buses:
            continue
        name, scale = f"sgen {row.Index}", cell(row, "scaling", 1.0) / base
        p, q, most = row.p_mw * scale, row.q_mvar * scale, cell(row, "max_p_mw", row.p_mw) / base
        yield Generator(
            name,
            int(row.bus),
            p=Range(min(p, 0.0), max(p, most, 0.0)),
            q=Range.point(q),
            cost=costs.get((name, "p")),
            regulating=False,
            slack=False,
            set_point=p,
            set_q=q,
            is_injection=True,
            name=label(row, "name"),
            kind=_kind("sgen", row),
        )


def _unit(net: Any, kind: str, row: Any, costs: Costs) -> Generator | None:
    name, factor = f"{kind} {row.Index}", SIGNS[kind] / float(net.sn_mva)
    regulating, controllable = kind in ("ext_grid", "gen"), bool(cell(row, "controllable", default=kind == "gen"))
    if not (controllable or regulating):
        return None
    saved = cell(row, "p_mw", 0.0) * cell(row, "scaling", 1.0) * factor
    p = limits(name, row, "p_mw", FREE).times(factor)
    return Generator(
        name,
        int(row.bus),
        p=Range.point(saved) if kind == "gen" and not controllable else p,
        q=limits(name, row, "q_mvar", FREE).times(factor),
        cost=costs.get((name, "p")),
        reactive_cost=costs.get((name, "q")),
        held_voltage=None if controllable else float(row.vm_pu),
        regulating=regulating,
        slack=kind == "ext_grid" or (kind == "gen" and bool(cell(row, "slack", False))),
        set_point=saved,
        set_q=cell(row, "q_mvar", 0.0) * cell(row, "scaling", 1.0) * factor,
        set_voltage=float(cell(row, "vm_pu", 1.0)) if regulating else None,
        name=label(row, "name"),
        kind=_kind(kind, row),
    )


def _kind(table: str, row: Any) -> str:
    """A unit's kind, from its `type`. That column may also say how it is connected, which is no kind."""
    written = label(row, "type")
    if table == "storage":
        return table
    return "" if written in ("wye", "delta", "sync", "async") else written


def read_costs(net: Any) -> Costs:
    """The cost curves. pandapower's are of an element's own power, which for loads and storage is consumption."""
    costs: Costs = {}
    for kind, index, power, curve in _curves(net):
        key = (f"{kind} {index}", power)
        if key in costs:
            raise ValueError(f"{kind} {index} has two costs")
        costs[key] = curve.stretched(SIGNS.get(kind, 1) * float(net.sn_mva))
    for row in net.poly_cost.itertuples():  # a row of zeros says that the output is free
        costs.setdefault((f"{row.et} {int(row.element)}", "p"), Smooth((0.0,)))
    return costs


def _curves(net: Any) -> Iterator[tuple[str, int, str, Curve]]:
    """The element's kind and index, the power that is priced, and the curve in MW or Mvar."""
    for row in net.poly_cost.itertuples():
        for power, unit in (("p", "mw"), ("q", "mvar")):
            columns = (f"c{power}0_eur", f"c{power}1_eur_per_{unit}", f"c{power}2_eur_per_{unit}2")
            coefficients = tuple(float(cell(row, column, 0.0)) for column in columns)
            if any(coefficients):
                yield row.et, int(row.element), power, Smooth(coefficients)
    for row in net.pwl_cost.itertuples():
        start, _, slope = row.points[0]
        points = [(float(start), float(start * slope))]
        for low, high, slope in row.points:
            last_power, last_cost = points[-1]
            if low != last_power or high <= low:
                raise ValueError(f"pwl_cost {row.Index}: each range must start where the one before ends")
            points.append((float(high), last_cost + (high - low) * slope))
        yield row.et, int(row.element), row.power_type, Piecewise(tuple(points))
