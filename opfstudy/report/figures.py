"""Which figures a study gets."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.report.difference_figure import energy_changes, fronts
from opfstudy.report.differences_by_run import by_sweep_point
from opfstudy.report.sample_figure import histograms
from opfstudy.report.sweep_figure import sweep_curves
from opfstudy.results.figure import Figure
from opfstudy.results.figures.areas import border_convergence
from opfstudy.results.figures.fan import fan
from opfstudy.results.figures.network_map import network_map
from opfstudy.results.figures.operation import voltage_profile
from opfstudy.results.figures.periods import schedule_figures
from opfstudy.results.figures.segments import cost_curves
from opfstudy.results.figures.swarm import swarm_convergence
from opfstudy.results.folders import principal_runs
from opfstudy.results.outcomes import result_in_the_mean
from opfstudy.results.records import Result, Run
from opfstudy.study.load import Study


def all_figures(study: Study, result: Result) -> Iterator[Figure]:
    if study.uncertainty and not study.sweep:
        yield from (fan(run) for run in result.answers if run.periods > 1)
    yield from _figures(study, result_in_the_mean(result))


def _figures(study: Study, result: Result) -> Iterator[Figure]:
    scenario, network, solved = study.file.scenario, study.network, [run for run in result.answers if run.periods]
    if study.sweep:
        if study.sweep.drawn and result.main_runs:
            yield histograms(result.main_runs, study.sweep.drawn)
        elif study.sweep.variants and len(study.sweep.axes) == 1 and solved:
            yield from fronts(by_sweep_point(result.main_runs))
            yield from energy_changes(compared := principal_runs(solved))
            yield from _of_one_run(compared[0], network)
        elif result.answers:
            yield sweep_curves(result.main_runs, scenario.quantities[0])
        return
    yield from (border_convergence(run) for run in result.runs[-1:] if "rounds" in run.details)
    yield from map(swarm_convergence, [run for run in solved if run.trials and run.history][-1:])
    if not solved:
        return
    yield from scenario.shown("figures", "figures", network, result)
    if network.priced and scenario.optimises and not study.uncertainty:
        yield from cost_curves(solved[-1], network)
    if network.formulation == "ac":
        compared = [run for run in solved if run.label in scenario.compared]
        yield voltage_profile(compared or (solved if len(solved) <= 4 else [*solved[:2], solved[-1]]))
    yield from _of_one_run(solved[-1], network)


def _of_one_run(run: Run, network: Network) -> Iterator[Figure]:
    if run.periods > 1:
        yield from schedule_figures(run)
    yield from network_map(run, network)
