"""What is not modelled is named, and a bad file gets a message with its place and its cause."""

import random

import pytest
from pypsa_files import TWO_BUSES, rows_of, snapshots, write_folder, write_netcdf

from opfstudy import InputError, load_study
from opfstudy.readers.pypsa import folder, netcdf

STUDY = "case: {}\nformulation: dc\nscenario: {}"
LINK = "name,bus0,bus1,p_nom,{} / cable,north,south,20,{}"
UNIT = "name,bus,p_nom,{} / coal,north,200,{}"

REFUSED = [
    ({"links": LINK.format("bus2", "north")}, "links.csv: link 'cable': has a bus2"),
    ({"links": LINK.format("committable", True)}, "link 'cable': a committable link is not modelled"),
    ({"links": LINK.format("delay", 1)}, "link 'cable': a delay is not modelled"),
    ({"shunt_impedances": "name,bus,sign / bank,north,1"}, "shunt impedance 'bank': a sign other than -1"),
    ({"processes": "name,bus0 / mill,north"}, "process 'mill': processes are not modelled"),
    ({"snapshots": ",period,timestep / 0,2030,a / 1,2040,a"}, "snapshots.csv: investment periods"),
    ({"snapshots": ",snapshot,objective / 0,a,1 / 1,b,2"}, "'objective' is 1 in snapshot 1 and 2 in snapshot 2"),
    ({"scenarios": "scenario,weight / dry,1"}, "stochastic network"),
    ({"generators-marginal_cost-pw": "name,coal"}, "generators-marginal_cost-pw: piecewise curves"),
    ({"generators": UNIT.format("sign", -1)}, "generator 'coal': a sign other than 1"),
    ({"generators": UNIT.format("p_nom_extendable,committable", "True,True")}, "coal .* is committable"),
    ({"generators-ramp_limit_up": ",gas / 0,0.1 / 1,0.2"}, "'gas': a ramp_limit_up that changes with time"),
    ({"generators": UNIT.format("marginal_cost", "low")}, "generators.csv: generator 'coal': marginal_cost .* 'low'"),
    ({"generators": UNIT.format("committable", "maybe")}, "committable should be True or False, not 'maybe'"),
    ({"generators": UNIT.format("p_min_pu", 2)}, "'coal': p_min_pu is above p_max_pu"),
    ({"loads": "name,bus / town,suoth"}, "loads.csv: load 'town': bus: there is no bus 'suoth'.*south"),
    ({"loads": "name,bus / town,south,1"}, "loads.csv:2: has 3 cells, but the header has 2"),
    ({"loads": "name;bus / town;south"}, "loads.csv:1: .* commas"),
    ({"loads-p_set": ",town / 0,40"}, "loads-p_set.csv: has 1 rows?, but the network has 2 snapshots"),
    ({"loads-p_set": ",town / 0,40 / 1,x"}, "loads-p_set.csv:3: column 'town': should be a number"),
    ({"loads-p_set": ",town / 0,40 / 1,"}, "load 'town': p_set .* is empty in snapshot 2"),
    ({"buses": "name / north / south / north"}, "buses.csv: bus 'north': the name is used twice"),
    ({"lines": "name,bus0,bus1,type / tie,north,south,wire"}, "line 'tie': type: there is no line type 'wire'"),
    ({"lines": ""}, "lines.csv: is empty"),
]


