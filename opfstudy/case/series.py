"""The key `series`: tables with a row for each period, and a column for each element."""

from collections.abc import Iterator
from datetime import timezone
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field

from opfstudy.case.timeline import row_positions
from opfstudy.errors import enumerated, suggest
from opfstudy.features.catalogue import declared
from opfstudy.grid.elements import Generator
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.grid.service import turned_on
from opfstudy.readers.series.layout import Layout, read_layout
from opfstudy.readers.series.stamps import DateOrder
from opfstudy.readers.series.table import SeriesTable, read_series
from opfstudy.readers.series.time_columns import Calendar
from opfstudy.readers.series.timing import HOUR
from opfstudy.readers.tables.length import require_few_periods
from opfstudy.readers.tables.numbers import is_number
from opfstudy.readers.tables.units import BRACKETS, Unit, unit_of_power, unit_of_price, unit_of_share, without_unit
from opfstudy.readers.tables.workbook import StoredShare
from opfstudy.schema.by_period import REGIONS, SeriesColumn, Sets, as_label, row_at
from opfstudy.schema.document import Place
from opfstudy.schema.section import Number, OneOrMore, Row, Text, existing_file
from opfstudy.schema.selectors import UnitSelector, labelled

LOADS = ("load_mw", "load_mvar", "scale")
FEATURE_SERIES: dict[str, Sets] = {each.name: each for each in declared("keys", "SERIES")}


def _as_mapping(value: Any) -> Any:
    return {str(getattr(name, "text", name)): name for name in value} if isinstance(value, list) else value


