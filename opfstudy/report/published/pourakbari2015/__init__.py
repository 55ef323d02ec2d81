"""The tables and figures of Pourakbari-Kasmaei (2015)."""

from opfstudy.report.published.base import Layout, Plot
from opfstudy.report.published.pourakbari2015 import one_line, profiles, tradeoffs
from opfstudy.results.layouts import areas, dispatches, schedule

LAYOUTS: list[Layout] = [
    schedule.schedule,
    schedule.stacked_schedules,
    dispatches.dispatches,
    areas.operating_points,
    areas.unit_costs,
    areas.area_totals,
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
