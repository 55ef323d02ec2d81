"""Which tables a study gets."""

import re
from collections.abc import Iterator
from dataclasses import replace

from opfstudy.report import sweep_table as sweep
from opfstudy.results.layouts import areas, contingency, expansion, features, point, segments, stations, swarm
from opfstudy.results.layouts.compromise import dispatches, tradeoff
from opfstudy.results.layouts.schedule import MOST_ACROSS, MOST_SHOWN, MOST_UNITS, in_brief, schedule
from opfstudy.results.layouts.totals import totals
from opfstudy.results.records import Result, Run
from opfstudy.results.table import Table
from opfstudy.study.load import EXACT, POLISHED, Study
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.contingency import SECURE, Contingency
from opfstudy.study.questions.expansion import Expansion
from opfstudy.study.questions.planning import INITIAL, LOADABILITY, MAXIMUM, PLAN, Loadability, Planning


def main_tables(study: Study, result: Result) -> list[Table]:
    """What the terminal shows: all runs in brief, and the last one in full."""
    scenario, planned = study.file.scenario, [run for run in result.runs if "outage" not in run.details]
    solved = [run for run in planned if run.answered]
    if study.sweep:
        tables = [sweep.comparison(result.runs), swarm.statistics(result.runs), contingency.obstacles(planned)]
        if isinstance(scenario, Contingency):
            tables.append(contingency.worst_of_each_point(result.runs, scenario.mode != "redispatch"))
        return [table for table in tables if table.rows]
    tables = [totals(planned)]
    if isinstance(scenario, Compromise) and solved:
        tables = [tradeoff("compromise", "Compromise", result.runs, scenario.names)]
    if isinstance(scenario, Expansion) and solved:
        tables = [expansion.plans(solved), expansion.circuits(solved)]
    tables.append(contingency.obstacles(planned))
    if isinstance(scenario, Contingency):
        tables += [contingency.security(run) for run in solved if run.label == SECURE]
        tables += [
            contingency.ranking(result.runs, scenario.mode != "redispatch"),
            contingency.worst_by_element(result.runs),
            *(point.units(run) for run in solved[-1:] if run.periods == 1),
        ]
        return [table for table in tables if table.rows]
    if isinstance(scenario, Loadability | Planning):
        return [table for table in (*tables, *_planning(solved)) if table.rows]
    if study.network.areas and solved:
        tables += [areas.area_totals(solved if len(solved) <= 3 else solved[-1:]), areas.tie_flows(solved[-1])]
    tables += [swarm.statistics(result.runs), *features.summaries(solved)]
    for run in solved[-1:]:
        if run.periods > 1:
            tables += _schedule(run)
            continue
        labels = [form.format(run.details.get("polish_of", run.label)) for form in ("{}", POLISHED, EXACT)]
        rivals = [each for each in (*solved, *result.exact) if each.solved and each.label in labels]
        if study.network.discrete or len(rivals) > 1:
            tables += [segments.outputs(rivals), segments.fuels_and_zones(rivals)]
        else:
            tables += [point.units(run), point.controls(run)]
        if "lps" in run.details:
            tables += [stations.station_results([run]), stations.overall(solved)]
        if study.network.formulation == "balance":
            tables.append(point.balance(run))
        else:
            tables += [point.loaded_branches(run), point.buses(run)]
    return [table for table in tables if table.rows]


def _schedule(run: Run) -> Iterator[Table]:
    if run.periods > MOST_ACROSS:
        yield in_brief(run)
    yield schedule([run])
    if "fuel" in run.columns("generators").cells:
        yield replace(segments.fuels_and_zones([run]), files_only=run.periods > MOST_SHOWN)


def _planning(solved: list[Run]) -> Iterator[Table]:
    named = {run.label: run for run in solved}
    loaded = [named[label] for label in (INITIAL, LOADABILITY) if label in named]
    yield areas.bus_loads(loaded)
    if loaded and loaded[0].areas:
        yield areas.area_loads(loaded)
    if MAXIMUM in named:
        yield areas.ranking([named[MAXIMUM]])
    if PLAN in named:
        yield areas.plans([named[PLAN]])
    runs = [
        run.changed(label=run.details["stage"], details=run.details | {"row": run.details["loading"]})
        for run in solved
        if "loading" in run.details
    ]
    if runs:
        yield from (areas.area_totals(runs), areas.spreads(runs))


def all_tables(study: Study, result: Result) -> list[Table]:
    """Every table, each with the study's notes, so that none travels without them."""
    scenario, solved = study.file.scenario, [run for run in result.runs if run.answered and "outage" not in run.details]
    tables = main_tables(study, result)
    if study.sweep:
        return [replace(table, notes=result.notes) for table in tables]
    if tables[0].name != "totals":
        tables.append(totals(result.runs))
    if isinstance(scenario, Compromise) and result.front:
        tables.append(tradeoff("front", "The front", result.front, scenario.names))
    if study.network.periods > 1:
        for n, run in enumerate(solved[:-1], start=1):
            tables.append(
                replace(schedule([run]), name=f"schedule_{n}_{re.sub('[^A-Za-z0-9.]+', '_', run.label)[:60]}")
            )
    elif len(solved) > 1 and len(study.network.generators) <= MOST_UNITS:
        tables.append(dispatches(solved))
    if study.network.areas and study.network.periods == 1 and len(study.network.buses) <= MOST_UNITS and solved:
        tables.append(areas.operating_points(solved))
    if study.settings.solver == "two-stage-lp" and study.network.periods == 1 and solved:
        tables += [table for layout in stations.DETAILS if (table := layout(solved)).rows]
    tables += [areas.convergence(run) for run in result.runs[-1:] if "rounds" in run.details]
    return [replace(table, notes=[*table.notes, *result.notes]) for table in tables]
