"""Which figures a study gets."""

from collections.abc import Iterator

from opfstudy.report.sweep_figure import sweep_curves
from opfstudy.results.figures.areas import border_convergence, voltage_changes
from opfstudy.results.figures.canvas import Figure
from opfstudy.results.figures.compromise import pollution_prices, tradeoff_curve
from opfstudy.results.figures.contingency import worst_outages
from opfstudy.results.figures.operation import voltage_profile
from opfstudy.results.figures.periods import schedule_figures
from opfstudy.results.figures.segments import cost_curves
from opfstudy.results.figures.swarm import swarm_convergence
from opfstudy.results.records import Result, Run
from opfstudy.study.load import Study
from opfstudy.study.questions.compromise import BEST, Compromise
from opfstudy.study.questions.contingency import Contingency
from opfstudy.study.questions.planning import INITIAL, MAXIMUM, PLAN


def all_figures(study: Study, result: Result) -> Iterator[Figure]:
    scenario, solved = study.file.scenario, [run for run in result.runs if run.answered and run.periods]
    if study.sweep:
        planned = [run for run in result.runs if "outage" not in run.details]
        if any(run.answered for run in planned):
            yield sweep_curves(planned, scenario.quantities[0])
        return
    yield from (border_convergence(run) for run in result.runs[-1:] if "rounds" in run.details)
    yield from map(swarm_convergence, [run for run in solved if run.trials and run.history][-1:])
    if not solved:
        return
    if isinstance(scenario, Contingency) and "outage" in result.runs[-1].details:
        yield worst_outages(result.runs, scenario.mode != "redispatch", scenario.quantities[0])
        solved = [run for run in solved if "outage" not in run.details]
    if isinstance(scenario, Compromise):
        yield from _compromise(
            scenario,
            [run for run in solved if "polish_of" not in run.details],
            [run for run in result.front if run.solved],
        )
    yield from (voltage_changes(run) for run in solved if "weak_buses" in run.details)
    if study.network.priced and scenario.optimises:
        yield from cost_curves(solved[-1], study.network)
    chain = [run for run in solved if run.label in (INITIAL, MAXIMUM, PLAN)]
    if study.network.formulation == "ac":
        yield voltage_profile(chain or (solved if len(solved) <= 4 else [*solved[:2], solved[-1]]))
    if solved[-1].periods > 1:
        yield from schedule_figures(solved[-1])


def _compromise(scenario: Compromise, solved: list[Run], front: list[Run]) -> Iterator[Figure]:
    up, *others = sorted(scenario.names, key=lambda name: name != "cost")
    extremes, points = solved[: len(others) + 1], solved[len(others) + 1 :]
    series = {"extremes": extremes, scenario.method: points}
    if scenario.method == "pareto":
        front, series = points[:-1], {"extremes": extremes, BEST: points[-1:]}
    for n, across in enumerate(others, start=1):
        yield tradeoff_curve(
            "tradeoff" if n == 1 else f"tradeoff_{n}", across=across, up=up, front=front, series=series
        )
    if points and "pollution_price" in points[0].columns("generators").cells:
        yield pollution_prices(points[0], scenario.method)