@pytest.mark.parametrize(("changes", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_names_the_place_and_the_cause(tmp_path, write, changes, message):
    write_folder(TWO_BUSES | changes, tmp_path / "grid")
    with pytest.raises(InputError, match=message):
        load_study(write(STUDY.format("grid", "expansion")))


WARNED = [
    ({"generators": UNIT.format("e_sum_max", 5)}, "the e_sum_max of generator coal"),
    ({"generators": UNIT.format("maintainable", True)}, "the maintenance of generator coal"),
    ({"generators": UNIT.format("p_nom_extendable,p_nom_opt", "True,90")}, "are not used: generator coal"),
    ({"links": LINK.format("marginal_cost", 5)}, "the marginal_cost of link cable"),
    ({"links": LINK.format("p_min_pu,efficiency", "-1,0.9")}, "when it runs backwards: link cable"),
    ({"storage_units": "name,bus,spill_cost / lake,north,1"}, "the spill_cost of storage unit lake"),
    ({"global_constraints": "name,type,sense / land,tech_capacity_expansion_limit,<="}, "global constraint land"),
    ({"snapshots": snapshots(1, objective=10)}, "10 times the 'cost' here"),
]


@pytest.mark.parametrize(("changes", "warning"), WARNED, ids=[warning for _, warning in WARNED])
def test_what_is_left_out_is_named(tmp_path, write, changes, warning):
    write_folder(TWO_BUSES | changes, tmp_path / "grid")
    assert warning in " ".join(load_study(write(STUDY.format("grid", "economic"))).network.warnings)


def test_a_bad_netcdf_file_is_refused(tmp_path, refusal, monkeypatch):
    pytest.importorskip("netCDF4")
    path, study = tmp_path / "grid.nc", STUDY.format("grid.nc", "economic")
    whole = write_netcdf(TWO_BUSES, path).read_bytes()
    for content, message in ((b"name,bus", "is not a netCDF file"), (whole[:2000], "is damaged")):
        path.write_bytes(content)
        assert f"grid.nc: {message}" in refusal(study)
    write_netcdf({"loads": TWO_BUSES["loads"]}, path)
    assert "grid.nc: is no PyPSA network" in refusal(study)
    monkeypatch.setattr(netcdf, "MOST_VALUES", 1)
    assert "grid.nc: holds more than the limit" in refusal(study)
    monkeypatch.setattr(netcdf, "find_spec", lambda _: None)
    assert "needs the 'pypsa' extra" in refusal(study)


def test_a_folder_has_a_limit_on_its_size(tmp_path, refusal, monkeypatch):
    write_folder(TWO_BUSES, tmp_path / "grid")
    monkeypatch.setattr(folder, "MOST_BYTES", 100)
    assert "grid: its tables are larger than the limit" in refusal(STUDY.format("grid", "economic"))


EVERYTHING = TWO_BUSES | {
    "buses": "name,v_nom,v_mag_pu_min,carrier,x / north,100,0.95,AC,1 / south,100,0.95,AC,2",
    "carriers": "name,co2_emissions / coal,0.3",
    "generators": "name,bus,p_nom,marginal_cost,carrier,efficiency,committable,p_min_pu,min_up_time,ramp_limit_up,"
    "p_nom_extendable,p_nom_mod,p_nom_max,overnight_cost,discount_rate,lifetime"
    " / coal,north,200,10,coal,0.4,True,0.1,2,0.5,False,0,inf,,,inf"
    " / wind,south,20,0,wind,1,False,0,0,,True,5,90,900,0.05,20",
    "generators-p_max_pu": ",wind / 0,0.3 / 1,0.6",
    "line_types": "name,x_per_length,c_per_length / own,0.4,10",
    "lines": "name,bus0,bus1,type,length,num_parallel,s_nom,s_nom_extendable / tie,north,south,own,20,1,60,True",
    "lines-s_max_pu": ",tie / 0,0.7 / 1,1",
    "transformers": "name,bus0,bus1,x,b,s_nom,tap_ratio,tap_side / step,north,south,0.1,0.01,50,1.02,1",
    "links": "name,bus0,bus1,p_nom,efficiency,p_min_pu,p_nom_extendable / cable,north,south,20,0.9,0,True",
    "storage_units": "name,bus,p_nom,max_hours,efficiency_store,standing_loss,marginal_cost / dam,south,9,4,0.9,0.01,1",
    "stores": "name,bus,e_nom,e_initial,e_min_pu,e_nom_extendable / tank,north,30,5,0.1,True",
    "shunt_impedances": "name,bus,b / bank,south,0.001",
    "global_constraints": "name,sense,constant / cap,<=,500",
}
ODD_CELLS = ["", "0", "-1", "1", "2", "1e-300", "1e300", "inf", "-inf", "nan", "True", "north", "é", " "]
ODD_TEXTS = [*ODD_CELLS, '"', "\0", "a,b", "\n", "2030-01-01T00:00+01:00"]


def with_odd_cells(rng, odd, first_row):
    tables = dict(EVERYTHING)
    for name in rng.sample(sorted(tables), rng.randint(1, 2)):
        rows = rows_of(tables[name])
        row = rng.choice(rows[first_row:])
        row[rng.randrange(len(row))] = rng.choice(odd)
        tables[name] = " / ".join(map(",".join, rows))
    return tables


def damaged_folder(rng, path):
    return write_folder(with_odd_cells(rng, ODD_TEXTS, first_row=0), path / "grid")


def odd_netcdf(rng, path):
    tables = with_odd_cells(rng, ODD_CELLS, first_row=1) | {"snapshots": snapshots()}
    return write_netcdf(tables, path / "grid.nc")


def cut_netcdf(rng, path):
    file = write_netcdf(EVERYTHING, path / "grid.nc")
    file.write_bytes(file.read_bytes()[: rng.randrange(file.stat().st_size)])
    return file


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("damaged", "count"),
    [
        (damaged_folder, 25),
        (odd_netcdf, 5),
        (cut_netcdf, 5),
        pytest.param(damaged_folder, 800, marks=pytest.mark.slow),
        pytest.param(odd_netcdf, 150, marks=pytest.mark.slow),
        pytest.param(cut_netcdf, 100, marks=pytest.mark.slow),
    ],
)
def test_a_damaged_network_is_read_or_refused(tmp_path, write, damaged, count):
    if damaged is not damaged_folder:
        pytest.importorskip("netCDF4")
    load_study(write(STUDY.format(write_folder(EVERYTHING, tmp_path / "grid").name, "expansion")))
    for seed in range(count):
        rng = random.Random(seed)
        study = write(STUDY.format(damaged(rng, tmp_path).name, rng.choice(["economic", "expansion"])))
        try:
            load_study(study)
        except InputError as error:
            assert str(tmp_path) in str(error), seed
