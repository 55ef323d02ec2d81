"""PSS/E's JSON files, against the same cases as .raw files."""

import json
import random
import re
from cmath import isfinite

import pytest
from raw_files import line, machine, raw, transformer, winding

from opfstudy import InputError, run_study
from opfstudy.case.formats import open_psse
from opfstudy.readers.psse import json_tables

CONVERTER = "ip nb anmx anmn rc xc ebas tr tap"
VSC = "ibus type mode dcset acset aloss maxq minq vsreg rmpct"


def table(fields, *rows):
    return {"fields": fields.split(), "data": list(rows)}


def each(fields, suffixes):
    return " ".join(field + suffix for suffix in suffixes for field in fields.split())


def tables():
    """Its fields are fewer than a .raw file's, and some stand in another order."""
    head = "ibus jbus kbus ckt name r1_2 x1_2 sbase1_2 r2_3 x2_3 r3_1 x3_1 windv1 windv2 windv3"
    return {
        "caseid": {"fields": ["ic", "sbase", "rev", "title1"], "data": [0, 100.0, 35, 'A "title" with [[[{']},
        "newton": {"fields": ["itmxn"], "data": [100]},
        "bus": table("ibus name ide baskv", [1, "A  ", 3, 230], [2, "B", 2, 230], [3, "C", 1, 110], [4, "D", None, 20]),
        "load": table("ibus loadid pl ql yp dgenp dgenm", [3, "1 ", 90, 30, 5, 4, 1]),
        "fixshunt": table("ibus shntid gl bl", [3, "1", 2, 15]),
        "generator": table(
            "ibus machid pg qt qb vs ireg rmpct pt pb",
            [1, "1", 0, 300, -300, 1.03, 0, 100, 300, 0],
            [2, "W", 40, 300, -300, 1.02, 4, 60, 300, 0],
        ),
        "acline": table(
            "ibus jbus ckt rpu xpu bpu name rate1 rate3", [1, 2, "7", 0.01, 0.1, 0.05, "A/B, line", 80, 95]
        ),
        "sysswd": table("ibus jbus ckt xpu", [1, 2, "@1", 0.2]),
        "transformer": table(
            f"{head} ang1 wdg1rate1 cod1 cont1 vma1 vmi1 ntp1 tab1",
            [1, 3, 0, "1", "MAIN", 0.002, 0.12, 100, *[None] * 4, 1.04, 0.98, None, 3, 70, 1, -3, 1.02, 1.0, 17, 1],
            [2, 3, 4, "1", "MAIN", 0.002, 0.1, 100, 0.003, 0.2, 0.004, 0.25, 1.01, 1, 0.99],
        ),
        "area": table("iarea arname", [1, "ALL"]),
        "twotermdc": table(
            f"name mdc rdc setvl vschd {each(CONVERTER, 'ri')}",
            ["1", 1, 5, 20, 200, 1, 1, 25, 15, 0, 4, 230, 0.7, 1, 3, 1, 25, 15, 0, 4, 230, 0.7, 1],
        ),
        "vscdc": table(
            f"name mdc rdc {each(VSC, '12')}",
            ["V", 1, 10, 1, 1, 2, 102, 1.0, 50, 30, -40, 0, 100, 3, 2, 1, 9, 1.02, 100, 30, -40, 4, 40],
        ),
        "impcor": table("itable tap refact imfact", [1, 0.9, 0.8, 0], [1, 1.1, 1.3, 0]),
        "swshunt": table("ibus vswhi vswlo swreg binit s1 n1 b1 s2 n2 b2", [3, 1.05, 0.95, 4, 10, 1, 3, 10, 0, 5, 50]),
    }


AS_RAW = raw(
    35,
    bus=["1,'A',230,3", "2,'B',230,2", "3,'C',110,1", "4,'D',20"],
    load=["3,'1',1,1,1,90,30,0,0,5,0,1,1,0,4,0,1"],
    shunt=["3,'1',1,2,15"],
    gen=[machine(1, vs=1.03, v=35), machine(2, "W", p=40, vs=1.02, regulates=4, share=60, v=35)],
    branch=[line(1, 2, "7", b=0.05, ratings="80,0,95", v=35)],
    switch=["1,2,'@1',0.2"],
    trafo=[
        *transformer(
            (1, 3),
            "0.002,0.12,100",
            winding(1.04, 0, 3, 70, 1, positions=17, table=1, v=35, keeps=(-3, 1.0, 1.02)),
            "0.98",
        ),
        *transformer((2, 3, 4), "0.002,0.1,100,0.003,0.2,100,0.004,0.25,100", "1.01", "1", "0.99"),
    ],
    area=["1,0,0,10,'ALL'"],
    dc=["'1',1,5,20,200", *(f"{n},1,25,15,0,4,230,0.7,1" for n in (1, 3))],
    vsc=["'V',1,10", "1,1,2,102,1.0,50,0,0,0,0,1,30,-40,0,0,100", "3,2,1,9,1.02,100,0,0,0,0,1,30,-40,4,0,40"],
    table=["1,0.9,0.8,0,1.1,1.3,0,0,0,0"],
    switched=["3,'1',1,0,1,1.05,0.95,4,0,100,' ',10,1,3,10,0,5,50"],
)
TEXT = json.dumps({"network": tables()})


