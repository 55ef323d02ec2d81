"""What a feature's `rows.py` gives to the report.

unit_columns(feature, network, point)  more columns of generators.csv, whose names are `UNIT_COLUMNS`
bus_columns(feature, network, point)   more columns of buses.csv
unit_revenues(feature, solution, point)  what units earn per hour beside their energy, as columns of generators.csv;
                                       `EARNINGS` has their keys and headings
warnings(feature, network, point)      what a main run should warn of
assumptions(feature, network)          lines of the report's assumptions, each a title and a text
totals(feature, network, point)        more fields of the run in summary.json; `TOTALS` has their keys and headings
table(feature, solution, point)        the `Cells` of a CSV file that has the name of the feature's folder
labels(feature, network)               the labels of that file's elements, if an expectation may read its `COLUMNS`;
                                       `TABLE` is the file's name, if it is another
summary_fields(rows)                   more fields of the run in summary.json, from that file's rows
summary_row(rows, hours)               one line for the table `SUMMARY`, from one element's rows and a period's length

`PLOTS` has the figures that a schedule gets.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.solution import Solution

Row = dict[str, Any]


class Cells(NamedTuple):
    """A table with a row for each period and element."""

    labels: list[Row]  # by element: the cells that say which it is
    values: dict[str, ArrayLike]  # by period and element; NaN is an empty cell, and `binding` marks a row at its limit


class SummaryColumn(NamedTuple):
    """A column of a table in the terminal and the report."""

    key: str
    heading: str
    decimals: int | None = None  # at least so many, for a number
    digits: int = 0  # at least so many significant ones
    digits_of: str = ""  # the column that those are counted in, if it is another


class Summary(NamedTuple):
    title: str
    columns: tuple[SummaryColumn, ...]
    key: str = "name"  # the column that says which element a row is of


class Plot(NamedTuple):
    """A figure of one column over the periods. It leaves out the elements for which that column is always zero."""

    name: str  # the stem of its files
    title: str
    table: str
    column: str
    unit: str
    element: str = ""  # what stands before each element's id in the legend
    is_stacked: bool = False  # in layers by kind of unit, and not in lines
    is_level: bool = False  # a value at each period's end, and not a mean over it
    is_flag: bool = False  # yes or no, as a chart with a line for each element

    @property
    def is_total(self) -> bool:
        """Whether its sum over the elements means something, and so is a line in the table of a schedule."""
        return self.is_stacked or self.is_level


def shadow_prices(solution: Solution, kind: str, keys: Iterable[str], binding: NDArray[np.bool_]) -> Array:
    """How far the objective falls as each limit of `model.limits.at_most` is relaxed, by period and limit."""
    if solution.prices is None:
        return np.full(binding.shape, np.nan)
    nothing = np.zeros(len(binding))
    prices = np.array([solution.prices.limits.get((kind, key), nothing) for key in keys]).T
    return np.where(binding, prices, 0.0)
