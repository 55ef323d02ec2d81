"""An answer turned into a run. The figures come from the checked point, never from the solver."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.flows import branch_flows, losses
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import LOSSES, QUANTITIES
from opfstudy.grid.solution import Obstacle
from opfstudy.grid.totals import objective_value
from opfstudy.results.answer import Answer
from opfstudy.results.columns import Columns
from opfstudy.results.records import Row, Run
from opfstudy.results.rows.areas import area_table, spread
from opfstudy.results.rows.base import time_column
from opfstudy.results.rows.elements import branch_loadings, branch_table, bus_table, unit_table
from opfstudy.results.rows.features import feature_tables
from opfstudy.results.rows.sums import station_table, system_table
from opfstudy.results.sheets import TOTALS, Rows


def record(answer: Answer, rows: Rows = "all") -> Run:
    """The `Run` of an answer. `rows` says which rows it keeps of the tables that are not in `TOTALS`."""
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
    if answer.warnings:
        run.details["warnings"] = answer.warnings
    if point is None:
        return run

    flows = solution.flows or branch_flows(network, point)
    loadings = branch_loadings(network, flows)
    generators = unit_table(network, point, answer.unit_columns, answer.held_units)
    buses = bus_table(solution, point, flows, answer.bus_columns)
    tables, feature_fields = feature_tables(solution, point)
    tables |= {
        "generators": generators,
        "buses": buses,
        "branches": branch_table(network, point, flows, loadings, keeps_all=rows == "all"),
        "areas": area_table(network, generators, buses),
        "system": system_table(network, point, flows, generators),
    }
    if rows == "all":  # a station has no limit of its own
        tables["stations"] = station_table(network, generators)
    if times := time_column(network):
        tables = {name: table.with_cells(times) if len(table) else table for name, table in tables.items()}

    def total(column: str) -> float:
        return float(generators.sums(column).sum())

    losses_mw = float((losses(network, point, flows) * network.base_mva).sum())
    sums = {
        each: None if each.missing(network) else float(each.value(network, point).sum())
        for each in QUANTITIES.values()
        if each is not LOSSES
    }
    powers = {each: value for each, value in ({LOSSES: losses_mw} | sums).items() if each.is_power}
    totals: Row = {
        "objective": objective_value(solution.problem, point) * network.period_hours,
        **{each.field: None if value is None else value + 0.0 for each, value in sums.items()},
        **{f"{each.field}h": value and value * network.period_hours for each, value in powers.items()},
        "pollutants": {name: total(f"emission_{name}") for name in network.pollutants},
    }
    if run.is_side_case:  # its rows may not all be kept
        totals["max_loading_percent"] = _extremes(loadings)[1]
        totals["min_vm_pu"], totals["max_vm_pu"] = _extremes(buses.numbers("vm_pu"))
    return run.changed(
        cost=total("cost") if network.priced else None,
        emission=total("emission") if network.pollutants else None,
        losses_mw=losses_mw,
        details=totals | feature_fields | spread(tables["areas"]) | run.details,
    ).with_tables({name: table if name in TOTALS else _kept(table, rows) for name, table in tables.items()})


def _kept(table: Columns, rows: Rows) -> Columns:
    if rows == "totals":
        return Columns.of_rows([])
    return table.only_at_limits() if rows == "binding" else table


def _obstacle_table(obstacles: list[Obstacle], network: Network) -> Columns:
    if not obstacles:
        return Columns.of_rows([])
    cells = dict(zip(Obstacle._fields, map(list, zip(*obstacles, strict=True)), strict=True))
    del cells["size"]
    times = {network.period_number(t): spelled_time(time) for t, time in enumerate(network.times)}
    if times:
        cells["time"] = [times.get(period) for period in cells["period"]]
    return Columns.of_lists(**cells)


def _extremes(values: Array) -> tuple[float | None, float | None]:
    known = values[~np.isnan(values)]
    return (float(known.min()), float(known.max())) if known.size else (None, None)
