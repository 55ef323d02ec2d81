"""The convergence of particle swarm optimisation (PSO)."""

from matplotlib.axes import Axes

from opfstudy.results.figure import Figure
from opfstudy.results.figures.canvas import COLOURS, drawing
from opfstudy.results.records import Run


def swarm_convergence(run: Run) -> Figure:
    trials = run.details["trials"]
    over = f", over {trials} trials" if trials > 1 else ""
    figure = Figure("convergence", f"The swarm's best feasible objective by iteration{over}: {run.label}.")
    with drawing(figure, "Iteration", "Objective") as axes:
        draw_convergence(axes, run)
    return figure


def draw_convergence(axes: Axes, run: Run) -> None:
    iterations = [row["iteration"] for row in run.history]
    best = [row["best"] for row in run.history]
    if run.details["trials"] > 1:
        mean = [row["mean"] for row in run.history]
        worst = [row["worst"] for row in run.history]
        axes.fill_between(iterations, best, worst, color=COLOURS[5], alpha=0.3, linewidth=0, label="best to worst")
        axes.plot(iterations, mean, color=COLOURS[1], label="mean")
    axes.plot(iterations, best, color=COLOURS[0], label="best")
    exact = run.details.get("exact_objective")
    if exact is not None:
        axes.axhline(exact, color="black", linestyle="--", linewidth=0.8, label="exact solver")
