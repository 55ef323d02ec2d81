"""Tables as their providers publish them: each gives the right loads and times, or a named cause."""

import random
from datetime import datetime

import pandas as pd
import pytest
from conftest import column
from pytest import approx

from opfstudy import InputError, load_study, run_study
from opfstudy.grid.equipment import spelled_time

NETWORK = """
buses: [{bus: 1, load_mw: 10, load_mvar: 5}, {bus: 2, load_mw: 30}, {bus: 3, load_mw: 60, load_mvar: 6}]
branches: [{between: [1, 2], x_pu: 0.1}, {between: [2, 3], x_pu: 0.1}]
generators: [{id: gas, bus: 1, p_mw: [0, 5000], cost: {linear: 10}}, {id: wind, bus: 2, p_mw: [0, 50], cost: {}}]
areas: [{name: west, buses: [1, 2]}, {name: east, buses: [3]}]
scenario: economic
"""


@pytest.fixture
def loaded(write):
    """The network of a study whose series is this table, by default as the system's load."""

    def loaded(table, row="", keys="", name="t.csv"):
        if table is not None:
            write(table, name)
        row = row if "sets" in row else f"sets: load_mw, of: system, {row}"
        return load_study(write(f"{NETWORK}series: [{{file: {name}, {row}}}]\n{keys}")).network

    return loaded


def totals(network):
    return (network.demand.real.sum(axis=1) * network.base_mva).tolist()


def times(network):
    return list(map(spelled_time, network.times))


