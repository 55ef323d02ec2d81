"""The tables and figures of AlRashidi (2007)."""

from opfstudy.report.published.alrashidi2007 import example, plots
from opfstudy.report.published.base import Layout, Plot
from opfstudy.results.layouts import swarm

LAYOUTS: list[Layout] = [
    example.example_trials,
    example.example_methods,
    swarm.statistics,
    swarm.objectives,
    swarm.outputs_and_objectives,
    swarm.objectives_and_sum,
]
PLOTS: list[Plot] = [
    example.example_function,
    example.example_particles,
    plots.swarm_tuning,
    plots.swarm_progress,
    plots.swarm_fronts,
    plots.two_unit_costs,
]
