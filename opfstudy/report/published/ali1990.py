"""The tables and figures of Ali (1990)."""

from opfstudy.report.layouts import stations
from opfstudy.report.published.base import Layout, Plot

LAYOUTS: list[Layout] = [stations.station_results, stations.overall, *stations.DETAILS]
PLOTS: list[Plot] = []
