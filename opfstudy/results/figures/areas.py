"""The convergence of the area-by-area method (ADMM)."""

from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.records import Run


def border_convergence(run: Run) -> Figure:
    figure = Figure("convergence", "How far the areas' border values differ, and how far they still move.")
    with drawing(figure, "Round", "Per unit") as axes:
        rounds = [row["round"] for row in run.history]
        for key, colour in zip(("disagreement", "movement"), COLOURS, strict=False):
            axes.semilogy(rounds, [row[key] for row in run.history], color=colour, label=key)
        axes.yaxis.set_major_formatter("{x:g}")
    return figure
