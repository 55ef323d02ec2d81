"""What pandas and spreadsheets write is read as it was meant, or refused with its line."""

import random
import re

import numpy as np
import pytest
from openpyxl import Workbook
from pytest import approx

from opfstudy import InputError, load_study
from opfstudy.case.file import read_case

UNIT = "generators: [{p_mw: [0, 1e9], cost: {linear: 1}}]\nscenario: economic\n"
TWO = """
generators: [{id: A, p_mw: [0, 200], cost: {linear: 1}}, {id: B, p_mw: [0, 200], cost: {linear: 2}}]
demand: {total_mw: 100}
scenario: economic
"""
PLAIN = "case: DATA/plain.m\nscenario: economic\n"


@pytest.fixture
def table(tmp_path):
    """Saves text as CSV and a list of rows as a workbook, and gives the file's name. A name stands for itself."""

    def table(content):
        if isinstance(content, list):
            book = Workbook()
            for row in content:
                book.active.append(row)
            book.save(tmp_path / "t.xlsx")
            return "t.xlsx"
        if content not in ("t.csv", "t.xlsx"):
            (tmp_path / "t.csv").write_bytes(content.encode())
            return "t.csv"
        return content

    return table


@pytest.fixture
def loads(write, table):
    """The load in each period, in MW, where a factor of 1 is 100 MW."""

    def loads(content, *changes):
        study = write(f"{UNIT}demand: {{total_mw: 100, profile: {table(content)}}}")
        return list(load_study(study, changes).network.demand.real.sum(axis=1) * 100)

    return loads


@pytest.fixture
def units(write, table):
    """Each unit's maximum in MW, by its id."""

    def units(content):
        case = write(f"generators: {table(content)}\ndemand: {{total_mw: 1}}", "case.yaml")
        return {unit.id: round(unit.p.high * 100, 6) for unit in read_case(case).network().generators}

    return units


def refused(cause):
    return pytest.raises(InputError, match=re.escape(cause))