@pytest.mark.parametrize(
    ("table", "row", "first", "hours"),
    [
        ("time,load\n2020-07-15 00:00,10.5\n2020-07-15 01:00,20", "", "2020-07-15 00:00", 1),
        (",load\n2020-07-15T06:00:00Z,10.5\n2020-07-15T06:15:00Z,20", "", "2020-07-15 06:00+00:00", 0.25),
        ("time,load\n2020-07-15 01:00,20\n2020-07-15 00:00,10.5", "", "2020-07-15 00:00", 1),
        ("Datum;Zeit;Last [MW]\n15.07.2020;00:00;10,5\n15.07.2020;00:30;20", "", "2020-07-15 00:00", 0.5),
        ("t,load\n7/15/2020 11:00:00 AM,10.5\n7/15/2020 12:00:00 PM,20", "", "2020-07-15 11:00", 1),
        ("t,load\n01/02/2020 23:00,10.5\n02/02/2020 00:00,20", "", "2020-02-01 23:00", 1),
        ("t,load\n01/02/2020 00:00,10.5\n01/02/2020 01:00,20", "dates: month-first", "2020-01-02 00:00", 1),
        ("MTU,load\n15.07.2020 00:00 - 15.07.2020 01:00,10.5\n15.07.2020 01:00 - 02:00,20", "", "2020-07-15 00:00", 1),
        ("Hour Ending,load\n07/15/2020 01:00,10.5\n07/15/2020 02:00,20", "", "2020-07-15 00:00", 1),
        ("t,load\n2020-07-15 23:00,10.5\n2020-07-15 24:00,20", "", "2020-07-15 22:00", 1),
        ("t,load\n2020-07-15 01:00,10.5\n2020-07-15 02:00,20", "stamps: end", "2020-07-15 00:00", 1),
        ("Year,Month,Day,Period,load\n2020,7,15,1,10.5\n2020,7,15,2,20", "", "2020-07-15 00:00", 1),
        ("date,period,load\n2020-07-15,48,10.5\n2020-07-16,1,20", "", "2020-07-15 23:30", 0.5),
        ("date,hour,load\n2020-07-15,23,10.5\n2020-07-16,0,20", "", "2020-07-15 23:00", 1),
        ("date,load\n15-Jul-2020,10.5\n16-Jul-2020,20", "", "2020-07-15 00:00", 24),
        (
            "Ours\n\nYear,2020\ntime,load,comment\n,MW,\n2020-07-15 00:00,10.5,x\n2020-07-15 01:00,20,y",
            "",
            "2020-07-15 00:00",
            1,
        ),
        ("clock,load\n23:45,10.5\n00:00,20", "", None, 0.25),
        ("period,load\n1,20\n0,10.5", "", None, 1),
        (",0\n0,10.5\n1,20", "", None, 1),
        ("load\n10,5\n20", "", None, 1),
        ("# load\n1.05e+01\n2.0e+01", "", None, 1),
        ("load (kW)\n10500\n20000", "factor: 0.001", None, 1),
        ("period,load\n2020-07-15T01,20\n2020-07-15T00,10.5", "columns: [load]", "2020-07-15 00:00", 1),
        (",load\n2020-07-15 00:00 CEST,10.5\n2020-07-15 00:15 CEST,20", "", "2020-07-15 00:00+02:00", 0.25),
        (",load\n0 days 00:00:00,10.5\n0 days 00:15:00,20", "", None, 0.25),
        ("t,load [MWh]\n2020-07-15 00:00,2.625\n2020-07-15 00:15,5", "", "2020-07-15 00:00", 0.25),
        ("d;t;load\n15.07.2020;18:00-19:00;10,5\n15.07.2020;19:00-20:00;20", "", "2020-07-15 18:00", 1),
        ("t,load\n2020-07-15 00:00-05:00,10.5\n2020-07-15 01:00-05:00,20", "", "2020-07-15 00:00-05:00", 1),
        ("d,Hours,load\n2020-07-15,00 - 01,10.5\n2020-07-15,01 - 02,20", "", "2020-07-15 00:00", 1),
        ("d,Hour Beginning,load\n2020-07-15,6,10.5\n2020-07-15,7,20", "", "2020-07-15 06:00", 1),
        ("EndTime,load\n2020-07-15 01:00,10.5\n2020-07-15 02:00,20", "", "2020-07-15 00:00", 1),
        ("HourUTC,load\n2020-07-15 00:00,10.5\n2020-07-15 01:00,20", "timezone: CET", "2020-07-15 02:00+02:00", 1),
        (
            "PublishTime,StartTime,load\n2020-07-15 02:00,2020-07-15 00:00,10.5\n2020-07-15 02:00,2020-07-15 01:00,20",
            *("", "2020-07-15 00:00", 1),
        ),
        (
            "t,load\n2021-03-28 01:00,10.5\n2021-03-28 02:00,\n2021-03-28 03:00,20\nTotal,30.5\nSource: us",
            *("timezone: CET", "2021-03-28 01:00+01:00", 1),
        ),
        ("t;load\n1;10.500\n2;20.000", 'decimal: "."', None, 1),
        ("HE\n10.5\n20", "columns: [HE]", None, 1),
        ("a,b\n1,10.5\n1,20", "columns: [b]", None, 1),
    ],
)
def test_forms_of_a_table(loaded, table, row, first, hours):
    network = loaded(table, row)
    assert totals(network) == approx([10.5, 20]) and network.period_hours == hours
    assert times(network)[:1] == ([first] if first else [])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("day", ["2021-03-28", "2021-10-31"])
@pytest.mark.parametrize("has_offsets", [True, False])
def test_days_on_which_the_clocks_change_as_pandas_writes_them(loaded, tmp_path, suffix, day, has_offsets):
    index = pd.date_range(day, periods=30, freq="h", tz="Europe/Berlin")
    written = index if has_offsets else index.tz_localize(None)
    frame = pd.DataFrame({"load": [n + 0.125 for n in range(30)]}, index=written)
    frame.index = frame.index.astype(str) if has_offsets and suffix == "xlsx" else frame.index
    getattr(frame, {"xlsx": "to_excel"}.get(suffix, f"to_{suffix}"))(tmp_path / f"t.{suffix}")
    network = loaded(None, "" if has_offsets else "timezone: Europe/Berlin", name=f"t.{suffix}")
    assert totals(network) == approx(list(frame.load)) and network.period_hours == 1
    assert times(network) == [each.isoformat(" ", "minutes") for each in index]
    if not has_offsets:
        with pytest.raises(InputError, match=r"line 5?4?: .* for daylight saving, give the series a 'timezone'"):
            loaded(None, name=f"t.{suffix}")


