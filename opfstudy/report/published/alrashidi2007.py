"""The tables and figures of AlRashidi (2007)."""

from opfstudy.report.layouts import swarm
from opfstudy.report.published.base import Layout, Plot

LAYOUTS: list[Layout] = [swarm.statistics, swarm.objectives, swarm.outputs_and_objectives]
PLOTS: list[Plot] = []
