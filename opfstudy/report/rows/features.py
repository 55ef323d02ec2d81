"""The rows that features give. `features.tables` says how."""

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point, Solution
from opfstudy.report.records import Row
from opfstudy.report.rows.base import period_rows


def feature_tables(solution: Solution, point: Point) -> tuple[dict[str, list[Row]], Row]:
    """Each table by its name, and what they add to the run's summary."""
    tables, facts = {}, Row()
    for feature in solution.problem.features:
        if table := feature.function("rows", "table"):
            labels, values = table(feature, solution, point)
            tables[feature.folder()] = rows = period_rows(solution.problem.network, labels, values)
            if own_facts := feature.function("rows", "facts"):
                facts |= own_facts(rows)
    return tables, facts


def feature_unit_columns(network: Network, point: Point) -> dict[str, Array]:
    columns: dict[str, Array] = {}
    for feature in network.features:
        if own_columns := feature.function("rows", "unit_columns"):
            columns |= own_columns(feature, network, point)
    return columns
