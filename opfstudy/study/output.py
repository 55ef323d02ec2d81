"""The key `output`."""

from typing import Annotated, Literal

from pydantic import Field

from opfstudy.errors import counted
from opfstudy.grid.network import Network
from opfstudy.results.currency import Currency
from opfstudy.results.figure import USUAL_WIDTH
from opfstudy.results.sheets import Rows
from opfstudy.schema.section import Count, Number, OneOrMore, Section, Text


class Output(Section):
    """`rows` and `format` are of the files with a row for each run and period, such as generators.csv."""

    rows: Rows = Field(
        "all", description="`all`; or `binding`, for the base run and the rows at or past a limit; or only `totals`."
    )
    format: Literal["csv", "parquet"] = Field("csv", description="`csv` or `parquet`.")
    export_periods: OneOrMore[Count] | None = Field(None, description="With `--export`: only these periods, from 1.")
    latex: Literal["longtable", "tabular"] = Field(
        "longtable", description="`longtable` for one column of text, or `tabular` for the floats of a two-column page."
    )
    figure_width_in: Annotated[Number, Field(ge=2.5, le=20)] = Field(
        USUAL_WIDTH, description="The width of the figures in inches; a column of the IEEE's pages has 3.5."
    )
    currency: Annotated[Text, Field(max_length=12)] = Field("", description="What headings call money, such as `$`.")

    def currency_for(self, network: Network) -> Currency:
        return Currency(self.currency, is_hourly=network.periods == 1 and network.period_hours == 1)

    def check_against(self, network: Network) -> None:
        if (last := max(self.export_periods or [1])) > network.periods:
            raise self.error(
                "export_periods", f"the study has {counted(network.periods, 'period')}, and no period {last}"
            )
