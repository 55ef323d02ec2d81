"""Tables and studies as editors and spreadsheets save them, and seeded fuzzing of every reader."""

import datetime
import random
import re

import pytest
from conftest import DATA, ROOT
from openpyxl import Workbook

from opfstudy import InputError, load_study

HEAD = "case: DATA/plain.m\nscenario: economic\n"
CLEAN = "bus,p_mw.max,cost.linear,emissions.NOx.linear,origin\n1,150.5,12.25,0.001,São; Luís\n2,1200,1e-3,,x; y\n"
ROWS = [["bus", "p_mw.max", "cost.linear", "emissions.NOx.linear"], [1, 150.5, 12.25, 0.001], [2.0, 1200, 1e-3]]
EUROPEAN = 'bus;p_mw.max;cost.linear;emissions.NOx.linear;origin\n1;150,5;12,25;0,001;"a; b"\n2;1200;1,0e-3;;x, y\n'


@pytest.fixture
def units(write, tmp_path):
    def units(content, name="units.csv", sheet=""):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_study(write(f"{HEAD}generators: {name}{sheet}")).network.generators

    return units


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n,,,,\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("bus,p_mw.max,cost.linear,emissions", " BUS , P (MW).Max,Cost.Linear,Emissions"),
        "Our units, 2026\n\n" + CLEAN,
        "Units;;;;\n" + EUROPEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace(";", "\t"),
    ],
)
def test_a_table_as_it_is_saved(units, content):
    assert units(content) == units(CLEAN)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("bus;p_mw.max;cost.linear\n1;1.200;12", "line 2: '1.200' could be a decimal or thousands"),
        ("bus\tp_mw.max\n1\t1,200", "'1,200' could be a decimal or thousands"),
        ('bus,p_mw.max\n1,"1,200"', "could be a decimal or thousands"),
        ("bus,p_mw.max\n1,120,5", "a decimal comma needs semicolons"),
        ("bus,p_mw.max\n#N/A,120", "line 2: bus: there is no bus '#N/A'"),
        ("bus,Bus\n1,1", "stands twice"),
        ("bus,p_mw.max\n1,NaN", "should be a number"),
    ],
)
def test_an_ambiguous_table_is_refused(units, content, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        units(content)


def test_workbooks(units, tmp_path):
    def saved(rows, second=None):
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.create_sheet("Notes")["A1"] = second
        book.save(tmp_path / "units.xlsx")
        return None, "units.xlsx"

    assert units(*saved([["Units"], [], *ROWS])) == units(CLEAN) == units(*saved(ROWS, "x"), "#Sheet")
    for rows, second, cause in (
        (ROWS, "x", "has the sheets Sheet, Notes; name one"),
        ([*ROWS, [4, "=1+1"]], None, "cell B4: the formula has no saved value"),
        ([*ROWS, [datetime.date(2026, 1, 2)]], None, "cell A4: holds a date"),
    ):
        with pytest.raises(InputError, match=cause):
            units(*saved(rows, second))
    with pytest.raises(InputError, match="is not an Excel workbook"):
        units(CLEAN, "units.xlsx")


def test_a_study_as_notepad_saves_it(write):
    path = write(HEAD)
    clean = load_study(path).network
    path.write_bytes(path.read_text().replace(": ", ":\t").replace("\n", "\t\r\n").encode("utf-16"))
    assert load_study(path).network == clean


def test_a_year_of_hours_loads_and_more_is_refused(write, refusal):
    write("scale\n" + "0.9\n" * 8784, "year.csv")
    assert load_study(write("case: ieee118\nscenario: economic\ndemand: {profile: year.csv}")).network.periods == 8784
    assert "equal to 100000" in refusal("case: ieee14\nscenario: economic\ndemand: {periods: 100001}")
    assert "larger than the limit of 5 MB" in refusal(HEAD + "#" * 5_000_000)


PIECES = [*"[]{}(),;:'\"%#&*!|-=\n\t .", "...", "1e999", "nan", "-1", "0", "1e-320", "9" * 30, "é", "null", "[]", "end"]


def mutated(text, seed):
    rng = random.Random(seed)
    tokens = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.choice([0, 1, 1, 1, 5])] = rng.choice([[], [rng.choice(PIECES)], [rng.choice(tokens)]])
    return "".join(tokens)


STUDIES = [
    block
    for page in ("study-files", "formulations", "contingency", "batches", "real-units")
    for block in re.findall(r"```yaml\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8"), re.DOTALL)
    if "scenario:" in block
]


@pytest.mark.parametrize(
    ("name", "texts"),
    [("case.m", [(DATA / "loads_in_kw.m").read_text()]), ("units.csv", [CLEAN, EUROPEAN]), ("study.yaml", STUDIES)],
    ids=["matpower", "table", "study"],
)
def test_fuzzing_gives_only_results_or_clean_errors(write, name, texts, seeds=range(400)):
    study = write(HEAD.replace("DATA/plain", "case") if name == "case.m" else f"{HEAD}generators: units.csv")
    endings = set()
    for seed in seeds:
        write(mutated(texts[seed % len(texts)], seed), name)
        try:
            endings.add(bool(load_study(study)))
        except InputError as error:
            endings.add(False)
            assert str(study.parent) in str(error) or "cases" in str(error)
    assert endings == {True, False}