@pytest.mark.parametrize(
    "content",
    [
        "scale\n0.5\n0.7\n\n\n",
        "scale\n0.5\n0.7\n\n# the end\n",
        "scale\r\r\n0.5\r\r\n0.7\r\r\n",
        "scale\r\n\r\n0.5\r\n\r\n0.7\r\n\r\n",
        "# a day\n\nscale\n# per unit\n0.5\n0.7\n",
        "period,scale\n\n2,0.7\n,\n#3,0.9\n1,0.5\n",
        ",scale\n0,0.5\n1,0.7\n",
        ",scale\n24,0.5\n25,0.7\n",
        ",Unnamed: 0,index,scale\n0,0,0,0.5\n1,1,1,0.7\n",
        ",period,scale\n7,2,0.7\n5,,\n3,1,0.5\n",
        "#,scale\n1,0.5\n2,0.7\n",
        ",0\n0,0.5\n1,0.7\n",
        "period,0\n1,0.5\n2,0.7\n",
        "0.5\n0.7\n",
        "0,0.5\n1,0.7\n",
        "1;0,5\n2;0,7\n",
        "0.5\n0.7,peak\n",
        "scale\n0.5\n# evening\n# 0.6\n0.7\n",
        "# load_mw\n50\n70\n",
        "50%\n70 %\n",
        "scale\n0,5\n0,7\n",
        "scale\n0.5\n0.7,the peak\n",
        "Load (MW)\n50\n70\n",
        "Our day\nSource,the operator\nscale\n0.5\n0.7\n",
        'Notes,scale,Source,,Comment 2\n"1,5",0.5,2019,low,\n,0.7,,,x\nmeasured,,,,\n',
        [["scale"], [0.5], [0.7], [], [None, "measured"]],
        [[0.5], [0.7]],
        [[], [None, None, "scale"], [None, 0, 0.5], [None, 1, 0.7]],
    ],
)
def test_a_series_in_many_forms(loads, content):
    assert loads(content) == approx([50, 70])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("scale\n0.5\n\n0.7\n", "line 3: a blank row stands in a series"),
        ('scale\n0.5\n""\n0.7\n', "line 3: a blank row"),
        ("scale\n0.5\n  \n0.7\n", "line 3: a blank row"),
        ("bus,load_mw\n1,5\n,\n1.0,7\n", "line 3: a blank row"),
        ("scale\n\n0.5\n0.7\n", "line 2: a blank row"),
        ("\n0.5\n0.7\n", "line 1: a blank row"),
        ("0.5\n\n0.7\n", "line 2: a blank row"),
        ('scale\n\n0.5\n\n""\n\n0.7\n\n', "line 5: a blank row"),
        ("sep=;\nscale\n0,5\n\n0,7\n", "line 4: a blank row"),
        ([["scale"], [0.5], [], [0.7]], "line 3: a blank row"),
        ([[], [0.5], [0.7]], "line 1: a blank row"),
        (",scale\n0,0.5\n1,\n2,0.7\n", "line 3: a row with an index and no value"),
        (",scale\n0,0.5\n1,\n", "line 3: a row with an index and no value"),
        ("scale,note\n0.5,\n,meter down\n0.7,\n", "line 3: a row with only a remark"),
        ("scale,origin\n0.5,\n,meter down\n0.7,\n", "line 3: a row with only a remark"),
        ("scale\n0.5\n#0.6\n0.7\n", "line 3: a line that starts with #"),
        ('scale\n0.5\n""\n', "line 3: a blank row"),
        ("scale\n0.5\n####\n0.7\n", "line 3: a line that starts with #"),
        ("scale\n#NV\n0.5\n", "line 2: a line that starts with #"),
        (",scale\n1,0.7\n0,0.5\n", "line 3: the index goes from 1 to 0"),
        (",scale\n0,0.5\n2,0.7\n", "line 3: the index goes from 0 to 2"),
        ("0\n0.5\n0.7\n", "line 1: '0' could be a value, or the header that pandas gives"),
        ("0,5\n1,2\n", "line 1: has several columns and no header"),
        ("0.5,0.6,0.7\n", "line 1: has several columns and no header"),
        ("0.4\nscale\n0.5\n", "line 1: holds values, but stands above the header on line 2"),
        (",scale\n0.4,0.5\n", "line 2: a value stands in a column that has no header"),
        (",scale\nMon 00:15,0.5\n", "line 2: a value stands in a column that has no header"),
        ("scale,comment\n0,5,night\n", "line 2: has more cells than the header; a decimal comma"),
        ("scale,perod\n0.5,1\n", "perod: unknown key; did you mean 'period'?"),
        ("A title\nsacle\n0.5\n", "unknown key"),
        (",scale\n0,0.5\n1,0.7\nTotal,1.2\n", "line 4: is the total of the rows above it"),
        ("load_mw\n50%\n", "line 2: load_mw: should be a number, not '50%'"),
    ],
)
def test_a_series_that_could_shift_is_refused(loads, content, cause):
    with refused(cause):
        loads(content)


def test_a_table_is_read_alike_when_one_of_its_rows_is_set(loads):
    assert loads("0.5\n0.7\n", "demand.profile[2].scale=0.9") == approx([50, 90])
    with refused("line 3: a blank row"):
        loads("scale\n0.5\n\n0.7\n", "demand.profile[2].scale=0.9")


@pytest.mark.parametrize(
    "text",
    [
        "bus,load_mw\n2,10\n2,20\n\n# the town\n3,30\n3,40\n",
        ",bus,load_mw\n0,2,10\n1,3,30\n2,2,20\n3,3,40\n",
        ",bus,load_mw\n0,2,10\n2,2,20\n1,3,30\n3,3,40\n",
        ",bus,load_mw\n0,2,10\n1,2,20\n0,3,30\n1,3,40\n",
    ],
)
def test_each_bus_has_its_own_series(write, table, text):
    demand = load_study(write(f"{PLAIN}demand: {{profile: {table(text)}}}")).network.demand.real * 100
    assert demand[:, 1:3] == approx(np.array([[10, 30], [20, 40]]))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('period,load_mw\n1,"1,120.25"\n2,"1,200"', [1120.25, 1200]),
        ('period,load_mw\n1,0.5\n2,"1,200"', [0.5, 1200]),
        ("period,load_mw\n1,950\n2,1.200", [950, 1.2]),
        ("period;load_mw\n1;1.120,25\n2;1.200\n3;1,200", [1120.25, 1200, 1.2]),
        ("period;load_mw\n1;950,5\n2;1.200", [950.5, 1200]),
        ("period;load_mw\n1;950.5\n2;1.200", [950.5, 1.2]),
        ("period;load_mw\n1;1.000.000\n2;1.200", [1e6, 1200]),
        ("period;load_mw\n1;1,025", [1.025]),
        ("period;load_mw\n1;1 120,25\n2;1\xa0200\n3;1\u202f200,5", [1120.25, 1200, 1200.5]),
        ("period;load_mw\n1;1'120.25\n2;1\u2019200", [1120.25, 1200]),
        ("1 200\n1 300\n", [120000, 130000]),
        ("load_mw\n1,120.25\n", [1120.25]),
        ("scale\n1\n1.025\n", [100, 102.5]),
        ([["load_mw"], [1.125], ["950,5"], ["1.200"]], [1.125, 950.5, 1200]),
        ([["load_mw"], [950], [1.125]], [950, 1.125]),
    ],
)
def test_grouped_numbers(loads, content, expected):
    assert loads(content) == approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "period;load_mw\n1;950\n2;1.200",
        "period;load_mw;note\n1;950;0,5\n2;1.200;",
        "period;load_mw\n1;0.5\n2;1.200\n3;0,5",
        "period;load_mw\n1;0.5\n2;1,200",
        'period,load_mw\n1,"0,5"\n2,1.200',
        "period\tload_mw\n1\t950\n2\t1.200",
        "load_mw\n950\n1.200",
        "load_mw\n950\n1,200",
    ],
)
def test_a_mark_that_could_be_either_is_refused(loads, text):
    with pytest.raises(InputError, match=r"line 3: '1.200' could be a decimal or thousands; write 1200 for"):
        loads(text)


