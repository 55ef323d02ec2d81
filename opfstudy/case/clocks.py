"""A study's series on one calendar: typical years move into the year of the others, and time zones are matched."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from opfstudy.case.horizon import Horizon
from opfstudy.case.series import Series, SeriesRow
from opfstudy.errors import InputError
from opfstudy.grid.network import Network
from opfstudy.readers.series.time_columns import Calendar
from opfstudy.readers.series.timing import HOUR
from opfstudy.readers.tables.length import under_a_horizon


def with_series(
    rows: list[SeriesRow],
    base_case: Network,
    horizon: Horizon | None,
    period_h: float | None,
    build: Callable[[list[Series]], Network],
) -> Network:
    """Open the series, and `build` the network with them.

    Times are taken as they are written where that works, so that they match other tables with no offset from UTC. The
    time zones that the files state count where they differ, and where the times do not fit without them, as on the days
    when daylight saving begins or ends.
    """
    with under_a_horizon(bool(base_case.times or (horizon and horizon.stretch))):
        layouts = [row.layout() for row in rows]

    def opened(year: int | None, in_own_zones: bool) -> list[Series]:
        calendar = Calendar(period=period_h * HOUR if period_h else None, year=year)
        return [
            row.opened(path, layout, calendar._replace(own_zone=layout.provider.zone if in_own_zones else None))
            for row, (path, layout) in zip(rows, layouts, strict=True)
        ]

    series, year = opened(None, in_own_zones=False), None
    if any(each.table.timing.is_typical_year for each in series):
        year = _year(series, base_case, horizon)
        series = opened(year, in_own_zones=False)
    local = [each for each in series if each.table.timing.times and not each.table.timing.has_offsets]
    zones = {each.table.layout.provider.zone for each in local}
    if not zones or None in zones or (base_case.times and not base_case.times[0].tzinfo):
        return build([each if each.table.timing.has_offsets else _warned(each) for each in series])
    if len(zones) == 1:
        try:
            return build(series)
        except InputError:
            pass
    return build(opened(year, in_own_zones=True))


def _year(series: list[Series], base_case: Network, horizon: Horizon | None) -> int:
    """The year for typical years: that of the horizon's start, or else of the middle of the first dated table."""
    if horizon and isinstance(horizon.start, str):
        return datetime.fromisoformat(horizon.start).year
    timings = sorted((each.table.timing for each in series), key=lambda timing: timing.is_typical_year)
    times = next(times for times in (base_case.times, *(timing.times for timing in timings)) if times)
    return times[len(times) // 2].year


def _warned(series: Series) -> Series:
    """The series with a warning if it keeps one UTC offset all year, as a table of weather does.

    The other tables' time zones are not known, and may differ.
    """
    zone, timing = series.table.layout.provider.zone, series.table.timing
    if zone is None or zone.utcoffset(None) is None:
        return series
    warning = (
        f"its times are {zone}, and are matched as they are written; give each series a 'timezone' if others differ"
    )
    return series._replace(table=replace(series.table, timing=replace(timing, warnings=[*timing.warnings, warning])))
