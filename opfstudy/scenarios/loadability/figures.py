"""The weak and the strong buses."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing, name_positions
from opfstudy.results.records import Result, Run
from opfstudy.scenarios.loadability.keys import MAXIMUM, LoadGrowth


def figures(scenario: LoadGrowth, network: Network, result: Result) -> Iterator[Figure]:
    return (voltage_changes(run) for run in result.answers if run.label == MAXIMUM)


def voltage_changes(run: Run) -> Figure:
    figure = Figure("voltage_change", "How far each voltage falls from the initial to the maximum load.")
    strong, weak = run.details["strong_buses"], run.details["weak_buses"]
    others = {row["bus"] for row in run.buses} - {*strong, *weak}
    with drawing(figure, "Bus", "Voltage change (%)") as axes:
        for label, buses, colour in (
            ("strong", strong, COLOURS[0]),
            ("weak", weak, COLOURS[1]),
            ("other", others, "#bbb"),
        ):
            positions = [n for n, row in enumerate(run.buses) if row["bus"] in buses]
            if positions:
                changes = [run.buses[n]["voltage_change_percent"] for n in positions]
                axes.bar(positions, changes, color=colour, label=label)
        axes.grid(visible=False, axis="x")
        name_positions(axes, [row["bus"] for row in run.buses])
    return figure
