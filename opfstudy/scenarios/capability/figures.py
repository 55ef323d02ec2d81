"""The hosting capacity of each bus."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, name_positions
from opfstudy.results.records import Result
from opfstudy.scenarios.capability.keys import CapabilityScenario


def figures(scenario: CapabilityScenario, network: Network, result: Result) -> Iterator[Figure]:
    if len(runs := result.answers) < 2:
        return
    figure = Figure("capacity", "The most that a new unit can give at each bus.")
    with drawing(figure, "Bus", "Hosting capacity (MW)") as axes:
        if scenario.outages:
            intact = [run.details["intact_capacity_mw"] for run in runs]
            axes.bar(range(len(runs)), intact, color="#cccccc", label="With no outage")
        axes.bar(range(len(runs)), [run.details["capacity_mw"] for run in runs], color=COLOURS[0], label="Secure")
        name_positions(axes, [run.label.removeprefix("bus ") for run in runs])
    yield figure
