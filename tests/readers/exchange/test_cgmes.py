"""CGMES sets that pypowsybl writes of its own example networks, against its own load flow."""

import re
import zipfile
from math import sqrt

import pytest

from opfstudy import load_study, run_study

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::DeprecationWarning:pypowsybl")]
STUDY = "case: set.zip\nscenario: power-flow\n"


@pytest.fixture
def library():
    return pytest.importorskip("pypowsybl")


@pytest.fixture
def saved(library, tmp_path):
    """Solves a network, and writes it as set.zip and as the folder `set`."""

    def saved(grid, version="16", edit=lambda text: text):
        solve(library, grid)
        units = grid.get_generators()
        grid.update_generators(id=list(units.index), target_p=list(-units.p.fillna(0)))
        written = zipfile.ZipFile(grid.save_to_binary_buffer("CGMES", {"iidm.export.cgmes.cim-version": version}))
        (tmp_path / "set").mkdir()
        with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
            for name in written.namelist():
                (tmp_path / "set" / name).write_text(text := edit(written.read(name).decode()), encoding="utf-8")
                archive.writestr(name, text)
        return grid

    return saved


def solve(library, grid):
    options = library.loadflow.Parameters(
        use_reactive_limits=False,
        twt_split_shunt_admittance=True,
        provider_parameters={"newtonRaphsonConvEpsPerEq": "1e-9", "slackBusPMaxMismatch": "1e-4"},
    )
    assert library.loadflow.run_ac(grid, options)[0].status.name == "CONVERGED"


def micro_grid(library):
    """Without its references to a boundary set, which an export would not hold."""
    text = library.network.create_micro_grid_be_network().save_to_string("XIIDM")
    text = re.sub(r"<iidm:extension .*</iidm:extension>|<iidm:(alias|property) [^\n]*", "", text, flags=re.DOTALL)
    return library.network.load_from_string("grid.xiidm", text)


def assert_same_flows(run, grid, mw=1e-3):
    ours = {row["id"]: row for row in run.branches}
    theirs = [*grid.get_lines().itertuples(), *grid.get_2_windings_transformers().itertuples()]
    names = {row["name"]: row for row in run.branches}
    for each in theirs:
        row = ours.get(each.Index) or names[each.name or each.Index]
        assert (row["p_from_mw"], row["q_from_mvar"]) == pytest.approx((each.p1, each.q1), abs=mw), each.Index


@pytest.mark.parametrize("version", ["16", "100"])
@pytest.mark.parametrize("name", ["ieee57", "four_substations_node_breaker_network"])
def test_the_flow_is_the_librarys(library, saved, write, name, version):
    grid = saved(getattr(library.network, f"create_{name}")(), version)
    run = run_study(write(STUDY)).runs[0]
    assert_same_flows(run, grid)
    assert run.details["saved_voltage_distance_pu"] < 1e-6


def test_three_windings_phase_shifters_and_remote_control(library, saved, write):
    grid = micro_grid(library)
    boundary = list(grid.get_boundary_lines().index)
    grid.update_boundary_lines(id=boundary, g=[0.0] * len(boundary), b=[0.0] * len(boundary))
    saved(grid)
    study = load_study(write(STUDY))
    assert any(unit.regulated_bus for unit in study.network.generators)
    assert_same_flows(run_study(study).runs[0], grid, mw=2e-2)


def test_with_costs_the_optimum_is_a_flow_of_the_library(library, saved, write):
    grid = saved(library.network.create_ieee57())
    units = grid.get_generators()
    rows = [f"{{id: {unit}, p_mw: [0, 400], cost: {{linear: {20 + n}}}}}" for n, unit in enumerate(units.index)]
    study = f"case: set.zip\nscenario: economic\ngenerators: [{', '.join(rows)}]"
    run = run_study(write(study)).runs[0]
    assert run.status == "optimal"
    voltages = {row["bus"]: row["vm_pu"] for row in run.buses}
    for row in run.generators:
        kv = grid.get_voltage_levels().nominal_v[units.voltage_level_id[row["id"]]]
        grid.update_generators(id=row["id"], target_p=row["p_mw"], target_v=voltages[row["bus"]] * kv)
    solve(library, grid)
    assert_same_flows(run, grid)


def test_a_fault_that_the_library_finds_is_told_in_plain_words(library, saved, refusal):
    saved(library.network.create_ieee57(), edit=lambda text: re.sub("<cim:TransformerEnd.Terminal [^>]*>", "", text))
    message = refusal(STUDY)
    assert "set.zip" in message and not re.search("Stack trace|Exception", message)


