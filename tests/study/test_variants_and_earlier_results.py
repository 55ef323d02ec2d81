"""`variants`, `opfstudy compare`, `from_results`, and windows that look ahead and resume."""

import csv
import json
import re

import pytest
from conftest import cell, column
from pytest import approx

from opfstudy import InputError, run_study
from opfstudy.methods.horizon import rolling

DAY = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}, {bus: 3}]
branches:
  - {id: a, between: [1, 2], x_pu: 0.1, max_mw: 400}
  - {id: b, between: [1, 3], x_pu: 0.05, max_mw: 400}
  - {id: c, between: [3, 2], x_pu: 0.05, max_mw: 400}
areas: [{name: west, buses: [1, 3]}, {name: east, buses: [2]}]
generators:
  - {id: steam, kind: coal, bus: 1, p_mw: [20, 120], cost: {linear: 10}, emissions: {co2: {linear: 1}}, ramp_mw: 90,
     set_point: {vm_pu: 1}}
  - {id: turbine, kind: gas, bus: 2, p_mw: [30, 90], cost: {linear: 30}, emissions: {co2: {linear: 0.4}},
     commitment: {min_up_h: 3, initial_h: -9, startup_cost: 100}}
storage: [{id: cell, bus: 2, power_mw: 5, energy_mwh: 5, initial_mwh: 0}]
series: [{file: load.csv, sets: load_mw}]
formulation: dc
scenario: economic
"""
LOADS = [80, 100, 170, 110, 90, 60, 124, 100]
VARIANTS = "variants:\n  base: {}\n  carbon: {emission_prices.co2: 50}\n  weak: {'branches[id=a].max_mw': 50}\n"


@pytest.fixture(autouse=True)
def load(write):
    write("time,2\n" + "".join(f"2020-07-15 0{hour}:00,{mw}\n" for hour, mw in enumerate(LOADS)), "load.csv")


@pytest.fixture
def first(write, tmp_path):
    def first(keys="", name="day"):
        return run_study(write(DAY + keys, f"{name}.yaml"), out=tmp_path / "results", figures=False)

    return first


def table(folder, name):
    with (folder / f"tables/{name}.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if not next(iter(row.values())).startswith("#")]


def energy(run, unit):
    return sum(column(run.generators, "p_mw", id=unit))


def test_variants_equal_their_own_studies_and_compare_gives_the_same_tables(first, cli, write, tmp_path):
    together = run_study(write(DAY + VARIANTS, "all.yaml"), out=tmp_path / "results")
    base, carbon = (
        first(name="base").runs[0],
        first("emission_prices: {co2: 50}\noutput: {format: parquet}", "carbon").runs[0],
    )
    assert [(run.label, run.cost) for run in together.runs[:2]] == [
        ("base", approx(base.cost)),
        ("carbon", approx(carbon.cost)),
    ]
    assert cli("compare", "results/base", "results/carbon").exit_code == 0
    for folder in (together.folder, tmp_path / "results/comparison"):
        assert float(cell(table(folder, "differences"), "Cost change", Run="carbon")) == approx(carbon.cost - base.cost)
        change = energy(carbon, "turbine") - energy(base, "turbine")
        assert float(cell(table(folder, "differences_by_kind"), "Energy (MWh) Δ carbon", Kind="gas")) == approx(
            change, abs=0.1
        )
        assert float(cell(table(folder, "differences_by_area"), "Net export (MWh) Δ carbon", Area="east")) == approx(
            change, abs=0.1
        )
        assert (folder / "figures/differences.svg").is_file()
    assert table(together.folder, "differences_by_branch")[0]["Branch"] == "1-2 (id a)"
    page = (together.folder / "report.html").read_text(encoding="utf-8")
    assert "emission_prices.co2 = 50" in page and re.search(r">\d\d,\d{3}\.\d+<", page)


def test_a_difference_within_the_gaps_is_called_so(first, cli, tmp_path):
    for name, keys in (("base", ""), ("other", "demand: {scale: 1.001}"), ("far", "demand: {scale: 1.1}")):
        file = first(keys, name).folder / "summary.json"
        summary = json.loads(file.read_text())
        summary["runs"][0]["gap"] = 0.01
        file.write_text(json.dumps(summary))
    assert (
        "difference of other is smaller than the runs' gaps"
        in cli("compare", "results/base", "results/other", "results/far").stderr
    )


def test_compare_names_what_it_cannot_read(first, cli):
    first(), first("output: {rows: totals}", "brief")
    assert "holds no results" in cli("compare", "results/day", "nowhere").stderr
    assert "two or more different" in cli("compare", "results/day").stderr
    assert "not compared by kind" in cli("compare", "results/day", "results/brief").stderr


@pytest.mark.parametrize(
    "keys",
    [
        "variants: [a]",
        "variants: {a: 3}",
        "variants: {a: {output.rows: all}}",
        "variants: {a: {}, b: {demand.scal: 2}}",
    ],
)
def test_bad_variants_are_named(refusal, keys):
    assert "variants" in refusal(DAY + keys)


def test_the_peak_is_screened_in_ac_with_no_new_commitment(first, write):
    day = first(VARIANTS).run("carbon")
    keys = "from_results: {folder: results/day, take: commitment, run: carbon}\nhorizon: {start: peak, periods: 1}\n"
    base = run_study(write(keys + "scenario: {kind: contingency, mode: screen}")).run("base")
    assert (base.status, base.system[0]["time"], "nodes" in base.details) == ("optimal", "2020-07-15 02:00", False)
    assert column(base.generators, "p_mw") == approx(column(day.generators, "p_mw", period=3), abs=1e-3)
    assert base.cost == approx(sum(column(day.generators, "cost", period=3)), rel=1e-5)


def test_a_commitment_holds_whatever_has_become_cheaper(first, write):
    day = first().runs[0]
    keys = (
        "case: day.yaml\nfrom_results: {folder: results/day, take: commitment}\nformulation: dc\nscenario: economic\n"
    )
    (run,) = run_study(write(keys + "generators: [{id: turbine, cost: {linear: 1}}]")).runs
    assert column(run.generators, "on") == column(day.generators, "on") and 0 in column(run.generators, "on")
    assert energy(run, "turbine") > energy(day, "turbine") + 50


@pytest.mark.parametrize("scenario", ["power-flow", "{kind: contingency, mode: screen}"])
def test_a_dispatch_becomes_the_set_points_of_a_flow(first, write, scenario):
    day = first().runs[0]
    run = run_study(write(f"from_results: {{folder: results/day, take: dispatch}}\nscenario: {scenario}")).runs[0]
    assert column(run.generators, "p_mw") == approx(column(day.generators, "p_mw"), abs=1e-6)


def test_a_study_goes_on_from_the_last_state(first, write):
    """The turbine has started in the third hour, and must stay on for two more."""
    before = first("horizon: {periods: 3}").runs[0]
    assert column(before.generators, "on", id="turbine") == [0, 0, 1]
    keys = "from_results: {folder: results/day, take: final_state}\nformulation: dc\nscenario: economic\n"
    result = run_study(write(keys + "horizon: {start: 4, periods: 3}"))
    assert column(result.runs[0].generators, "on", id="turbine") == [1, 1, 0] and not result.warnings
    assert "ends at 2020-07-15 03:00" in run_study(write(keys + "horizon: {start: 5, periods: 2}")).warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("from_results: {folder: none, take: commitment}", "holds no results"),
        ("from_results: {folder: results/day, take: commitment, run: x}", "has no run 'x'"),
        ("from_results: {folder: results/day, take: dispatch}", "leaves 'economic' nothing to decide"),
        ("from_results: {folder: results/day, take: commitment}\nhorizon: {periods: 6}", "goes beyond that"),
        ("from_results: {folder: results/day, take: commitment}\ncase: ieee14", "have no unit"),
    ],
)
def test_results_that_do_not_fit_are_named(first, refusal, keys, message):
    first("horizon: {periods: 3}")
    assert message in refusal(keys + "\nscenario: economic")


def test_an_earlier_study_that_has_been_edited_is_refused(first, write, refusal):
    first()
    write(DAY.replace("[20, 120]", "[20, 125]"), "day.yaml")
    assert "differs in 'generators'" in refusal(
        "from_results: {folder: results/day, take: commitment}\nscenario: economic"
    )


def test_the_peak_of_a_study_by_itself(solve):
    assert solve(DAY + "horizon: {start: peak, periods: 2}").system[0]["load_mw"] == 170


def test_the_last_window_looks_past_the_horizon(first):
    """Only with the seventh hour in sight does the store keep the 4 MWh that spare the turbine a start."""
    ahead = first("horizon: {periods: 6, window: 5, step: 3}")
    (run,), blind = ahead.runs, first("horizon: {periods: 6, window: 3}").runs[0]
    assert run.periods == 6 and "The last windows look 2 periods past the horizon." in ahead.notes
    kept, left = (each.table("storage").energy_mwh.iloc[-1] for each in (run, blind))
    assert kept > 4 - 1e-6 and left == approx(0)


def test_a_stated_end_stays_at_the_end_of_the_horizon(write):
    text = DAY.replace("initial_mwh: 0", "initial_mwh: 0, final_mwh: 2") + "horizon: {periods: 6, window: 5, step: 3}"
    result = run_study(write(text))
    assert result.table("storage").energy_mwh.iloc[-1] == approx(2) and any(
        "No window looks" in each for each in result.notes
    )


def test_an_interrupted_schedule_goes_on_at_its_last_window(first, monkeypatch, tmp_path):
    keys, solved = "horizon: {window: 4, step: 2}", rolling._within_its_share
    whole = first(keys, "unbroken").runs[0]

    def interrupted(solve, clock, windows_left):
        if windows_left == 1:
            raise KeyboardInterrupt
        return solved(solve, clock, windows_left)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(rolling, "_within_its_share", interrupted)
        first(keys)
    (run,) = first(keys).runs
    assert (run.details["windows_resumed"], run.generators, run.buses) == (2, whole.generators, whole.buses)
    assert not list(tmp_path.rglob("*.npz"))


FOREIGN = "GEN UID,Fuel,PMax MW,Ramp/Min,Price,Junk\nA,Coal,100,1,10,?\nB,Gas,80,NA,30,1;2\nW,Wind,50,,0,\n"
RENAMED = """
generators:
  - file: gen.csv
    where: {Fuel: [coal, Gas]}
    columns: {GEN UID: id, Fuel: kind, PMax MW: p_mw.max, Price: cost.linear, Ramp/Min: {key: ramp_mw, factor: 30}}
  - {id: dear, p_mw: [0, 500], cost: {linear: 90}}