@pytest.mark.parametrize("number", ["1,20.5", "1.200.5", "1,200,5", "12 34", "1 200.000,5"])
def test_broken_groups_are_no_number(loads, number):
    with refused("line 2: load_mw: should be a number"):
        loads(f"period;load_mw\n1;{number}")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,p_mw.max\nA,10\n#2,20\n", {"A": 10, "#2": 20}),
        ("id,p_mw.max\n#north,10\n#south,20\n", {"#north": 10, "#south": 20}),
        ('id,p_mw.max\n1,10\n"#2",20\n', {1: 10, "#2": 20}),
        ("p_mw.max,id\n10,1\n20,#2\n", {1: 10, "#2": 20}),
        ([["id", "p_mw.max"], ["A", 10], ["#2", 20]], {"A": 10, "#2": 20}),
        ('id,p_mw.max\nA,10\n# B,20\n#see the "notes, please\n"# old, new",\n####\n', {"A": 10}),
        ("bus,p_mw.max\n1,10\n#2,20\n", {1: 10}),
        ("id,p_mw.max\nA,10\nB,20\nTotal,5\n", {"A": 10, "B": 20, "Total": 5}),
        ("#id,p_mw.max\nA,10\n", {"A": 10}),
        ('id,p_mw.max,note\nA,10,"one\n# two"\n', {"A": 10}),
        (",p_mw.max,origin\n5,10,\n3,,\n4,,lost\n\n0,20,\n", {1: 10, 2: 20}),
    ],
)
def test_rows_and_comments(units, content, expected):
    assert units(content) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,p_mw.max\n1,10\n#2,20\n", "line 3: '#2' could be a name, or a row that is commented out"),
        ("id,p_mw.max\nA,10\n#B,20\n", "line 3: '#B' could be a name"),
        ("1,10\n2,20\n", "line 1: holds values; start the table with a header"),
        ("A,10.5\nB,20\n", "line 1: '10.5' stands where a column's name should"),
        ("A,10\nid,p_mw.max\nB,20\n", "line 1: holds values, but stands above the header"),
        ("id,p_mw.max\nA,10\nB,20\nSum,30\n", "line 4: is the total of the rows above it"),
        ("```csv\nid,p_mw.max\nA,10\n```\n", "line 1: is the fence of a Markdown block"),
        ("p_mw.max,id\n10,5,A\n", "line 2: has more cells than the header"),
        ("id,p_mw.max,coments\nA,10,x\n", "coments: unknown key"),
    ],
)
def test_doubtful_rows_are_refused(units, text, cause):
    with refused(cause):
        units(text)


def test_a_row_with_a_remark_is_not_taken_for_the_header(write, table):
    name = table("id\nL1-2\nL1-3,in repair\n")
    study = load_study(write(f"{PLAIN}number_from: 1\noutages: {{branches: {name}}}"))
    assert [row.id for row in study.file.outages.branches] == ["L1-2", "L1-3"]