class SeriesRow(Row):
    file: Text = Field(description="A CSV, Excel or Parquet file.")
    sets: Text = Field(
        description=f"What its values are: {', '.join(f'`{name}`' for name in (*LOADS, *FEATURE_SERIES))}."
    )
    of: Literal["bus", "area", "system", "branch", "unit"] | None = Field(
        None, description="What each column stands for, where that can differ; for loads by default `bus`."
    )
    columns: Annotated[dict[str, OneOrMore[Text]], Field(min_length=1), BeforeValidator(_as_mapping)] | None = Field(
        None,
        description="The columns to take, each with the element or the elements that it is for; or a list of them.",
    )
    in_service: bool = Field(False, description="Turns on the units that it names.")
    factor: Number = Field(1.0, description="Multiplies its values, as 0.001 does for a table in kW.")
    timezone: Text | None = Field(None, description="Whose clock its times follow, such as `Europe/Berlin` or `UTC`.")
    dates: DateOrder | None = Field(None, description="`day-first` or `month-first`, for dates like 01/02/2020.")
    stamps: Literal["start", "end"] | None = Field(
        None, description="Whether a time is its period's `start` or `end`; by default as the table shows."
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark, for numbers like 1.200 that leave it open."
    )

    def examine(self) -> None:
        if self.sets not in (*LOADS, *FEATURE_SERIES):
            raise self.error("sets", f"'{self.sets}' is not known{suggest(self.sets, (*LOADS, *FEATURE_SERIES))}")
        if self.of and self.names_units:
            raise self.error("of", f"the columns of '{self.sets}' are units")
        allowed = (FEATURE_SERIES[self.sets].of if self.sets in FEATURE_SERIES else REGIONS) or ()
        if self.of and self.of not in allowed:
            cause = f"it may be {' or '.join(map(repr, allowed))}" if allowed else "remove it"
            raise self.error("of", f"the columns of '{self.sets}' are not of '{self.of}'; {cause}")
        if self.in_service and not self.names_units:
            raise self.error("in_service", f"the columns of '{self.sets}' are no units")

    @property
    def names_units(self) -> bool:
        return self.sets in FEATURE_SERIES and FEATURE_SERIES[self.sets].of is None

    @property
    def are_shares(self) -> bool:
        return self.sets == "scale" or (self.sets in FEATURE_SERIES and FEATURE_SERIES[self.sets].is_share)

    def layout(self) -> tuple[Path, Layout]:
        path = existing_file(self.file, self.place("file"))
        require_few_periods(path)
        return path, read_layout(path)

    def opened(self, path: Path, layout: Layout, calendar: Calendar) -> "Series":
        """Read the table. `calendar` has what the rest of the study says. `timezone` is for a file that states none."""
        zone, stated = self._zone(), layout.provider.zone
        own_zone = stated if zone and isinstance(stated, timezone) else None if zone else calendar.own_zone
        calendar = calendar._replace(zone=zone, order=self.dates, marks=self.stamps, own_zone=own_zone)
        named = {plain_name(name) for name in self.columns or {}}

        def is_value(header: str) -> bool:
            return not named.isdisjoint(map(plain_name, (header, without_unit(header))))

        table = read_series(path, layout, calendar, is_value)
        names = self._chosen(table)
        return Series(self, table, names, energies=[n for n in names if self._unit(table, n, names[n]).is_energy])

    def _zone(self) -> ZoneInfo | None:
        try:
            return ZoneInfo(self.timezone) if self.timezone else None
        except (KeyError, ValueError, OSError):
            hint = suggest(self.timezone, sorted(available_timezones()))
            raise self.error("timezone", f"'{self.timezone}' is not a time zone{hint}") from None

    def _chosen(self, table: SeriesTable) -> dict[int, list[str]]:
        """By column, the names of what it is for. A unit in brackets is no part of a column's name."""
        headers = {n: table.header.cells[n] for n in table.value_columns}
        chosen = {n: [without_unit(header)] for n, header in headers.items() if not self.columns}
        for wanted, names in (self.columns or {}).items():
            found = [n for n, header in headers.items() if wanted == header]
            found = found or [n for n, header in headers.items() if wanted == without_unit(header)]
            if not found:
                spellings = {n: map(plain_name, (header, without_unit(header))) for n, header in headers.items()}
                found = [n for n, own in spellings.items() if plain_name(wanted) in own]
            if not found:
                raise self.error("columns", f"{table.path} has no column '{wanted}'{suggest(wanted, headers.values())}")
            chosen |= dict.fromkeys(found, names)
        if not chosen:
            raise table.header.error(table.path, "names no column beside the time")
        if self.of == "system":
            self._require_one_column(table, [headers[n] for n in chosen])
        return chosen

    def _unit(self, table: SeriesTable, n: int, names: list[str]) -> Unit:
        """The unit of measure of a column. An element's own name, such as `PV 100 kW`, says nothing of it."""
        header = table.header.cells[n]
        is_own_name = without_unit(header) in names and self.of != "system"
        text = f"{' '.join(BRACKETS.findall(header)) if is_own_name else header} {table.layout.units.cells[n]}"
        if self.sets in FEATURE_SERIES and FEATURE_SERIES[self.sets].is_price:
            unit = unit_of_price(text)
        elif self.sets in FEATURE_SERIES and FEATURE_SERIES[self.sets].is_in_own_unit:
            unit = unit_of_power("")
        else:
            unit = unit_of_share(text) if self.are_shares else unit_of_power(text)
        first = table.layout.rows[0].cells[n]
        has_percent_signs = first.endswith("%") or isinstance(first, StoredShare)
        if has_percent_signs and self.are_shares and self.factor == 0.01:
            raise self.error("factor", f"the cells under '{header}' show percent, and are shares already; remove it")
        if unit.foreign and not (self.given("factor") or has_percent_signs):
            remedy = "give the series a 'factor' that turns it into MW, a share, or a price per MWh"
            raise table.header.error(table.path, f"the column '{header}' is in {unit.foreign}; {remedy}")
        return unit

    def _require_one_column(self, table: SeriesTable, headers: list[str]) -> None:
        if len(headers) > 1:
            raise self.error(
                "of", f"the system takes one column, and there are {enumerated(headers)}; choose with 'columns'"
            )
        if is_number(headers[0]) and not self.columns and len(table.header.cells) == 1:
            raise table.header.error(table.path, "holds a value; start the table with a header that names its column")


