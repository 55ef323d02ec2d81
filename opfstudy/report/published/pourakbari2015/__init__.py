"""The tables and figures of Pourakbari-Kasmaei (2015)."""

from opfstudy.report.published.base import Layout, Plot
from opfstudy.report.published.pourakbari2015 import one_line, profiles, tradeoffs
from opfstudy.results.layouts import areas, compromise, schedule

LAYOUTS: list[Layout] = [
    schedule.schedule,
    schedule.stacked_schedules,
    compromise.comparison,
    compromise.dispatches,
    areas.operating_points,
    areas.unit_costs,
    areas.area_totals,
    areas.area_loads,
    areas.bus_loads,
    areas.ranking,
    areas.spreads,
    areas.plans,
]
PLOTS: list[Plot] = [
    tradeoffs.compromise_trajectories,
    tradeoffs.control_costs,
    tradeoffs.unit_fluctuations,
    profiles.bus_voltages,
    profiles.critical_voltages,
    profiles.outputs_and_capability,
    one_line.two_area_flows,
]
