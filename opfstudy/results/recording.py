"""An answer turned into a run. The figures come from the checked point, never from the solver."""

from dataclasses import replace
from functools import lru_cache, partial
from math import isnan
from typing import Any

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.quantities import LOSSES, QUANTITIES, Quantity
from opfstudy.grid.solution import Obstacle
from opfstudy.grid.totals import objective_rates
from opfstudy.results.answer import Answer
from opfstudy.results.columns import Columns
from opfstudy.results.outcomes import joined_outcomes
from opfstudy.results.records import Row, Run
from opfstudy.results.rows import markets, settings
from opfstudy.results.rows.areas import area_table, spread
from opfstudy.results.rows.base import time_column
from opfstudy.results.rows.elements import branch_loadings, branch_table, bus_table, unit_table
from opfstudy.results.rows.features import feature_bus_columns, feature_tables, feature_warnings
from opfstudy.results.rows.sums import station_table, system_table
from opfstudy.results.sheets import TOTALS, Rows

_EXTREMES: dict[str, np.ufunc] = {"max_loading_percent": np.fmax, "min_vm_pu": np.fmin, "max_vm_pu": np.fmax}


def record(answer: Answer, rows: Rows = "all") -> Run:
    """The `Run` of an answer. `rows` says which rows it keeps of the tables that are not in `TOTALS`."""
    run = _of_outcomes(answer, rows) if answer.solution.outcomes else _of_one_point(answer, rows)
    run = run.changed(cost=(run.cost or 0.0) + answer.added_cost) if answer.added_cost else run
    return run.with_tables({name: Columns.of_rows(own) for name, own in answer.tables.items() if own})


def _of_outcomes(answer: Answer, rows: Rows) -> Run:
    outcomes = answer.solution.outcomes
    runs = [_of_one_point(Answer(each.name, replace(each.solution, stats={})), rows) for each in outcomes]
    joined = joined_outcomes(runs, [each.probability for each in outcomes])
    own = _of_one_point(replace(answer, solution=replace(answer.solution, point=None)), rows)
    details = joined.details | answer.solution.stats | answer.summary_fields
    if warnings := [*answer.warnings, *joined.details.get("warnings", ())]:
        details["warnings"] = warnings
    totals = {name: getattr(joined, name) for name in ("cost", "emission", "losses_mw")}
    return own.changed(**totals, details=details).with_tables(joined.tables)


def _of_one_point(answer: Answer, rows: Rows) -> Run:
    if answer.in_block and (rows == "all" or answer.solution.problem.network.areas):
        answer = answer.in_block.alone()
    solution = answer.solution
    network, point = solution.problem.network, solution.point
    run = Run(
        answer.label,
        solution.status,
        solution.message,
        max_violation_pu=solution.violation,
        seconds={"build": solution.build_seconds, "solve": solution.solve_seconds},
        details={
            "period_h": network.period_hours,
            "periods": network.periods,
            "emission_unit": network.emission_unit,
            "lost_load_mw": network.lost_load * network.base_mva,
        }
        | solution.stats
        | answer.summary_fields,
        history=solution.history,
        trials=solution.trials,
        role=answer.role,
        is_announced=answer.is_announced or bool(solution.trials),
    ).with_tables({"obstacles": _obstacle_table(solution.obstacles, network)})
    if network.horizon and network.horizon.skipped:
        run.details["first_period"] = network.horizon.skipped + 1
    if warnings := answer.warnings + (feature_warnings(network, point) if point and not run.is_side_case else []):
        run.details["warnings"] = warnings
    if answer.in_block:
        tables, totals = _rows_of_block(answer.in_block.block, rows)[answer.in_block.row]
        return _with_totals(run, network, totals, {}).with_tables(tables)
    if point is None:
        return run
    tables, by_period, feature_fields = _tables(answer, point, keeps_all=rows == "all")
    if not run.is_side_case and network.periods <= settings.MOST_PERIODS:
        tables["settings"] = settings.settings_table(solution.problem, point)
    totals = {name: _EXTREMES.get(name, np.add).reduce(values).item() for name, values in by_period.items()}
    run = _with_totals(run, network, totals, feature_fields | (spread(tables["areas"]) if network.areas else {}))
    return run.with_tables({name: table if name in TOTALS else _kept(table, rows) for name, table in tables.items()})