@pytest.fixture
def read(tmp_path):
    def read(text, name="case.rawx"):
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        return open_psse(path)

    return read


def test_it_gives_the_network_of_the_raw_file(read, write):
    assert read(TEXT) == read(AS_RAW, "case.raw")
    assert run_study(write("case: case.rawx\nscenario: power-flow")).runs[0].buses[3]["vm_pu"] == pytest.approx(1.02)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"facts": table("name ibus mode", ["SVC", 3, 1])}, "FACTS device SVC (bus 3)"),
        ({"ntermdc": table("name mdc", ["RING", 1])}, "multi-terminal DC line RING"),
        ({"gne": table("name stat", ["OFF", 0], ["ON", 1])}, "GNE device ON."),
        ({"indmach": table("ibus imid stat", [3, "M", 1])}, "induction machine M (bus 3)"),
        ({"sub": table("isub", [1], [2])}, "from row 1 of 'sub'."),
        ({"droop": table("name", ["X"])}, "tables are not known, and are left out: 'droop'"),
        ({"load": table("ibus pload", [3, 5])}, "'load' are not known, and are left out: 'pload'"),
    ],
)
def test_what_is_left_out_is_named(read, more, words):
    assert words in " ".join(read(json.dumps({"network": tables() | more})).warnings)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"network"', '"net"', "under 'network'"),
        ('"caseid"', '"case"', "no row in the table 'caseid'"),
        ("100.0, 35", "100.0, 36", "is of version 36"),
        ('"newton"', '"bus"', "the key 'bus' is given twice"),
        ('"ql"', '"PL"', "table 'load': the field 'pl' is given twice"),
        ("90, 30", "90, 30, 1", "table 'load', row 1: should be a list of at most 7"),
        ("90, 30", "true, 30", "table 'load', row 1: 'pl' should be a number"),
        ("90, 30", "NaN, 30", "row 1 of 'load': load data: PL should be a number, not 'NaN'"),
        ("90, 30", "9" * 5000 + ", 30", "PL is too large"),
        ("90, 30", "90 30", "line 1, column"),
        ("90, 30", "[" * 100_000, "more than 16 levels"),
        ('"B"', r'"\ud800"', "table 'bus', row 2: 'name'"),
        ('[2, "B"', '[1, "B"', "row 2 of 'bus': bus data: bus 1 stands on row 1 of 'bus' already"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_is_refused(read, old, new, words):
    with pytest.raises(InputError, match=f"case.rawx.*{re.escape(words)}"):
        read(TEXT.replace(old, new, 1))


def test_a_file_that_is_too_large(read, monkeypatch):
    monkeypatch.setattr(json_tables, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(TEXT)


def damaged(rng):
    words = re.findall(r'"(?:[^"\\]|\\.)*"|[-\w.]+|.', TEXT)
    values = [n for n, word in enumerate(words) if word not in "[]{},: "]
    odd = [
        "null",
        "0",
        "-1",
        "2",
        "3",
        "4",
        "0.5",
        "1e29",
        "-1e29",
        "1e-29",
        "1e999",
        '""',
        '"x"',
        '"B"',
        "[]",
        "{}",
        "[[1]]",
        "false",
        "Infinity",
    ]
    for _ in range(rng.choice([1, 1, 2, 5])):
        place = rng.choice(values) if rng.random() < 0.9 else rng.randrange(len(words))
        words[place] = rng.choice([*odd, words[rng.choice(values)], ""])
    return "".join(words)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_a_damaged_file_is_read_or_refused_by_name(read, seed):
    rng, refused = random.Random(seed), 0
    for _ in range(200):
        try:
            network = read(damaged(rng))
        except InputError as error:
            assert "case.rawx" in str(error)
            refused += 1
        else:
            assert all(isfinite(each.impedance) and each.impedance and each.ratio > 0 for each in network.branches)
    assert 20 < refused < 180
