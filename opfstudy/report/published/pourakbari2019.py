"""The tables and figures of Pourakbari-Kasmaei et al. (2019)."""

from opfstudy.report.layouts import pieces
from opfstudy.report.published.base import Layout, Plot

LAYOUTS: list[Layout] = [pieces.outputs, pieces.outputs_and_voltages, pieces.fuels_and_zones]
PLOTS: list[Plot] = []