def test_a_line_that_is_open_at_one_end_is_still_charged(library, saved, write):
    grid = library.network.create_ieee57()
    grid.update_lines(id="L1-15-1", connected2=False)
    saved(grid)
    assert_same_flows(run_study(write(STUDY)).runs[0], grid)


def test_a_folder_and_a_zip_of_zips_give_the_same_network(library, saved, write, tmp_path):
    saved(library.network.create_ieee14())
    with zipfile.ZipFile(tmp_path / "outer.zip", "w") as outer:
        outer.write(tmp_path / "set.zip", "day/inner.zip")
    one, *others = (
        load_study(write(STUDY.replace("set.zip", name))).network for name in ("set.zip", "set", "outer.zip")
    )
    assert others == [one, one]


def test_limits_and_ids_are_the_files_own(library, saved, write):
    grid = saved(micro_grid(library))
    network = load_study(write(STUDY)).network
    line_id, line = next(grid.get_lines().iterrows())
    limits = grid.get_loading_limits().reset_index().query("element_id == @line_id and side == 'ONE'")
    amperes = limits.set_index("acceptable_duration")["value"]
    level = grid.get_voltage_levels().loc[line.voltage_level1_id]
    branch = network.branches[network.branch_position[line_id]]
    per_ampere = sqrt(3) * level.nominal_v / 1e5
    assert branch.max_current[0] == pytest.approx(amperes[-1] * per_ampere)
    assert branch.emergency.current[0] == pytest.approx(amperes[amperes.index.max()] * per_ampere)
    bus = network.buses[network.position[branch.from_bus]]
    assert bus.voltage.times(level.nominal_v) == pytest.approx((level.low_voltage_limit, level.high_voltage_limit))

    node = grid.get_lines(all_attributes=True).bus_breaker_bus1_id[line_id]
    rows = f"buses: [{{bus: {node}, load_mw: 7}}]\noutages: {{branches: [{{id: {line_id}}}]}}"
    run = run_study(write(STUDY + rows)).runs[0]
    assert [row["load_mw"] for row in run.buses if row["case_id"] == node] == pytest.approx([7])
    assert line_id not in [row["id"] for row in run.branches]


def test_a_load_that_follows_the_voltage(library, saved, write):
    def with_response(text):
        if "<cim:ACLineSegment " not in text:
            return text
        link = r'\g<0><cim:EnergyConsumer.LoadResponse rdf:resource="#_r"/>'
        text = re.sub(r'<cim:(ConformLoad|EnergyConsumer) rdf:ID="[^"]*">', link, text)
        shares = "".join(
            f"<cim:LoadResponseCharacteristic.{name}>1</cim:LoadResponseCharacteristic.{name}>"
            for name in ("pConstantImpedance", "qConstantCurrent")
        )
        response = f'<cim:LoadResponseCharacteristic rdf:ID="_r">{shares}</cim:LoadResponseCharacteristic>'
        return text.replace("</rdf:RDF>", f"{response}</rdf:RDF>")

    saved(library.network.create_ieee14(), edit=with_response)
    network = load_study(write(STUDY)).network
    bus = next(bus for bus in network.buses if abs(abs(bus.saved_voltage) - 1.045) < 1e-6)  # 21.7 MW and 12.7 Mvar
    assert bus.load == pytest.approx(0.217 * 1.045**2 + 0.127j * 1.045)
    assert any("follows the voltage" in warning for warning in network.warnings)
    assert "saved_voltage_distance_pu" in run_study(write(STUDY + "demand: {zip: case}")).runs[0].details


def test_equipment_that_is_not_converted_is_named(library, saved, write):
    def with_inverter(text):
        if "<cim:ACLineSegment " not in text:
            return text
        node = re.search(r"<cim:Terminal.ConnectivityNode [^>]*/>", text)
        added = f"""<cim:FrequencyConverter rdf:ID="_odd"/><cim:Terminal rdf:ID="_odd_end">{node[0] if node else ""}
            <cim:Terminal.ConductingEquipment rdf:resource="#_odd"/></cim:Terminal></rdf:RDF>"""
        return text.replace("</rdf:RDF>", added)

    saved(library.network.create_ieee14(), edit=with_inverter)
    assert any("is the FrequencyConverter odd" in each for each in load_study(write(STUDY)).network.warnings)
