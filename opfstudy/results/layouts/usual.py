"""The default tables, which a scenario shows unless it has its own."""

from collections.abc import Iterator
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.results.layouts import areas, features, point, segments, stations, swarm
from opfstudy.results.layouts.production import production_tables
from opfstudy.results.layouts.schedule import MOST_ACROSS, MOST_SHOWN, in_brief, schedule
from opfstudy.results.layouts.totals import obstacles, totals
from opfstudy.results.records import EXACT, POLISHED, Result, Run
from opfstudy.results.table import Table


def overview(result: Result) -> list[Table]:
    return [totals(result.main_runs), obstacles(result.main_runs)]


def details(network: Network, result: Result) -> Iterator[Table]:
    """The areas and the features' limits in all runs, and the last run in full."""
    solved = result.answers
    if network.areas and solved:
        yield from (areas.area_totals(solved if len(solved) <= 3 else solved[-1:]), areas.tie_flows(solved[-1]))
    yield from (swarm.statistics(result.runs), *features.summaries(solved))
    for run in solved[-1:]:
        yield from production_tables(run) if run.periods else ()
        yield from _schedule(run) if run.periods > 1 else _single_period(run, network, result)


def _schedule(run: Run) -> Iterator[Table]:
    if run.periods > MOST_ACROSS:
        yield in_brief(run)
    yield schedule([run])
    if "fuel" in run.columns("generators").cells:
        yield replace(segments.fuels_and_zones([run]), files_only=run.periods > MOST_SHOWN)


def _single_period(run: Run, network: Network, result: Result) -> Iterator[Table]:
    labels = [form.format(run.details.get("polish_of", run.label)) for form in ("{}", POLISHED, EXACT)]
    compared = [each for each in (*result.answers, *result.exact) if each.solved and each.label in labels]
    if network.discrete or len(compared) > 1:
        yield from (segments.outputs(compared), segments.fuels_and_zones(compared))
    else:
        yield from (point.units(run), point.controls(run))
    if "lps" in run.details:
        yield from (stations.station_results([run]), stations.overall(result.answers))
    if network.formulation == "balance":
        yield point.balance(run)
    else:
        yield from (point.loaded_branches(run), point.buses(run))