class Series(NamedTuple):
    """A row of `series`, with its table."""

    row: SeriesRow
    table: SeriesTable
    names: dict[int, list[str]]  # by column
    energies: list[int]  # the columns that are in MWh

    def _place(self, n: int) -> Place:
        return Place(self.table.path, self.table.header.number, f"column '{self.table.header.cells[n]}'")

    def _names_in(self, network: Network) -> dict[int, list[str]]:
        """The names by column. One that matches a single id or area but for letter case gets that one's spelling."""
        if self.row.names_units:
            known = {str(unit.id) for unit in (*network.generators, *network.spare_units)}
        else:
            known = {area.name for area in (*network.own_areas, *network.areas)} if self.row.of == "area" else set()
        spellings: dict[str, list[str]] = {}
        for name in known:
            spellings.setdefault(plain_name(name), []).append(name)

        def spelled(name: str) -> str:
            own = spellings.get(plain_name(name), [])
            return own[0] if len(own) == 1 and not labelled(network, "unit", name) else name

        return {n: list(map(spelled, names)) for n, names in self.names.items()}

    def with_units_on(self, network: Network) -> Network:
        return turned_on(network, {unit.id for unit in self.spare_units(network)}) if self.row.in_service else network

    def spare_units(self, network: Network) -> list[Generator]:
        if not (self.row.names_units and network.spare_units):
            return []
        names = self._names_in(network)
        rows = (row_at(self._place(n), UnitSelector, id=as_label(name)) for n, own in names.items() for name in own)
        return [unit for row in rows for unit in row.find_spare(network)]

    def columns(self, network: Network) -> Iterator[SeriesColumn]:
        row, timing = self.row, self.table.timing
        places = row_positions(timing, network)
        values = row.factor * self.table.values(
            list(self.names), places, are_shares=row.are_shares, decimal=row.decimal
        )
        hours = timing.step / HOUR if timing.step else network.period_hours
        if not row.columns:
            self._require_no_element_skipped(network)
        lines = [timing.lines[n] for n in places.tolist()]
        for (n, names), own in zip(self._names_in(network).items(), values.T, strict=True):
            for name in names:
                yield SeriesColumn(name, row.of, own / hours if n in self.energies else own, self._place(n), lines)

    def _require_no_element_skipped(self, network: Network) -> None:
        """Refuse an element's column that was taken for a time or a remark. A zone may be called HE, as an hour is."""
        areas = {area.name for area in (*network.own_areas, *network.areas)}
        for n, header in enumerate(self.table.header.cells):
            is_element = (
                header in areas
                or labelled(network, "unit", header)
                or ("bus", plain_name(header)) in network.by_own_name
            )
            if is_element and n not in self.names:
                cause = "is taken as a time or a remark, but names an element too; list the columns under 'columns'"
                raise self._place(n).error(cause)

    def noted(self, network: Network) -> Network:
        timing, notes = self.table.timing, list(self.table.timing.notes)
        if timing.step and timing.step > network.period_hours * HOUR:
            notes.append(f"each row lasts {timing.step / HOUR:g} h, and holds in all its periods")
        if self.energies:
            notes.append("its MWh are divided by the length of a row, to give MW")
        for note in notes:
            network = network.noted(f"{self.row.file}: {note}.")
        for warning in timing.warnings:
            network = network.warned(f"{self.row.file}: {warning}.")
        return network


def with_features_of_series(all_series: list[Series], network: Network) -> Network:
    seen: dict[tuple[str, str | None, object], SeriesColumn] = {}
    for series in (each for each in all_series if each.row.sets in FEATURE_SERIES):
        sets = FEATURE_SERIES[series.row.sets]
        for column in series.columns(network):
            element = column.unit(network) if sets.of is None else column.name
            key = sets.same_as or sets.name, column.of, None if column.of == "system" else element
            column.require_first(seen.setdefault(key, column))
            network = sets.applied(network, column)
    return network