def _tables(answer: Answer, point: Point, keeps_all: bool) -> tuple[dict[str, Columns], dict[str, Array], Row]:
    """The tables, each total by period, and what the features add to the summary."""
    solution, network = answer.solution, answer.solution.problem.network
    flows = solution.flows or branch_flows(network, point)
    loadings = branch_loadings(network, flows)
    generators = unit_table(network, point, answer.unit_columns, answer.held_units)
    is_main = answer.role != "side case" and not network.out_of_service
    prices = solution.prices if solution.problem.is_in_money else None
    bus_columns = answer.bus_columns | feature_bus_columns(network, point)
    if prices:
        bus_columns |= markets.price_parts(network, point, prices)
        earnings = markets.unit_earnings(solution, point, prices, np.nan_to_num(generators.numbers("cost")))
        generators = generators.with_cells(Columns.of(network.periods, generators, earnings).cells)
    buses = bus_table(solution, point, flows, bus_columns)
    of_branches = markets.branch_prices(network, solution.prices) if solution.prices else {}
    tables, feature_fields = feature_tables(solution, point)
    tables |= {
        "generators": generators,
        "buses": buses,
        "branches": branch_table(network, point, flows, loadings, keeps_all=keeps_all, extra_columns=of_branches),
        "areas": area_table(network, point, flows, generators, buses, has_own_areas=is_main),
        "system": system_table(network, point, flows, generators),
    }
    if is_main:
        feature_fields |= markets.market_totals(network, tables)
    if keeps_all:  # a station has no limit of its own
        tables["stations"] = station_table(network, generators)
    if times := time_column(network):
        tables = {name: table.with_cells(times) if len(table) else table for name, table in tables.items()}
    amounts = "cost", "emission", *(f"emission_{name}" for name in network.pollutants)
    totals = {name: generators.sums(name) for name in amounts}
    totals |= {LOSSES.field: tables["system"].sums(LOSSES.field), "objective": objective_rates(solution.problem, point)}
    for each in filter(partial(_is_recorded, answer), QUANTITIES.values()):
        totals[each.field] = each.value(network, point).sum(axis=1) + 0.0
    voltages = buses.numbers("vm_pu")
    for (name, extreme), values in zip(_EXTREMES.items(), (loadings, voltages, voltages), strict=True):
        totals[name] = extreme.reduce(values, axis=1, initial=np.nan)
    return tables, totals, feature_fields


def _is_recorded(answer: Answer, quantity: Quantity) -> bool:
    problem = answer.solution.problem
    is_side_case = answer.role == "side case" or problem.network.out_of_service
    is_too_slow = quantity.is_slow and is_side_case and quantity.name not in problem.objective
    return quantity is not LOSSES and not is_too_slow and not quantity.missing(problem.network)


def _with_totals(run: Run, network: Network, totals: dict[str, float], feature_fields: Row) -> Run:
    hours = network.period_hours
    powers = {each.field: totals.get(each.field) for each in QUANTITIES.values() if each.is_power}
    details: Row = {
        "objective": totals["objective"] * hours,
        **{each.field: _known(totals.get(each.field)) for each in QUANTITIES.values() if each is not LOSSES},
        **{f"{field}h": power and power * hours for field, power in powers.items()},
        "pollutants": {name: totals[f"emission_{name}"] for name in network.pollutants},
    }
    if run.is_side_case:  # its rows may not all be kept
        details |= {name: _known(totals[name]) for name in _EXTREMES}
    return run.changed(
        cost=totals["cost"] if network.priced else None,
        emission=totals["emission"] if network.pollutants else None,
        losses_mw=totals[LOSSES.field],
        details=details | feature_fields | run.details,
    )


def _known(total: float | None) -> float | None:
    return None if total is None or isnan(total) else total


@lru_cache(maxsize=1)
def _rows_of_block(block: Answer, rows: Rows) -> list[tuple[dict[str, Columns], dict[str, float]]]:
    """For each outage, its spans of the block's tables, and its totals."""
    assert block.solution.point
    tables, totals, _ = _tables(block, block.solution.point, keeps_all=False)
    kept = ("generators", "buses", "branches", "system") if rows == "binding" else ("system",)
    first_period = {"period": np.ones((1, 1), dtype=int)}
    spans = {name: tables[name].with_cells(first_period).spans(only_at_limits=name not in TOTALS) for name in kept}
    return [
        ({name: own[row] for name, own in spans.items()}, {name: own.item(row) for name, own in totals.items()})
        for row in range(block.solution.problem.network.periods)
    ]


def _kept(table: Columns, rows: Rows) -> Columns:
    if rows == "totals":
        return Columns.of_rows([])
    return table.only_at_limits() if rows == "binding" else table


def _obstacle_table(obstacles: list[Obstacle], network: Network) -> Columns:
    if not obstacles:
        return Columns.of_rows([])
    cells: dict[str, Any] = dict(zip(Obstacle._fields, map(list, zip(*obstacles, strict=True)), strict=True))
    del cells["size"]
    times = {network.period_number(t): spelled_time(time) for t, time in enumerate(network.times)}
    if times:
        cells["time"] = [times.get(period) for period in cells["period"]]
    if set(map(type, cells["amount"])) == {float} and np.isfinite(amounts := np.array([cells["amount"]])).all():
        cells["amount"] = amounts  # an array is far quicker to keep and to write
    return Columns(1, len(obstacles), cells)