demand: {total_mw: 50, profile: [1, 4]}
scenario: economic
"""


def test_a_tables_columns_are_renamed_scaled_and_chosen(write, solve):
    write(FOREIGN, "gen.csv")
    run = solve(RENAMED)
    assert column(run.generators, "p_mw", period=2) == approx([80, 80, 40])
    assert column(run.generators, "kind", period=1) == ["Coal", "Gas", ""]
    assert solve(RENAMED + "sweep: {'generators[id=B].p_mw.max': [120]}").cost == approx(1300 + 3600)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("PMax MW:", "PMax:", "gen.csv, line 1: has no column 'PMax'"),
        ("[coal, Gas]", "Cole", "where: no row of gen.csv has 'Cole' under 'Fuel'"),
        ("Ramp/Min:", "Junk:", "gen.csv, line 2: column 'Junk': should be a number"),
        ("p_mw.max", "pmax", "gen.csv, line 2: pmax: unknown key"),
    ],
)
def test_a_bad_table_is_named(write, old, new, message):
    write(FOREIGN, "gen.csv")
    with pytest.raises(InputError, match=re.escape(message)):
        run_study(write(RENAMED.replace(old, new)))


TRADE = """
generators:
  - {id: coal, p_mw: [0, 200], cost: {linear: 10}, emissions: {co2: {linear: 1}}}
  - {id: gas, p_mw: [0, 200], cost: {linear: 30}, emissions: {co2: {linear: 0.4}}}