@pytest.mark.parametrize(
    ("header", "ends", "zone", "first"),
    [
        ("end", "03-28 00:00, 03-28 01:00, 03-28 03:00, 03-28 04:00", "CET", "03-27 23:00+01:00"),
        ("Hour Ending", "03-14 01:00, 03-14 02:00, 03-14 04:00, 03-14 05:00", "US/Central", "03-14 00:00-06:00"),
        ("Hour Ending", "11-07 01:00, 11-07 02:00, 11-07 02:00 DST, 11-07 03:00", "US/Central", "11-07 00:00-05:00"),
    ],
)
def test_ends_of_periods_on_a_day_when_the_clock_changes(loaded, header, ends, zone, first):
    rows = "".join(f"2021-{end},{n}\n" for n, end in enumerate(ends.split(", ")))
    network = loaded(f"{header},load\n{rows}", f"timezone: {zone}")
    assert totals(network) == approx(range(4)) and times(network)[0] == f"2021-{first}" and network.period_hours == 1


@pytest.mark.parametrize(("count", "minutes", "is_guess"), [(144, 10, False), (48, 30, False), (12, 60, True)])
def test_the_length_of_numbered_periods_follows_from_a_whole_day(loaded, count, minutes, is_guess):
    network = loaded("date,period,load\n" + "".join(f"2020-07-15,{n + 1},1\n" for n in range(count)))
    assert network.period_hours == approx(minutes / 60) and bool(network.warnings) == is_guess


def test_times_of_day_must_be_those_of_the_periods(write, refusal):
    write(HOURS, "t.csv")
    write("clock,wind\n00:00,1\n01:00,2", "wind.csv")
    rows = "[{file: t.csv, sets: load_mw, of: system}, {file: wind.csv, sets: available_mw}]"
    assert "would be taken for 2020-07-15 02:00" in refusal(
        f"{NETWORK}series: {rows}\nhorizon: {{start: 3, periods: 2}}"
    )


@pytest.mark.parametrize("horizon", ["{start: 2020-07-15}", "{start: 3, periods: 3}", "{start: 9}"])
def test_a_horizon_that_the_lists_cannot_meet_is_refused(refusal, horizon):
    study = NETWORK.replace("cost: {}", "cost: {}, availability: [1, 1, 1, 1]")
    assert "horizon" in refusal(f"{study}horizon: {horizon}")


def test_the_settlement_periods_of_a_long_day(loaded):
    rows = "".join(f"2021-10-31,{n},{n}\n" for n in range(1, 51))
    network = loaded(f"date,settlement period,load\n{rows}2021-11-01,1,51", "timezone: Europe/London")
    assert totals(network) == approx(range(1, 52)) and times(network)[-1] == "2021-11-01 00:00+00:00"


HOURS = "time,load\n" + "".join(f"2020-07-15 {hour:02}:00,{hour + 1}\n" for hour in range(6))


