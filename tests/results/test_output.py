"""The key `output`, tables as columns, and the limits on size."""

import csv
import io
import json
import pickle
import random
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from opfstudy import run_study
from opfstudy.case import memory
from opfstudy.report.row_files.text import write_csv
from opfstudy.results.columns import Columns
from opfstudy.results.sheets import Sheet

TWO = """
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 70}]
generators:
  - {id: 1, bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {id: "=nan, 100%d", bus: 2, p_mw: [0, 60], cost: {linear: 30}}
reserves: [{bus: 1, min_mw: 10}]
scenario: economic
formulation: dc
"""
THREE_HOURS = TWO + "demand: {profile: [0.4, 0.5, 1]}\n"


@pytest.fixture
def folder(write, tmp_path):
    return lambda text: run_study(write(text), tmp_path / "out", figures=False).folder


def keys_of(path, *names):
    return list(pd.read_csv(path)[list(names)].itertuples(index=False, name=None))


def test_binding_keeps_the_first_period_and_what_is_at_a_limit(folder):
    """The dear unit idles at 50 MW of load, and the line is full at 100."""
    out = folder(THREE_HOURS + "output: {rows: binding}")
    assert keys_of(out / "generators.csv", "period", "bus") == [(1, 1), (1, 2), (2, 2)]
    assert keys_of(out / "branches.csv", "period", "p_from_mw") == [(1, 40), (3, 70)]
    assert keys_of(out / "buses.csv", "period") == [(1,), (1,)]
    assert (len(pd.read_csv(out / "reserves.csv")), len(pd.read_csv(out / "system.csv"))) == (1, 3)


def test_binding_keeps_the_base_run_and_what_an_outage_breaks(folder):
    twin = TWO.replace("70}]", "70}, {between: [1, 2], x_pu: 0.1, max_mw: 120}]")
    out = folder(twin.replace("economic", "{kind: contingency, mode: screen}") + "output: {rows: binding}")
    expected = [("base", "L1-2"), ("base", "L1-2#2"), ("without branch L1-2#2", "L1-2")]
    assert keys_of(out / "branches.csv", "run", "id") == expected


def test_totals_writes_no_elements_and_solves_nothing_again(write, folder, tmp_path):
    assert (folder(THREE_HOURS) / "generators.csv").exists()
    expect = "expect: [{quantity: p_from_mw, between: [1, 2], period: 3, value: 70}]"
    result = run_study(write(THREE_HOURS + f"output: {{rows: totals}}\n{expect}"), tmp_path / "out", figures=False)
    assert [path.name for path in result.folder.glob("*.csv")] == ["system.csv"]
    assert result.ok and result.reused == 1 and len(result.runs[0].branches) == 3


@pytest.mark.parametrize("rows", ["all", "binding"])
def test_parquet_holds_what_csv_does(folder, rows):
    sweep = "sweep: {demand.scale: [1, 0.9, 5]}\n"  # the last point is infeasible, and has obstacles
    out = folder(THREE_HOURS + sweep + f"output: {{rows: {rows}}}")
    as_csv = {path.stem: pd.read_csv(path) for path in out.glob("*.csv") if path.stem != "controls"}
    out = folder(THREE_HOURS + sweep + f"output: {{rows: {rows}, format: parquet}}")
    assert {path.stem for path in out.glob("*.parquet")} == as_csv.keys() > {"obstacles"}
    assert [path.name for path in out.glob("*.csv")] == ["controls.csv"]  # it is input for `evaluate`
    for name, expected in as_csv.items():
        found = pd.read_parquet(out / f"{name}.parquet")
        assert list(found) == list(expected)
        for key in found:
            if pd.api.types.is_numeric_dtype(found[key]):
                assert found[key].tolist() == approx(expected[key].tolist(), nan_ok=True, rel=1e-9)
            else:
                assert found[key].tolist() == [text.removeprefix("'") for text in expected[key].fillna("").astype(str)]
    assert set(pd.read_parquet(out / "generators.parquet").id) == {"1", "=nan, 100%d"}


