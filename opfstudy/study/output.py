"""The key `output`."""

from typing import Literal

from pydantic import Field

from opfstudy.errors import counted
from opfstudy.grid.network import Network
from opfstudy.results.sheets import Rows
from opfstudy.schema.section import Count, OneOrMore, Section


class Output(Section):
    """It changes only the files with a row for each run and period, such as generators.csv, and the exports."""

    rows: Rows = Field(
        "all", description="`all`; or `binding`, for the base run and the rows at or past a limit; or only `totals`."
    )
    format: Literal["csv", "parquet"] = Field("csv", description="`csv` or `parquet`.")
    export_periods: OneOrMore[Count] | None = Field(None, description="With `--export`: only these periods, from 1.")

    def check_against(self, network: Network) -> None:
        if (last := max(self.export_periods or [1])) > network.periods:
            raise self.error(
                "export_periods", f"the study has {counted(network.periods, 'period')}, and no period {last}"
            )