@pytest.mark.parametrize(
    ("table", "row", "keys", "words"),
    [
        (HOURS.replace("2020-07-15 02:00,3\n", ""), "", "", "t.csv, line 4: the row for 2020-07-15 02:00 is missing"),
        (HOURS + "2020-07-15 02:00,3", "", "", "line 8: 2020-07-15 02:00 stands on line 4 already"),
        (HOURS + "2020-07-15 02:20,3", "", "", "line 8: 2020-07-15 02:20 comes 20 min after the row before"),
        (HOURS.replace(",3", ","), "", "", "line 4: the column 'load' has no value"),
        (HOURS.replace(",3", ",three"), "", "", "line 4: the column 'load' should be a number, not 'three'"),
        (HOURS + "noon,21", "", "", "line 8: 'noon' is not a time"),
        (HOURS, "", "horizon: {start: 2020-07-16}", "no row of"),
        (HOURS, "", "horizon: {start: 5, periods: 3}", "has no row for 2020-07-15 06:00"),
        (HOURS, "", "horizon: {start: tomorrow}", "should be a period's number from 1, or a time"),
        (HOURS, "", "demand: {period_h: 0.5}", "the times are 1 h apart"),
        (HOURS, "", "demand: {profile: [1, 1, 1, 1, 1, 1]}", "'demand.profile' would have no effect"),
        (HOURS, "timezone: Europe/Berlyn", "", "did you mean 'Europe/Berlin'?"),
        (HOURS, "sets: load_mw", "", "line 1: column 'load': there is no bus 'load'"),
        (HOURS, "sets: available_mw", "", "column 'load': there is no unit 'load'"),
        (HOURS, "sets: availability, columns: {load: wind}", "", "line 3: column 'load': 2 is above 1"),
        (HOURS, "sets: price, columns: {lode: wind}", "", "has no column 'lode'; did you mean 'load'?"),
        (HOURS, "sets: wind", "", "'wind' is not known"),
        ("t,load\n01/02/2020 00:00,1\n01/02/2020 01:00,2", "", "", "could have the day or the month first"),
        ("period,load\n1,5\n3,5", "", "", "line 3: the row for period 2 is missing"),
        ("load\n1\n\n3", "", "", "line 3: a row with no value"),
        ("100\n120", "", "", "start the table with a header"),
        ("a,b\n1,2", "", "", "the system takes one column"),
        ("load (GW)\n1", "", "", "is in GW; give the series a 'factor'"),
        ("load\n1\n2", "", "horizon: {start: 2020-07-15}", "no table has dates"),
        ("stamp,load\n202007150010,1\n202007150110,2", "columns: [load]", "", "is not a time in a form that is read"),
        ("unix,load\n1594771200,1\n1594774800,2", "columns: [load]", "", "is not a time in a form that is read"),
        ('load\n"1,200"\n950', "", "", "could be a decimal or thousands"),
        ("load\n#DIV/0!\n110\n120", "", "", "line 2: the column 'load' should be a number"),
        ('load\n110\n120\n""', "", "", "line 4: a row with no value"),
        ("name,load\na,1\nb,2\nTotal,3", "columns: [load]", "", "line 4: is a total"),
        ("load_kw\n1", "", "", "is in kw; give"),
        ("load (%)\n85", "sets: scale, of: system", "", "is in %; give"),
        (
            "t,gas,Info\n1,5,6",
            "sets: min_mw",
            "exchanges: [{name: Info, bus: 1, import_mw: 9, price: 1}]",
            "names an element too",
        ),
        (HOURS, "", "horizon: {periods: 2}\ndemand: {profile_q: [1, 1, 1]}", "out of the 6 of its table with times"),
        ("2\n5", "sets: load_mw", "demand: {profile: [{load_mw: 9}]}", "'demand.profile' sets loads too"),
        ("1,1\n5,6", "sets: load_mw", "", "has set already"),
    ],
)
def test_each_fault_has_a_named_cause(loaded, table, row, keys, words):
    with pytest.raises(InputError) as caught:
        loaded(table, row, keys)
    assert words in str(caught.value)


def test_faults_outside_the_horizon_do_not_matter(loaded):
    table = HOURS.replace("00:00,1", "00:00,n/a").replace("2020-07-15 04:00,5\n", "") + "2020-07-15 05:00,9"
    assert totals(loaded(table, keys="horizon: {start: 2020-07-15 01:00, periods: 3}")) == approx([2, 3, 4])


@pytest.mark.parametrize("seed", range(5))
def test_any_horizon_takes_the_same_rows_of_tables_lists_and_profiles(write, seed):
    draw = random.Random(seed)
    first = draw.randint(0, 4)
    count, shares = draw.randint(1, 6 - first), [round(draw.random(), 2) for _ in range(6)]
    write(HOURS.replace("load", "gas"), "prices.csv")
    case = NETWORK.replace("cost: {}", f"cost: {{}}, availability: {shares}").replace("scenario: economic", "")
    write(f"{case}series: [{{file: prices.csv, sets: price}}]\ndemand: {{profile: [1, 2, 3, 4, 5, 6]}}", "case.yaml")
    start = draw.choice([first + 1, f"2020-07-15 0{first}:00"])
    study = f"case: case.yaml\nformulation: dc\nscenario: economic\nhorizon: {{start: {start}, periods: {count}}}"
    (run,) = run_study(write(study)).runs
    assert run.cost == approx(sum((n + 1) * (100 * (n + 1) - 50 * shares[n]) for n in range(first, first + count)))
    assert run.system[0]["time"] == f"2020-07-15 0{first}:00"


