"""The key `series`: tables with a row for each period, and a column for each element."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Annotated, Any, Literal, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field

from opfstudy.errors import enumerated, suggest
from opfstudy.features.catalogue import declared
from opfstudy.grid.network import Network
from opfstudy.grid.service import turned_on
from opfstudy.readers.series.stamps import DateOrder
from opfstudy.readers.series.table import SeriesTable, read_series
from opfstudy.readers.series.time_columns import Calendar
from opfstudy.readers.series.timing import HOUR
from opfstudy.schema.by_period import SeriesColumn, Sets, as_label, row_at
from opfstudy.schema.document import Place
from opfstudy.schema.section import Number, Row, Text, existing_file
from opfstudy.schema.selectors import OfUnit
from opfstudy.study.timeline import places_of

LOADS = ("load_mw", "load_mvar", "scale")
OF_FEATURES: dict[str, Sets] = {each.name: each for each in declared("keys", "SERIES")}
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_OTHER_POWER = re.compile(r"\b[kg]?(w|wh|var)\b|\b(ct|cents?)\b", re.IGNORECASE)


def _as_mapping(value: Any) -> Any:
    return {str(getattr(name, "text", name)): name for name in value} if isinstance(value, list) else value


class SeriesRow(Row):
    file: Text = Field(description="A CSV, Excel or Parquet file.")
    sets: Text = Field(description=f"What its values are: {', '.join(f'`{name}`' for name in (*LOADS, *OF_FEATURES))}.")
    of: Literal["bus", "area", "system"] | None = Field(
        None, description="What the columns of loads or reserves stand for; for loads by default `bus`."
    )
    columns: Annotated[dict[str, Text], Field(min_length=1), BeforeValidator(_as_mapping)] | None = Field(
        None, description="The columns to take, each with the element that it is for; or a list of them."
    )
    in_service: bool = Field(False, description="Turns on the units that it names.")
    factor: Number = Field(1.0, description="Multiplies its values, as 0.001 does for a table in kW.")
    timezone: Text | None = Field(None, description="Whose clock its times follow, such as `Europe/Berlin` or `UTC`.")
    dates: DateOrder | None = Field(None, description="`day-first` or `month-first`, for dates like 01/02/2020.")
    stamps: Literal["start", "end"] | None = Field(
        None, description="Whether a time is its period's `start` or `end`; by default as the table shows."
    )

    def examine(self) -> None:
        if self.sets not in (*LOADS, *OF_FEATURES):
            raise self.error("sets", f"'{self.sets}' is not known{suggest(self.sets, (*LOADS, *OF_FEATURES))}")
        names_units = self.sets in OF_FEATURES and not OF_FEATURES[self.sets].takes_of
        if self.of and names_units:
            raise self.error("of", f"the columns of '{self.sets}' are units")
        if self.in_service and not names_units:
            raise self.error("in_service", f"the columns of '{self.sets}' are no units")

    def opened(self, period_h: float | None) -> "Series":
        period: timedelta | None = period_h * HOUR if period_h else None
        table = read_series(
            existing_file(self.file, self.place("file")), Calendar(self._zone(), self.dates, self.stamps, period)
        )
        return Series(self, table, self._chosen(table))

    def _zone(self) -> ZoneInfo | None:
        try:
            return ZoneInfo(self.timezone) if self.timezone else None
        except (KeyError, ValueError, OSError):
            hint = suggest(self.timezone, sorted(available_timezones()))
            raise self.error("timezone", f"'{self.timezone}' is not a time zone{hint}") from None

    def _chosen(self, table: SeriesTable) -> dict[int, str]:
        """By column, the name of what it is for. A unit in brackets is no part of a column's name."""
        headers = {n: table.header.cells[n] for n in table.value_columns}
        chosen = {n: _UNIT.sub("", header) or header for n, header in headers.items() if not self.columns}
        for wanted, name in (self.columns or {}).items():
            found = [n for n, header in headers.items() if wanted == header]
            found = found or [n for n, header in headers.items() if wanted == _UNIT.sub("", header)]
            if not found:
                raise self.error("columns", f"{table.path} has no column '{wanted}'{suggest(wanted, headers.values())}")
            chosen |= dict.fromkeys(found, name)
        if not chosen:
            raise table.header.error(table.path, "names no column beside the time")
        for n in chosen:
            unit = f"{' '.join(_UNIT.findall(headers[n]))} {table.units[n]}".strip()
            if _OTHER_POWER.search(unit) and not self.given("factor"):
                remedy = "give the series a 'factor' that turns it into MW, or into a price per MWh"
                raise table.header.error(table.path, f"the column '{headers[n]}' is in {unit}; {remedy}")
        if self.of == "system":
            self._require_one_column(table, [headers[n] for n in chosen])
        return chosen

    def _require_one_column(self, table: SeriesTable, headers: list[str]) -> None:
        if len(headers) > 1:
            raise self.error(
                "of", f"the system takes one column, and there are {enumerated(headers)}; choose with 'columns'"
            )
        if headers[0].isdecimal() and not self.columns and len(table.header.cells) == 1:
            raise table.header.error(table.path, "holds a value; start the table with a header that names its column")


class Series(NamedTuple):
    """A row of `series`, with its table."""

    row: SeriesRow
    table: SeriesTable
    names: dict[int, str]  # by column

    def _place(self, n: int) -> Place:
        return Place(self.table.path, self.table.header.number, f"column '{self.table.header.cells[n]}'")

    def with_units_on(self, network: Network) -> Network:
        if not self.row.in_service:
            return network
        rows = (row_at(self._place(n), OfUnit, id=as_label(name)) for n, name in self.names.items())
        return turned_on(network, {unit.id for row in rows for unit in row.find_spare(network)})

    def columns(self, network: Network) -> Iterator[SeriesColumn]:
        row, timing = self.row, self.table.timing
        places = places_of(timing, network)
        are_shares = row.sets == "scale" or (row.sets in OF_FEATURES and OF_FEATURES[row.sets].is_share)
        values = row.factor * self.table.values(list(self.names), places, are_shares)
        lines = [timing.lines[n] for n in places.tolist()]
        for (n, name), own in zip(self.names.items(), values.T, strict=True):
            yield SeriesColumn(name, row.of, own, self._place(n), lines)

    def noted(self, network: Network) -> Network:
        step = self.table.timing.step
        if step and step > network.period_hours * HOUR:
            return network.noted(f"Each row of {self.row.file} lasts {step / HOUR:g} h, and holds in all its periods.")
        return network


def with_features_of_series(every: list[Series], network: Network) -> Network:
    seen: dict[tuple[str, str | None, object], SeriesColumn] = {}
    for series in (each for each in every if each.row.sets in OF_FEATURES):
        sets = OF_FEATURES[series.row.sets]
        for column in series.columns(network):
            element = column.name if sets.takes_of else column.unit(network)
            key = sets.same_as or sets.name, column.of, None if column.of == "system" else element
            column.require_first(seen.setdefault(key, column))
            network = sets.applied(network, column)
    return network
