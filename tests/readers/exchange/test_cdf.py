"""The IEEE Common Data Format, against pandapower's flow of the same network."""

import random
from math import degrees

import pandapower as pp
import pytest

from opfstudy import run_study
from opfstudy.errors import InputError
from opfstudy.readers.cdf.network import read_cdf


@pytest.fixture
def write(tmp_path):
    """Writes a file just as it is given, since its columns count."""

    def write(text, name="study.yaml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def bus(n, kind, v=1.0, angle=0.0, load=(0, 0), made=(0, 0), desired=0, limits=(0, 0), shunt=(0, 0), remote=0):
    return (
        f"{n:4d} {f'Bus {n}  HV':12}  1  1 {kind:2d} {v:6.4f}{angle:7.2f}{load[0]:9.2f}{load[1]:10.2f}{made[0]:8.2f}"
        f"{made[1]:8.2f} {110:7.2f} {desired:6.4f}{limits[1]:8.2f}{limits[0]:8.2f}{shunt[0]:8.4f}{shunt[1]:8.4f}"
        f" {remote:4d}"
    )


def branch(a, b, r, x, charging=0, kind=0, ratings=(0, 0, 0), holds=0, ratio=0, angle=0, taps=(0, 0, 0), band=(0, 0)):
    return (
        f"{a:4d} {b:4d}  1 1  1 {kind}{r:10.6f}{x:11.6f}{charging:10.5f}{ratings[0]:5d} {ratings[1]:5d} {ratings[2]:5d}"
        f" {holds:4d} 0  {ratio:6.4f} {angle:7.2f}{taps[0]:7.4f}{taps[1]:7.5f} {taps[2]:6.4f} {band[0]:7.4f}"
        f"{band[1]:7.5f}"
    )


def deck(remote=0):
    return "\n".join(
        [
            " 01/01/00 A TEST               100.0  2000 W Four buses",
            "BUS DATA FOLLOWS                            99 ITEMS",
            bus(1, 3, desired=1.03),
            bus(2, 2, made=(40, 0), desired=1.01, limits=(-90, 90), remote=remote),
            bus(3, 0, load=(90, 30), made=(10, 5), shunt=(0.01, 0.19)),
            bus(4, 0, load=(30, 10)),
            "-999",
            "BRANCH DATA FOLLOWS                          4 ITEMS",
            branch(1, 2, 0.02, 0.06, 0.05, ratings=(100, 110, 120)),
            branch(2, 3, 0.03, 0.1, 0.02),
            branch(1, 4, 0, 0.2, kind=2, holds=4, ratio=0.97, taps=(0.9, 1.1, 0.01), band=(0.98, 1.02)),
            branch(4, 3, 0, 0.25, kind=1, ratio=1.0, angle=-3),
            "-999",
            "END OF DATA",
        ]
    )


def flow(write, text, name="case.txt"):
    write(text, name)
    return run_study(write(f"case: {name}\nscenario: power-flow")).runs[0]


@pytest.mark.slow
def test_the_flow_is_pandapowers(write):
    net, ohms = pp.create_empty_network(sn_mva=100), 121
    pp.create_buses(net, 4, 110)
    pp.create_ext_grid(net, 0, 1.03)
    pp.create_gen(net, 1, 40, 1.01)
    pp.create_loads(net, [2, 3], [80, 30], [25, 10])
    pp.create_shunt(net, 2, q_mvar=-19, p_mw=1)
    for a, b, r, x, charging in ((0, 1, 0.02, 0.06, 0.05), (1, 2, 0.03, 0.1, 0.02)):
        pp.create_line_from_parameters(net, a, b, 1, r * ohms, x * ohms, charging / ohms / 314.159265359e-9, 1)
    pp.create_transformer_from_parameters(net, 0, 3, 100, 0.97 * 110, 110, 0, 20, 0, 0)
    pp.create_transformer_from_parameters(net, 3, 2, 100, 110, 110, 0, 25, 0, 0, shift_degree=-3)
    pp.runpp(net, calculate_voltage_angles=True, numba=False)
    run = flow(write, deck())
    assert [row["vm_pu"] for row in run.buses] == pytest.approx(list(net.res_bus.vm_pu), abs=1e-8)
    assert [row["va_deg"] for row in run.buses] == pytest.approx(list(net.res_bus.va_degree), abs=1e-6)


@pytest.mark.parametrize("name", ["case.txt", "case.cdf", "case.cf"])
def test_a_unit_holds_its_remote_bus(write, name):
    assert flow(write, deck(remote=3), name).buses[2]["vm_pu"] == pytest.approx(1.01)


def test_ratings_and_taps_are_read_where_numbers_touch(write):
    assert "0.90001.10000" in deck()
    line, _, tap, shifter = read_cdf(write(deck(), "case.cdf")).branches
    assert (line.id, line.max_apparent, line.emergency.apparent) == ("L1-2#1", 1.0, 1.2)
    assert tap.tap_changer[:5] == ((0.9, 1.1), 0.97, {0.01}, (0.98, 1.02), 4)
    assert degrees(shifter.shift) == pytest.approx(-3)


def test_blank_items_are_zero_and_sequence_numbers_are_passed_over(write):
    card = bus(4, 0, load=(30, 10))
    whole = read_cdf(write(deck(), "a.cdf"))
    for other in (card[:59] + " " * 16 + card[75:83], card + "    4", card[:106] + " " * 8 + card[114:] + "    4"):
        assert read_cdf(write(deck().replace(card, other), "b.cdf")) == whole


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100.0 ", "  abc ", "line 1: columns 32 to 37 should hold the MVA base"),
        ("   90.00     30.00", "   9O.00     30.00", "line 5: the load MW should be a number"),
        ("   2    3  1", "   2    7  1", "line 10: the Z bus is 7, which is not in the bus data"),
        ("   4 Bus 4", "   3 Bus 4", "line 6: bus 3 stands on line 5 already"),
        ("-999\nEND OF DATA", "", "line 12: the file ends within the branch data"),
        ("BUS DATA", "PLAIN TEXT", "is no case of IEEE CDF"),
    ],
)
def test_a_fault_is_named_with_its_line(write, old, new, message):
    with pytest.raises(InputError, match=message):
        flow(write, deck().replace(old, new))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))])
def test_a_damaged_file_is_read_or_refused_with_its_name(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "case.cdf"
    pieces = ["", " ", "\n", "-", ".", "0", "9", "e", "1e99", "nan", "\t", "é", "-999\n", "BUS DATA FOLLOWS\n"]
    for _ in range(300):
        text = deck(remote=3)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 1, 2, 8, 130]) :]
        path.write_text(text, encoding="utf-8")
        try:
            read_cdf(path)
        except InputError as error:
            assert str(error).startswith(str(path))