demand: {total_mw: 100}
"""


def test_compromises_are_compared_run_by_run(write, cli, tmp_path):
    variants = "variants: {base: {}, 'a: b': {'generators[id=coal].cost.linear': 15}}"
    study = write(TRADE + "scenario: {kind: compromise, points: 3}\n" + variants)
    run_study(study, out=tmp_path / "out")
    shown = cli("compare", tmp_path / "out/study", "--out", tmp_path / "compared")
    assert "take the last run of each study" in " ".join(shown.stderr.split())
    for folder in (tmp_path / "out/study", tmp_path / "compared/comparison"):
        rows = list(csv.DictReader((folder / "tables/differences_by_run.csv").open(encoding="utf-8-sig")))
        changes = {row["Run"]: float(row["Cost change (%), a: b"]) for row in rows if not row["Run"].startswith("#")}
        assert (changes["min cost"], changes["min emission"]) == approx((50, 0), abs=0.01)
        assert (folder / "figures/fronts.svg").is_file()


def test_a_priced_pollutant_that_some_units_lack_is_warned_of(write):
    study = TRADE.replace(", emissions: {co2: {linear: 0.4}}", "") + "emission_prices: {co2: 5}\nscenario: economic"
    assert any("No co2 is given for unit gas" in each for each in run_study(write(study)).warnings)


def test_variants_of_a_plan_show_their_sizes(write, cli):
    wind = "  - {id: wind, cost: {linear: 0}, build: {investment_per_mw: 5, max_mw: 77}}\ndemand:"
    variants = "variants: {base: {}, small: {'generators[id=wind].build.max_mw': 33}}"
    study = write(TRADE.replace("demand:", wind) + "scenario: {kind: expansion, hours: 1}\n" + variants)
    sizes = cli("run", study, "--no-figures").stdout.partition("Sizes to build")[2]
    assert "77.00" in sizes and "33.00" in sizes
