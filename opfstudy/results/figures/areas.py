"""Weak and strong buses, and the convergence of areas that solve by themselves."""

from opfstudy.results.figures.canvas import COLOURS, Figure, drawing, name_positions
from opfstudy.results.records import Run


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


def border_convergence(run: Run) -> Figure:
    figure = Figure("convergence", "How far the areas' border values differ, and how far they still move.")
    with drawing(figure, "Round", "Per unit") as axes:
        rounds = [row["round"] for row in run.history]
        for key, colour in zip(("disagreement", "movement"), COLOURS, strict=False):
            axes.semilogy(rounds, [row[key] for row in run.history], color=colour, label=key)
        axes.yaxis.set_major_formatter("{x:g}")
    return figure
