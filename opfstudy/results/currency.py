"""Headings of money, with the currency that the study names. No figure changes."""

from dataclasses import replace
from typing import NamedTuple

from opfstudy.results.rows.markets import EARNINGS
from opfstudy.results.table import Table

_OF_A_RUN = (
    *("Cost", "Added cost", "Wasted cost", "Shortfall cost", "Surplus cost"),
    *("Cost of the losses", "Cost of the demand"),
)
_OTHERS = {
    "Price (per MWh)": "Price ({}/MWh)",
    "Price": "Price ({}/MWh)",
    "Cost per MWh": "Cost ({}/MWh)",
    "Cost per hour": "Cost ({}/h)",
    **{each: f"{each} ({{}})" for each in ("Investment", "Operation", "Start-up cost", "Shut-down cost")},
    **{each: f"{each} ({{}})" for each in ("Fuel cost", "Emission cost", "Cost of shortage", "Cost change", "Rent")},
    **{
        each: f"{each} ({{}})"
        for each in ("Revenue", *EARNINGS.values(), "Profit", "Uplift", "Loads pay", "Units earn")
    },
}


class Currency(NamedTuple):
    symbol: str = ""
    is_hourly: bool = False  # a run is one period of one hour, so its cost is also a rate

    def heading(self, text: str) -> str:
        if not self.symbol:
            return text
        if text in _OF_A_RUN:
            return f"{text} ({self.symbol}{'/h' * self.is_hourly})"
        return _OTHERS[text].format(self.symbol) if text in _OTHERS else text

    def table(self, table: Table) -> Table:
        """A heading stands above its column, or else begins its row."""
        if not self.symbol:
            return table
        has_row_headings = table.columns[0] in ("", "Control")
        rows = [[self.heading(str(first)), *rest] for first, *rest in table.rows] if has_row_headings else table.rows
        columns, groups = (list(map(self.heading, each)) for each in (table.columns, table.groups))
        return replace(table, columns=columns, groups=groups, rows=rows)
