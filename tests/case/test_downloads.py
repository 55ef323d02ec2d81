"""Tables in the layouts of their providers. Each row's value is its place in the year, so that no shift goes unseen."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

from opfstudy import InputError, load_study
from opfstudy.readers.tables import length

HOUR, BRUSSELS = timedelta(hours=1), ZoneInfo("Europe/Brussels")
UNITS = "generators: [{id: pv, p_mw: [0, 9999], cost: {linear: 0}}, {id: gas, p_mw: [0, 9999], cost: {linear: 1}}]\n"
YEARS = [2008, 2016, 2011, 2005, 2019, 2007, 2014, 2009, 2012, 2006, 2018, 2010]  # of a typical year's months


def hours(year=2023, count=8760):
    return list(enumerate(datetime(year, 1, 1) + n * HOUR for n in range(count)))


def typical():
    return [(n, time.replace(year=YEARS[time.month - 1])) for n, time in hours()]


def entsoe(is_new):
    """The old layout has an empty row for the hour that spring skips. The new one names the zone where it matters."""
    start, rows = datetime(2023, 1, 1, tzinfo=BRUSSELS).astimezone(UTC), []
    for n in range(8760):
        begin, end = ((start + k * HOUR).astimezone(BRUSSELS) for k in (n, n + 1))
        if is_new:
            zone = f" ({begin:%Z})" if f"{begin:%m%d%H}" == "102902" else ""
            rows.append(f'"{begin:%d/%m/%Y %H:%M:%S}{zone} - {end:%d/%m/%Y %H:%M:%S}","BZN|DE-LU","{n}"')
            continue
        rows.append(f'"{begin:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}","BZN|DE-LU","{n}"')
        rows += ['"26.03.2023 02:00 - 26.03.2023 03:00","BZN|DE-LU",""'] if f"{begin:%m%d%H}" == "032601" else []
    return "\n".join(['"MTU (CET/CEST)","Area","Value"', *rows])


def pvgis(rows, header="time", minute="10"):
    titles = "Latitude (decimal degrees):\t45.0\nLongitude (decimal degrees):\t8.0\nElevation (m):\t250\n\n"
    titles += "month,year\n" + "".join(f"{month},{year}\n" for month, year in enumerate(YEARS, start=1))
    body = "".join(f"{time:%Y%m%d:%H}{minute},{n},11.5\n" for n, time in rows)
    return f"{titles}{header},Value,T2m\n{body}\nT2m: air temperature\n\nPVGIS, 2001-2024\n"


def nsrdb(rows):
    titles = "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation\n"
    titles += "NSRDB,1,-,-,-,39.7,-105.2,-7,1820\n"
    body = "".join(f"{time.year},{time.month},{time.day},{time.hour},30,{n},,,\n" for n, time in rows)
    return f"{titles}Year,Month,Day,Hour,Minute,Value,,,\n{body}"


def tmy3():
    body = "".join(f"{time:%m/%d/%Y},{time.hour + 1:02}:00,0,{n},1,8,0,0\n" for n, time in typical())
    return f'1,"A SITE",CO,-7.0,39.7,-105.2,1820\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Value,a,b,c,d\n{body}'


def epw():
    titles = ["LOCATION,A site,CO,USA,TMY3,1,39.7,-105.2,-7.0,1820", *["COMMENTS 1,none"] * 6, "Data Periods,1,1,Data"]
    rows = (f"{t.year},{t.month},{t.day},{t.hour + 1},60,?9?9{',1' * 7},{n}{',1' * 21}" for n, t in typical())
    return "\n".join([*titles, *rows])


def serial(mark="."):
    return "Date;Value\n" + "".join(f"{44927 + n / 24:.4f};{n}\n".replace(".", mark) for n in range(8760))


@pytest.fixture
def loaded(write):
    def loaded(text, column="value", further="", own=""):
        write(text, "t.csv")
        row = f"{{file: t.csv, sets: load_mw, of: system, columns: [{column}], {own}}}"
        return load_study(write(f"{UNITS}scenario: economic\nseries:\n  - {row}\n{further}")).network

    return loaded


def loads(network):
    return (network.demand.real.sum(axis=1) * network.base_mva).round(6).tolist()


@pytest.mark.parametrize(
    ("table", "first"),
    [
        (lambda: entsoe(is_new=False), "2023-01-01 00:00:00+01:00"),
        (lambda: entsoe(is_new=True), "2023-01-01 00:00:00+01:00"),
        (lambda: pvgis(hours()), "2023-01-01 00:00:00"),
        (lambda: pvgis(typical(), "time(UTC)", "00"), "2008-01-01 00:00:00+00:00"),
        (lambda: nsrdb(typical()), "2008-01-01 00:00:00"),
        (lambda: nsrdb([(n, time.replace(year=2020)) for n, time in hours()]), "2020-01-01 00:00:00"),
        (tmy3, "2008-01-01 00:00:00"),
        (epw, "2008-01-01 00:00:00"),
        (serial, "2023-01-01 00:00:00"),
        (lambda: serial(","), "2023-01-01 00:00:00"),
    ],
    ids=["entsoe", "entsoe-new", "pvgis", "pvgis-tmy", "nsrdb", "nsrdb-leap", "tmy3", "epw", "serial", "comma"],
)
def test_a_whole_year_is_read_as_it_comes(loaded, table, first):
    network = loaded(table(), column="ghi" if table is epw else "value")
    assert (loads(network), str(network.times[0]), network.period_hours) == (list(range(8760)), first, 1)


def test_tables_that_state_different_clocks_are_matched_by_them(loaded, write):
    """Noon in Brussels on 1 July is 10:00 UTC, and the typical year stands in the year of the other table."""
    write(pvgis(typical()), "sun.csv")
    further = (
        "  - {file: sun.csv, sets: available_mw, columns: {Value: PV}}\nhorizon: {start: 2023-07-01 12:00, periods: 1}"
    )
    network = loaded(entsoe(is_new=True), further=further)
    assert (loads(network), network.output_limits[1, 0, 0] * 100) == ([181 * 24 + 11], approx(181 * 24 + 10))


def test_a_stated_clock_beside_an_unknown_one_is_warned_of(loaded, write):
    write(pvgis(hours(count=2)), "sun.csv")
    network = loaded(
        "time,value\n2023-01-01 00:00,1\n2023-01-01 01:00,2",
        further="  - {file: sun.csv, sets: available_mw, columns: {Value: pv}}",
    )
    assert "sun.csv: its times are UTC" in " ".join(network.warnings)


def test_a_horizon_counts_across_a_leap_day_that_is_left_out(loaded, write):
    table = nsrdb([(n, time.replace(year=2020)) for n, time in hours(count=1500)])
    assert loads(loaded(table, further="horizon: {start: 1416, periods: 2}")) == [1415, 1416]
    assert loads(loaded(table, further="horizon: {start: 1420, periods: 1}")) == [1419]
    write(nsrdb(hours(2020, count=1524)), "sun.csv")
    with pytest.raises(InputError, match=r"t\.csv, line 1420: the row for 2020-02-29 00:00-07:00 is missing"):
        loaded(table, further="  - {file: sun.csv, sets: available_mw, columns: {Value: pv}}")


@pytest.mark.parametrize(
    ("header", "clocks", "expected"),
    [
        ("time", ["06:00", "12:00", "18:00", "00:00"], [0, 1, 2, 3]),
        ("hour", [*range(1, 24), 0], list(range(24))),
        ("time", ["18:00", "12:00", "06:00", "00:00"], [3, 2, 1, 0]),
    ],
)
def test_midnight_ends_a_day_only_after_times_that_rise(loaded, header, clocks, expected):
    network = loaded(f"date,{header},value\n" + "".join(f"2024-01-01,{clock},{n}\n" for n, clock in enumerate(clocks)))
    assert (loads(network), network.times[0]) == (expected, datetime(2024, 1, 1))


def test_serial_dates_may_have_their_time_of_day_beside_them(loaded):
    network = loaded("Date,Time,Value\nyyyy-mm-dd,hh:mm,MW\n45292,0.25,1\n45292,0.291667,2")
    assert network.times == (datetime(2024, 1, 1, 6), datetime(2024, 1, 1, 7))


@pytest.mark.parametrize("length", ["1/12", "0.083333", "0.0833"])
def test_five_minutes_are_five_minutes_however_they_are_written(solve, length):
    run = solve(f"""
        generators:
          - {{p_mw: [20, 100], cost: {{linear: 10}}, commitment: {{initial_h: -0.1667, min_down_h: 0.416667}}}}
          - {{p_mw: [0, 200], cost: {{linear: 50}}}}
        demand: {{total_mw: 120, period_h: {length}, periods: 4}}
        scenario: economic
    """)
    assert run.cost == approx((3 * 120 * 50 + 100 * 10 + 20 * 50) / 12)


def test_a_row_of_units_may_stand_under_any_header(solve, write, refusal):
    study = "{generators: u.csv, demand: {total_mw: 50}, scenario: economic}"
    write("id,p_mw.min,p_mw.max,cost.linear\n,MW,[MW],$/MWh\na,0,100,10", "u.csv")
    assert solve(study).cost == approx(500)
    write("id,p_mw.min,p_mw.max,cost.linear\n,kW,kW,$/MWh\na,0,100,10", "u.csv")
    assert "u.csv, line 2: the column 'p_mw.min' is in kW" in refusal(study)


def test_a_cell_that_shows_percent_means_what_it_shows(solve, tmp_path, write):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        percent, lines, sun = book.add_format({"num_format": "0%"}), book.add_worksheet("a"), book.add_worksheet("b")
        lines.write_row(0, 0, ["between", "p_mw.min", "p_mw.max", "loss_percent"])
        lines.write_row(1, 0, ["1-2", 0, 200])
        lines.write(1, 3, 0.05, percent)
        sun.write_column(0, 0, ["PV (%)", 0.19, 1], percent)
    write("between,p_mw.min,p_mw.max,loss_percent\n1-2,0,200,5%", "a.csv")
    for lines in ("b.xlsx#a", "a.csv"):
        run = solve(f"""
            buses: [{{bus: 1}}, {{bus: 2, load_mw: 114}}]
            generators:
              - {{bus: 1, p_mw: [0, 200], cost: {{linear: 10}}}}
              - {{id: pv, bus: 2, p_mw: [0, 100], cost: {{linear: 0}}}}
            dc_lines: {lines}
            series: [{{file: "b.xlsx#b", sets: availability}}]
            formulation: dc
            scenario: economic
        """)
        assert run.cost == approx((95 + 14) / 0.95 * 10)


@pytest.mark.parametrize("saved", [0, 35])
def test_a_formula_counts_only_with_a_value_that_was_worked_out(solve, refusal, tmp_path, saved):
    with xlsxwriter.Workbook(tmp_path / "u.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["p_mw.min", "p_mw.max", "cost.linear"])
        sheet.write_row(1, 0, [0, 100])
        sheet.write_formula(1, 2, "=7*5", None, saved)
    study = "{generators: u.xlsx, demand: {total_mw: 10}, scenario: economic}"
    assert solve(study).cost == approx(350) if saved else "cell C2: the formula was never calculated" in refusal(study)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("key", ["series: [{file: FILE, sets: load_mw, of: system}]", "demand: {profile: FILE}"])
def test_a_table_past_the_limit_is_refused_before_it_is_read(write, refusal, tmp_path, monkeypatch, suffix, key):
    monkeypatch.setattr(length, "MOST_PERIODS", 10)
    monkeypatch.setattr(length, "_OTHER_LINES", 2)

    def study(frame):
        getattr(frame, f"to_{suffix.replace('xlsx', 'excel')}")(tmp_path / f"t.{suffix}", index=False)
        return f"{UNITS}scenario: economic\n{key.replace('FILE', f't.{suffix}')}\n"

    text = study(pd.DataFrame({"load_mw": range(20)}))
    assert "has more rows than the 10 periods" in refusal(text)
    assert loads(load_study(write(text + "horizon: {start: 18, periods: 2}")).network) == [17, 18]
    if "profile" in key:
        by_bus = study(pd.DataFrame({"bus": [1, 2] * 10, "load_mw": range(20)}))
        network = "buses: [{bus: 1}, {bus: 2}]\nformulation: balance\n"
        assert load_study(write(network + by_bus.replace("id: ", "bus: 1, id: "))).network.periods == 10


def test_a_stray_last_cell_of_a_workbook_is_passed_over(write, tmp_path):
    book = openpyxl.Workbook()
    for row in (["period", "load"], [1, 10], [2, 20]):
        book.active.append(row)
    book.active["XFD50000"] = " "
    book.save(tmp_path / "t.xlsx")
    study = write(f"{UNITS}scenario: economic\nseries: [{{file: t.xlsx, sets: load_mw, of: system}}]")
    assert loads(load_study(study).network) == [10, 20]
