"""An answer turned into a run. The figures come from the checked point, never from the solver."""

from dataclasses import replace

from opfstudy.grid.quantities import objective_value, rates
from opfstudy.report.records import Row, Run
from opfstudy.report.rows.areas import area_table, spread
from opfstudy.report.rows.base import time_column
from opfstudy.report.rows.elements import branch_table, bus_table, unit_table
from opfstudy.report.rows.features import feature_tables
from opfstudy.report.rows.sums import station_table, system_table
from opfstudy.scenarios.answer import Answer


def record(answer: Answer) -> Run:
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
        | solution.effort
        | answer.facts,
        history=solution.history,
        trials=solution.trials,
        obstacles=[
            {key: value for key, value in each._asdict().items() if key != "size"} for each in solution.obstacles
        ],
    )
    if answer.warnings:
        run.details["warnings"] = answer.warnings
    if point is None:
        return run

    generators = unit_table(network, point, answer.unit_columns)
    buses = bus_table(solution, point, answer.bus_columns)
    tables, feature_facts = feature_tables(solution, point)
    tables |= {
        "generators": generators,
        "buses": buses,
        "branches": branch_table(network, point),
        "areas": area_table(network, generators, buses),
        "system": system_table(network, point, generators),
        "stations": station_table(network, generators),
    }

    if times := time_column(network):
        tables = {name: table.with_cells(times) if len(table) else table for name, table in tables.items()}

    def total(column: str) -> float:
        return float(generators.sums(column).sum())

    losses_mw = float(rates(network, point, "losses").sum())
    reactive_mvar = total("q_mvar") if network.formulation == "ac" else None
    totals: Row = {
        "objective": objective_value(solution.problem, point) * network.period_hours,
        "reactive_mvar": reactive_mvar,
        "losses_mwh": losses_mw * network.period_hours,
        "reactive_mvarh": None if reactive_mvar is None else reactive_mvar * network.period_hours,
        "pollutants": {name: total(f"emission_{name}") for name in network.pollutants},
    }
    return replace(
        run,
        cost=total("cost") if network.priced else None,
        emission=total("emission") if network.pollutants else None,
        losses_mw=losses_mw,
        details=totals | feature_facts | spread(tables["areas"]) | run.details,
    ).with_tables(tables)