def test_the_rows_of_a_sweep(write, table):
    def points(text):
        sweep = load_study(write(f"{PLAIN}sweep: {table(text)}")).sweep
        return [sweep.values(n) for n in range(len(sweep))]

    assert points(";demand.scale;generators[bus=1].p_mw.max;notes;origin\n3;50%;1.120,5;low;x\n\n1;1;1.200;;\n") == [
        {"demand.scale": 0.5, "generators[bus=1].p_mw.max": 1120.5},
        {"demand.scale": 1, "generators[bus=1].p_mw.max": 1200},
    ]
    assert points("demand.scale,notes\n1,[dry]\n") == [{"demand.scale": 1, "notes": ["dry"]}]


@pytest.mark.parametrize(
    "content",
    [
        "0,1\n2e-4,5e-5\n5e-5,1e-4\n",
        "Unnamed: 0,0,1\n0,2e-4,5e-5\n1,5e-5,1e-4\n",
        "Losses\nYear,2026\nunit,one,two\n1,2e-4,5e-5\n2,5e-5,1e-4\n",
        "unit,1,2\n1,2e-4,5e-5\n2,5e-5,1e-4\n",
        "#1,2e-4,5e-5\n#2,5e-5,1e-4\n#B0,1,1\n",
        "A;B;source\n0,0002;0,00005;2007\n;;a guess\n\n0,00005;0,0001;2007\n",
        [[None, "A", "B"], ["A", 2e-4, 5e-5], ["B", 5e-5, 1e-4]],
    ],
)
def test_a_loss_matrix_in_many_forms(write, table, content):
    formula = load_study(write(f"{TWO}loss_formula: {table(content)}")).file.loss_formula
    assert (formula.b, formula.b0) == ([[2e-4, 5e-5], [5e-5, 1e-4]], None)


def test_a_term_above_the_header_is_no_title(write, table):
    name = table("B00,2\nB_1,2e-4,5e-5\nB_2,5e-5,1e-4\n")
    assert load_study(write(f"{TWO}loss_formula: {name}")).file.loss_formula.b00 == 2
    with refused("line 2: should hold numbers"):
        load_study(write(TWO + "loss_formula: " + table("B00,2\nterm,a,b\nB_1,2e-4,5e-5\nB_2,5e-5,1e-4\n")))


@pytest.mark.parametrize(
    "text", [",1,0\n0,0,2e-4\n1,1e-4,0\n", ",B,A\nA,0,2e-4\nB,1e-4,0\n", ",B,A\nB,1e-4,0\nA,0,2e-4\n"]
)
def test_a_loss_matrix_in_another_order_is_refused(refusal, table, text):
    assert "in the order of the units" in refusal(f"{TWO}loss_formula: {table(text)}")


def test_what_pandas_writes_reads_back_equal_or_is_refused(loads, tmp_path):
    pandas = pytest.importorskip("pandas")
    read = 0
    for seed in range(200):
        rng = random.Random(seed)
        places = rng.choice([0, 1, 2, 3])
        values = [round(rng.uniform(1, 10 ** rng.randint(1, 7)), places) for _ in range(rng.randint(3, 6))]
        hole = rng.randrange(len(values) - 1) if rng.random() < 0.25 else None
        frame = pandas.DataFrame({"load_mw": [None if n == hole else value for n, value in enumerate(values)]})
        if rng.random() < 0.5:
            frame["comment"] = [rng.choice(["", "a, b; c", "1.200", "#3"]) for _ in values]
        separator, decimal = rng.choice([(",", "."), (";", ","), ("\t", ".")])
        group = rng.choice(["", " ", "\xa0", "'", "," if decimal == "." else "."])
        marks = str.maketrans({",": group, ".": decimal})
        index = rng.random() < 0.5
        if seed % 20 == 0:
            frame.to_excel(tmp_path / (name := "t.xlsx"), index=index)
        else:
            frame.to_csv(
                tmp_path / (name := "t.csv"),
                sep=separator,
                index=index,
                float_format=lambda value, marks=marks, places=places: f"{value:,.{places}f}".translate(marks),
                lineterminator=rng.choice(["\n", "\r\n", "\r\r\n"]),
            )
        try:
            found = loads(name)
        except InputError as error:
            assert hole is not None or "could be a decimal or thousands" in str(error), seed
            assert hole is None or f"line {hole + 2}:" in str(error) or "thousands" in str(error), seed
            continue
        assert hole is None and found == approx(values, rel=1e-12), seed
        read += 1
    assert read > 120