def test_a_total_is_shared_as_the_loads_are_and_a_bus_takes_its_part_first(write):
    write("west,system,2,east\n80,200,20,0.5", "t.csv")
    rows = [
        "{file: t.csv, sets: load_mw, of: system, columns: [system]}",
        "{file: t.csv, sets: load_mw, of: area, columns: [west]}",
        "{file: t.csv, sets: scale, of: area, columns: [east]}",
    ]

    def demand(rows, keys=""):
        return load_study(write(f"{NETWORK}series: [{', '.join(rows)}]\n{keys}")).network.demand[0] * 100

    assert demand(rows[:1]) == approx([20 + 10j, 60, 120 + 12j])
    assert demand(rows[1:2], "demand: {scale: 2}") == approx([40 + 20j, 120, 120 + 12j])
    assert demand([*rows, "{file: t.csv, sets: load_mw, columns: [2]}"]) == approx([60 + 30j, 20, 60 + 6j])
    assert demand(["{file: t.csv, sets: load_mvar, columns: [2]}"]) == approx([10 + 5j, 30 + 20j, 60 + 6j])


def test_tables_of_other_lengths_and_zones_are_matched_by_time(write, refusal):
    write("time,wind\n2020-07-14T22:00Z,10\n2020-07-14T23:00Z,30", "wind.csv")
    write("time,load\n" + "".join(f"2020-07-15 {time},40\n" for time in ("00:00", "00:30", "01:00", "01:30")), "t.csv")
    study = NETWORK + "series: [{file: wind.csv, sets: available_mw}, {file: t.csv, sets: load_mw, of: system, ZONE}]"
    (run,) = run_study(write(study.replace("ZONE", "timezone: Europe/Berlin"))).runs
    assert column(run.generators, "p_mw", id="wind") == approx([10, 10, 30, 30]) and run.cost == approx(400)
    assert "t.csv: its times have no offset from UTC" in refusal(study.replace("ZONE", ""))
    assert "t.csv: has no row for 2020-07-14 22:00+00:00" in refusal(study.replace("ZONE", "timezone: UTC"))


def test_minima_and_reserves_by_period(write):
    write("gas,west\n70,0\n0,4960", "t.csv")
    rows = "{file: t.csv, sets: min_mw, columns: [gas]}, {file: t.csv, sets: reserve_mw, of: area, columns: [west]}"
    (run,) = run_study(write(f"{NETWORK}formulation: dc\nseries: [{rows}]")).runs
    assert run.status == "infeasible" and "'area west' is short by 10 MW in period 2" in run.message
    write("gas,west\n70,0\n0,4950", "t.csv")
    assert run_study(write(f"{NETWORK}formulation: dc\nseries: [{rows}]")).runs[0].cost == approx(700 + 500)


def test_a_profile_may_have_timestamps(solve, write):
    write("time,scale\n2020-07-15 00:00,0.5\n2020-07-15 00:30,0.6", "profile.csv")
    keys = "demand: {total_mw: 100, profile: profile.csv}"
    assert solve(f"generators: [{{p_mw: [0, 2000], cost: {{linear: 1}}}}]\n{keys}\nscenario: economic").cost == approx(
        55
    )


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_the_files_have_the_times_and_the_report_its_figures(cli, tmp_path, form):
    assert cli("init", "day").exit_code == 0
    figures = [] if form == "csv" else ["--no-figures"]
    assert (
        cli("run", "day.yaml", "--set", f"output.format={form}", "--set", "horizon.periods=8", *figures).exit_code == 0
    )
    folder = tmp_path / "results/day"
    for name in ("generators", "buses", "storage", "system"):
        rows = getattr(pd, f"read_{form}")(folder / f"{name}.{form}")
        assert [datetime.fromisoformat(time).hour + 1 for time in rows.time] == list(rows.period)
    if form == "csv":
        assert {"dispatch", "state_of_charge", "curtailment", "prices"} < {
            each.stem for each in folder.glob("figures/*")
        }
