"""The tables and figures of Pourakbari-Kasmaei (2015)."""

from opfstudy.report.layouts import areas, compromise, schedule
from opfstudy.report.published.base import Layout, Plot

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
PLOTS: list[Plot] = []
