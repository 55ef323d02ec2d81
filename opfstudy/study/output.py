"""The key `output`."""

from typing import Literal

from pydantic import Field

from opfstudy.schema.section import Section

Rows = Literal["all", "binding", "totals"]

TOTALS = ("system", "areas", "obstacles", "history", "trials")
"""The tables that are written whole, whatever `output.rows` says."""


class Output(Section):
    """It changes only the files with a row for each run and period, such as generators.csv."""

    rows: Rows = Field(
        "all", description="`all`; or `binding`, for the base run and the rows at or past a limit; or only `totals`."
    )
    format: Literal["csv", "parquet"] = Field("csv", description="`csv` or `parquet`.")
