"""What the files of ENTSO-E, PVGIS, NSRDB and EnergyPlus say of themselves above their rows."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from opfstudy.readers.tables.lines import TableLine
from opfstudy.readers.tables.numbers import is_number

PVGIS_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d):(\d\d)(\d\d)")
_MARKET_ZONES = {"WET": "Europe/Lisbon", "CET": "Europe/Brussels", "EET": "Europe/Helsinki"}
_EPW_COLUMNS = {
    **dict(enumerate(("year", "month", "day", "hour ending"))),
    **{6: "dry_bulb", 7: "dew_point", 8: "relative_humidity", 9: "pressure", 13: "ghi", 14: "dni", 15: "dhi"},
    **{20: "wind_direction", 21: "wind_speed"},
}
_EPW_TITLE_LINES = 8


class Provider(NamedTuple):
    zone: tzinfo | None = None  # whose clock its times follow
    samples_hours: bool = False  # an hour's row bears the minute at which it was sampled


def provider_of(titles: list[TableLine], header: TableLine, first_row: TableLine) -> Provider:
    if PVGIS_STAMP.fullmatch(first_row.cells[0]):
        return Provider(UTC, samples_hours=True)
    if len(titles) > 1 and "Time Zone" in titles[0].cells:  # NSRDB has the names of a site's data over their values
        hours = dict(zip(titles[0].cells, titles[1].cells, strict=False)).get("Time Zone", "")
        return Provider(_at_offset(hours), samples_hours=True)
    if titles and titles[0].cells[0] == "LOCATION":
        return Provider(_at_offset("".join(titles[0].cells[8:9])))
    if titles and header.cells[0] == "Date (MM/DD/YYYY)":  # TMY3
        return Provider(_at_offset("".join(titles[0].cells[3:4])))
    found = re.search(r"\b(MTU|Time) \(([WCE]ET)(/[WCE]EST)?\)", " ".join(header.cells))
    return Provider(ZoneInfo(_MARKET_ZONES[found[2]]) if found else None)


def _at_offset(hours: str) -> tzinfo | None:
    is_offset = re.fullmatch(r"[-+]?\d\d?(\.\d*)?", hours) and abs(float(hours)) < 24
    return timezone(timedelta(hours=float(hours))) if is_offset else None


def with_epw_header(lines: list[TableLine]) -> list[TableLine]:
    """Give an EnergyPlus weather file a header, and keep only the columns that a study may use."""
    titles, rows = lines[:_EPW_TITLE_LINES], lines[_EPW_TITLE_LINES:]
    if not (rows and titles[0].cells[:1] == ["LOCATION"] and "".join(titles[-1].cells[:1]).upper() == "DATA PERIODS"):
        return lines
    kept = [
        TableLine(row.number, [cell for n, cell in enumerate(row.cells) if n in _EPW_COLUMNS])
        for row in rows
        if row.cells and is_number(row.cells[0])
    ]
    return [titles[0], TableLine(titles[-1].number, list(_EPW_COLUMNS.values())), *kept]
