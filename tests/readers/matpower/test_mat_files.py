"""MATPOWER cases in .mat files, as Octave, SciPy and pandapower write them."""

import random
import struct
import zlib
from dataclasses import replace

import numpy as np
import pandapower
import pytest
from conftest import DATA
from pandapower import networks
from pandapower.converter.matpower import to_mpc
from pytest import approx
from scipy.io import savemat

from opfstudy import InputError, load_study, run_study
from opfstudy.case.formats import open_matpower
from opfstudy.readers.matpower.case import case_fields
from opfstudy.readers.matpower.matlab import binary

BY_OCTAVE = ["octave_text.mat", "octave_v6.mat", "octave_v7.mat"]  # plain.m, with names and values of other types
PLAIN = case_fields(DATA / "plain.m")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.mat"


@pytest.mark.parametrize("name", BY_OCTAVE)
def test_octaves_files_hold_the_case_that_was_saved(name):
    network, plain = open_matpower(DATA / name), open_matpower(DATA / "plain.m")
    assert [bus.name for bus in network.buses] == ["Süd", "", "North 2", "d"]
    assert [replace(bus, name="") for bus in network.buses] == list(plain.buses)
    assert (network.generators, network.branches) == (plain.generators, plain.branches)
    assert "mpc.pair" in network.warnings[0] and "mpc.deep.list" in network.warnings[0]


@pytest.mark.parametrize("name", BY_OCTAVE)
def test_all_the_fields_of_a_saved_case(name):
    case = case_fields(DATA / name)
    assert case["version"] == "2" and case["pair"].tolist() == [["ab"], ["cd"]]
    assert {key: value.tolist() for key, value in case["deep"].items()} == {
        "on": [[1], [3]],
        "span": [[1, 2, 3]],
        "sparse": [[0, 0, 5], [7, 0, 0]],
        "count": [[1, 2], [3, 4]],
        "mixed": [["a", 1], ["b", 2]],
    }
    assert "k" not in case and case.get("last", 9) == 9  # what follows a function that has captured k


def test_all_the_fields_of_a_script(write):
    text = (DATA / "plain.m").read_text() + "mpc.if.lims = [1 -5 5];\nmpc.gen_name = {'a;' 1; 'it''s' -2.5\n'c' 3};"
    case = case_fields(write(text, "case.m"))
    assert case["if"]["lims"].tolist() == [[1, -5, 5]] and case["baseMVA"] == 100 and case["version"] == "2"
    assert case["gen_name"].tolist() == [["a;", 1], ["it's", -2.5], ["c", 3]]


@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize(
    "variables",
    [
        {"mpc": PLAIN, "baseMVA": 7.0},
        {"results": PLAIN | {"f": 3.0, "order": {"state": "e"}, "branch": PLAIN["branch"].astype(complex)}},
        {name: value for name, value in PLAIN.items() if name != "version"},
    ],
    ids=["savecase", "solved", "version 1"],
)
def test_the_ways_to_hold_a_case(path, variables, compressed):
    savemat(path, variables, do_compression=compressed)
    assert open_matpower(path) == open_matpower(DATA / "plain.m")


@pytest.mark.parametrize("seed", range(3))
def test_seeded_values_come_back_as_scipy_wrote_them(path, seed):
    rng = np.random.default_rng(seed)
    types = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "bool"]
    values = {f"of_{kind}": rng.uniform(0, 100, rng.integers(1, 4, 2)).astype(kind) for kind in types}
    savemat(path, {"mpc": PLAIN | {"inner": values}})
    assert {name: value.tolist() for name, value in case_fields(path)["inner"].items()} == {
        name: value.tolist() for name, value in values.items()
    }


def test_to_mpc_gives_pandapowers_own_flow(path, write):
    """The transformers' iron losses are in a field of their own, which also counts the line that is out."""
    net = networks.create_cigre_network_mv()
    net.switch = net.switch.iloc[:0]
    net.trafo[["pfe_kw", "i0_percent"]] = [[40, 0.3], [90, 0.5]]
    net.line.loc[12, "in_service"] = False
    pandapower.runpp(net, numba=False, tolerance_mva=1e-10)
    expected, losses = net.res_bus.vm_pu.tolist(), net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum()
    net.load.loc[0, "const_z_p_percent"] = 50.0
    to_mpc(net, str(path), init="flat", voltage_depend_loads=True)
    study = write("case: case.mat\nscenario: power-flow")
    (run,) = run_study(study).runs
    assert [row["vm_pu"] for row in run.buses] == approx(expected, abs=1e-8) and run.losses_mw == approx(losses)
    dependent, slack = load_study(study).network.warnings
    assert "depends on the voltage" in dependent and "bus 2" in dependent and "no reactive limits" in slack


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", r"version 7.3.*save\('case.mat', 'mpc', '-v7'\)"),
        (b"\x89HDF\r\n\x1a\n", "HDF5.*-v7"),
        (b"Octave-1-L\0", "Octave's own binary.*-v7"),
        (b"", "neither a MAT-file"),
        ((DATA / "octave_v7.mat").read_bytes()[:500], "ends in the middle"),
        ((DATA / "octave_text.mat").read_bytes().replace(b" 95 28", b" 95 x"), r"line \d+: 'x' is not a number"),
        ((DATA / "octave_text.mat").read_bytes().replace(b"rows: 4", b"rows: 3", 1), "one row more than the 3"),
        ({"a": PLAIN, "b": PLAIN}, r"several cases \(a, b\)"),
        ({"x": 1.0}, "no MATPOWER case.*its variables are x"),
        ({"mpc": PLAIN | {"gen": PLAIN["gen"] * 1j}}, "mpc.gen: should hold a matrix of real numbers, not complex"),
        ({"mpc": PLAIN | {"gen": PLAIN["gen"] + 5}}, r"case.mat: mpc.gen: row 1: bus 6 does not exist"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_file_that_is_refused(path, content, words):
    if isinstance(content, dict):
        savemat(path, content)
    else:
        path.write_bytes(content)
    with pytest.raises(InputError, match=words):
        open_matpower(path)


def test_a_small_file_cannot_unpack_without_limit(path, monkeypatch):
    monkeypatch.setattr(binary, "MOST_BYTES", 1_000_000)
    packed = zlib.compress(bytes(2_000_000))
    path.write_bytes((DATA / "octave_v7.mat").read_bytes()[:128] + struct.pack("<II", 15, len(packed)) + packed)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        open_matpower(path)


def damaged(content, rng):
    changed = bytearray(content)
    for _ in range(rng.choice([1, 1, 3])):
        changed[rng.randrange(len(changed))] = rng.choice([0, 1, 255, rng.randrange(256), *b"09-\n #"])
    return changed


@pytest.mark.parametrize("name", BY_OCTAVE[:2])
def test_a_damaged_file_is_read_or_refused_by_name(path, name):
    rng, content, refused = random.Random(name), (DATA / name).read_bytes(), 0
    for _ in range(250):
        path.write_bytes(damaged(content, rng))
        try:
            open_matpower(path)
        except InputError as error:
            assert "case.mat" in str(error)
            refused += 1
    assert 25 < refused < 225
