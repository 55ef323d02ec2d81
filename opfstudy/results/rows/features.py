"""The tables, columns and totals that features add to a run. `features.tables` describes their functions."""

from typing import Any

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.results.columns import Columns, Row
from opfstudy.results.rows.base import period_table


def feature_tables(solution: Solution, point: Point) -> tuple[dict[str, Columns], Row]:
    """Each table by its name, and what they add to the run's summary."""
    tables, summary_fields = {}, Row()
    for feature in solution.problem.features:
        if totals := feature.function("rows", "totals"):
            summary_fields |= totals(feature, solution.problem.network, point)
        if table := feature.function("rows", "table"):
            labels, values = table(feature, solution, point)
            columns = period_table(solution.problem.network, labels, values, at_limit=values.get("binding"))
            tables[feature.folder()] = columns
            if own_fields := feature.function("rows", "summary_fields"):
                summary_fields |= own_fields(columns.rows)
    return tables, summary_fields


def feature_unit_columns(network: Network, point: Point) -> dict[str, Array]:
    return {name: values for own in _from_features("unit_columns", network, point) for name, values in own.items()}


def feature_bus_columns(network: Network, point: Point) -> dict[str, Array]:
    return {name: values for own in _from_features("bus_columns", network, point) for name, values in own.items()}


def feature_warnings(network: Network, point: Point) -> list[str]:
    return [warning for own in _from_features("warnings", network, point) for warning in own]


def _from_features(function: str, network: Network, point: Point) -> list[Any]:
    return [own(feature, network, point) for feature in network.features if (own := feature.function("rows", function))]