@pytest.mark.parametrize("seed", range(30))
def test_csv_reads_back_as_the_rows(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    periods, size = rng.choice([1, 2, 5]), rng.choice([1, 3])
    words = ["a,b", 'say "%s"', "nan", "line\nbreak", "100%", "", "ä", None, 7]
    shapes = [(), (size,), (periods, 1), (periods, size)]
    values = {f"c{n}": numbers.normal(size=shape) * 10.0 ** rng.randint(-8, 8) for n, shape in enumerate(shapes)}
    values |= {"gaps": np.where(numbers.random((periods, size)) < 0.5, np.inf, 1.5), "none": np.nan}
    values["flag"] = numbers.random((periods, size)) < 0.5
    table = Columns.of(periods, [{"id": rng.choice(words)} for _ in range(size)], values)
    header, file = [*table.cells, "missing"], io.BytesIO()
    write_csv(Sheet(header, [("50%, hot", table)], keeps_all=True, base_labels=set()), file)

    def text(cell):
        return "" if cell is None else f"{cell:.10g}" if isinstance(cell, float) else str(cell)

    expected = [["50%, hot", *(text(row.get(name)) for name in header)] for row in table.rows]
    assert list(csv.reader(io.StringIO(file.getvalue().decode(), newline=""))) == [["run", *header], *expected]
    assert [row["c3"] for row in table.rows] == values["c3"].ravel().tolist()


def test_a_run_still_gives_plain_lists(write):
    (run,) = run_study(write(THREE_HOURS)).runs
    assert type(run.generators) is list and run.generators is run.generators
    assert json.loads(json.dumps(asdict(run)))["branches"][2]["p_from_mw"] == approx(70)
    assert pickle.loads(pickle.dumps(run)) == run


def test_a_long_schedule_makes_no_rows_and_a_small_report(cli, write, tmp_path, monkeypatch):
    flat = Columns.flat

    def never_whole(table, name):
        assert len(table) <= 2 * 1000, f"a cell was made for every row of {name}"
        return flat(table, name)

    monkeypatch.setattr(Columns, "flat", never_whole)
    keys = "areas: [{name: a, buses: [1-5]}, {name: b, buses: [6-14]}]\nlimits: {ratings: none}\nformulation: dc\n"
    study = f"case: pglib:case14_ieee\n{keys}demand: {{profile: {[0.5, 0.7] * 200}}}\nscenario: economic\n"
    done = cli(
        "run", write(study + "expect: [{quantity: p_mw, bus: 1, period: 400, value: 181.3}]"), "--junit", "j.xml"
    )
    page = (tmp_path / "results/study/report.html").read_text(encoding="utf-8")
    assert done.exit_code == 0 and "The 400 periods in brief" in page and page.count("<tr>") < 30
    assert "129.50   155.40   181.30" in done.stdout
    assert len(pd.read_csv(tmp_path / "results/study/tables/schedule.csv").dropna(subset="Load (MW)")) == 400


YEAR = "case: pglib:case118_ieee\nscenario: economic\ndemand: {periods: 8760}\n"
RAMP = "generators: [{id: 5, ramp_mw: 50}]\n"


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (YEAR + RAMP, "demand: 8,760 periods of 358 elements need about 28.5 GB of memory, and 4.0 GB can be had here"),
        (YEAR + "formulation: dc\nsolver: pyomo:highs", "with 'solver: auto'"),
        (YEAR.replace("8760", "87600"), "87,600 periods of 358 elements need at least 8.1 GB"),
        (YEAR.replace("economic", "contingency"), "its 241 runs need about"),
        (YEAR + "sweep: {demand.scale: {start: 0.5, stop: 1, count: 40}}", "Split the points of its sweep"),
    ],
)
def test_a_study_that_memory_cannot_hold_is_refused_at_once(refusal, monkeypatch, study, words):
    monkeypatch.setattr(memory, "available", lambda: 4e9)
    assert words in refusal(study)


@pytest.mark.parametrize("keys", ["", "formulation: dc", RAMP + "formulation: dc"])
def test_a_year_fits_into_four_gigabytes(cli, write, monkeypatch, keys):
    monkeypatch.setattr(memory, "available", lambda: 4e9 - memory.MAPPED)
    assert cli("check", write(YEAR + keys)).exit_code == 0


def test_a_legend_names_a_kind_that_begins_with_an_underscore(cli, write, tmp_path):
    write("""
        generators: [{kind: _coal, p_mw: [0, 50], cost: {linear: 10}}, {kind: gas, p_mw: [0, 50], cost: {linear: 20}}]
        demand: {total_mw: 80, profile: [1, 0.9]}
        scenario: economic
    """)
    assert cli("run", "study.yaml").exit_code == 0
    figure = (tmp_path / "results/study/figures/dispatch.svg").read_text(encoding="utf-8")
    assert "_coal" in figure and "Gas" in figure and "_child" not in figure
