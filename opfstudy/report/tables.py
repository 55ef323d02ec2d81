"""Which tables a study gets."""

import re
from dataclasses import replace
from itertools import islice

from opfstudy.report.assumptions import assumptions
from opfstudy.report.differences import MOST_COMPARED, difference_tables
from opfstudy.report.differences_by_run import by_sweep_point
from opfstudy.report.sample_statistics import sample_tables
from opfstudy.report.sweep_table import comparison
from opfstudy.results.folders import principal_runs
from opfstudy.results.layouts import areas, features, stations, swarm, usual
from opfstudy.results.layouts.dispatches import dispatches
from opfstudy.results.layouts.outcomes import outcome_tables
from opfstudy.results.layouts.production import production_tables
from opfstudy.results.layouts.schedule import MOST_UNITS, schedule
from opfstudy.results.layouts.settings import control_settings
from opfstudy.results.layouts.totals import obstacles, totals
from opfstudy.results.outcomes import result_in_the_mean
from opfstudy.results.records import Result
from opfstudy.results.table import Table
from opfstudy.study.load import Study


def main_tables(study: Study, result: Result) -> list[Table]:
    """What the terminal shows."""
    scenario, network, result = study.file.scenario, study.network, result_in_the_mean(result)
    if study.sweep:
        tables = [comparison(result.runs), swarm.statistics(result.runs), obstacles(result.main_runs)]
        if study.sweep.drawn:
            tables = [
                *sample_tables(result.runs, study.sweep.drawn),
                *(replace(each, files_only=True) for each in tables),
            ]
        elif study.sweep.variants:
            tables = [*_of_variants(result), *tables]
        tables += scenario.shown("tables", "sweep_tables", network, result)
    else:
        tables = scenario.shown("tables", "tables", network, result)
        tables = tables or [*usual.overview(result), *usual.details(network, result)]
        tables[1:1] = [table for run in result.answers for table in outcome_tables(run)]
    return [study.file.output.currency_for(network).table(table) for table in tables if table.rows]


def _of_variants(result: Result) -> list[Table]:
    """The differences, and then the reference by itself."""
    runs = principal_runs(result.main_runs)
    studies = dict(islice(by_sweep_point(result.main_runs).items(), MOST_COMPARED))
    tables = list(difference_tables(runs[:MOST_COMPARED], studies))
    if runs[0].periods:
        tables += [*production_tables(runs[0]), *features.summaries([run for run in runs if run.periods])]
    return tables


def all_tables(study: Study, result: Result) -> list[Table]:
    """Every table, each with the study's notes, so that none travels without them."""
    currency, tables = study.file.output.currency_for(study.network), main_tables(study, result)
    tables += map(
        currency.table, _further_tables(study, result, has_totals=any(each.name == "totals" for each in tables))
    )
    tables.append(assumptions(study))
    return [replace(table, notes=[*table.notes, *result.notes]) for table in tables]


def _further_tables(study: Study, result: Result, has_totals: bool) -> list[Table]:
    network, tables, result = study.network, list[Table](), result_in_the_mean(result)
    solved = [run for run in result.answers if run.periods]
    if (settings := control_settings(solved)).rows:
        tables.append(settings)
    if study.sweep:
        return tables
    if not has_totals:
        tables.append(totals(result.runs))
    tables += study.file.scenario.shown("tables", "further_tables", network, result)
    if network.periods > 1:
        for n, run in enumerate(solved[:-1], start=1):
            name = f"schedule_{n}_{re.sub('[^A-Za-z0-9.]+', '_', run.label)[:60]}"
            tables.append(replace(schedule([run]), name=name))
    elif len(solved) > 1 and len(network.generators) <= MOST_UNITS:
        tables.append(dispatches(solved))
    if network.areas and network.periods == 1 and len(network.buses) <= MOST_UNITS and solved:
        tables.append(areas.operating_points(solved))
    if network.periods == 1 and any("lps" in run.details for run in solved):
        tables += [table for layout in stations.DETAILS if (table := layout(solved)).rows]
    tables += [areas.convergence(run) for run in result.runs[-1:] if "rounds" in run.details]
    return tables
