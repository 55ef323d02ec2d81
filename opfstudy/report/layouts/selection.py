"""Which tables a study gets."""

import re
from dataclasses import replace

from opfstudy.report.layouts import point
from opfstudy.report.layouts.compromise import dispatches, tradeoff
from opfstudy.report.layouts.schedule import MOST_UNITS, emission_limits, schedule
from opfstudy.report.records import Result
from opfstudy.report.table import Table
from opfstudy.study.load import Study
from opfstudy.study.questions.compromise import Compromise


def main_tables(study: Study, result: Result) -> list[Table]:
    """What the terminal shows: all runs in brief, and the last one in full."""
    scenario, solved = study.file.scenario, [run for run in result.runs if run.solved]
    tables = [point.totals(result.runs)]
    if isinstance(scenario, Compromise) and solved:
        tables = [tradeoff("compromise", "Compromise", result.runs, scenario.names)]
    tables.append(emission_limits(solved))
    for run in solved[-1:]:
        if run.periods > 1:
            tables.append(schedule([run]))
        else:
            tables += [
                point.units(run),
                point.controls(run, study.network),
                point.loaded_branches(run),
                point.buses(run),
            ]
    return [table for table in tables if table.rows]


def all_tables(study: Study, result: Result) -> list[Table]:
    """Every table, each with the study's notes, so that none travels without them."""
    scenario, solved = study.file.scenario, [run for run in result.runs if run.solved]
    tables = main_tables(study, result)
    if tables[0].name != "totals":
        tables.append(point.totals(result.runs))
    if isinstance(scenario, Compromise) and result.front:
        tables.append(tradeoff("front", "The front", result.front, scenario.names))
    if study.network.periods > 1:
        for n, run in enumerate(solved[:-1], start=1):
            tables.append(
                replace(schedule([run]), name=f"schedule_{n}_{re.sub('[^A-Za-z0-9.]+', '_', run.label)[:60]}")
            )
    elif len(solved) > 1 and len(study.network.generators) <= MOST_UNITS:
        tables.append(dispatches(solved))
    return [replace(table, notes=result.notes) for table in tables]
