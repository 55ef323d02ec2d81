"""What a release wrote and offered still works. Each folder in `released/` holds the samples of one format."""

import csv
import inspect
import json
import shutil
from dataclasses import fields
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from conftest import ROOT
from jsonschema import Draft202012Validator
from pytest import approx

import opfstudy
from opfstudy.cli import main

FORMATS = sorted((ROOT / "tests" / "released").glob("format-*"))
STUDIES = [study for folder in FORMATS for study in sorted(folder.glob("*.yaml"))]
RELATIVE, ABSOLUTE = 1e-5, 1e-3

EFFORT = {"seconds", "iterations", "solves", "outages_in_model", "max_violation_pu"}
WORDING = {"message", "notes", "warnings", "binding", "what", "wanted"}
MAY_CHANGE = {"format", "versions", *EFFORT, *WORDING}
"""Keys of summary.json that must stay, whatever their values become."""

INTERFACES = {
    "format-1": {
        "commands": {
            "run": "--out --set --jobs -j --scheduler --force --quiet -q --verbose -v --export --no-figures --json "
            "--junit",
            "check": "--set",
            "cases": "",
            "schema": "",
            "init": "--out",
            "reproduce": "--out --jobs -j --scheduler --force --quiet -q",
        },
        "names": "InputError Result Run Study __version__ load_study run_study",
        "parameters": {"load_study": "path changes", "run_study": "study out figures force"},
        "members": {
            "Run": "label status message cost emission losses_mw max_violation_pu seconds details generators buses "
            "branches emission_limits areas system stations reserves obstacles history trials exports "
            "solved answered periods total summary",
            "Result": "name runs notes expectations front exact interrupted folder reused faults "
            "solved ok readable run",
        },
    }
}
INTERFACES["format-1b"] = {  # what it added
    "commands": {"reproduce": "--table"},
    "names": "build_model solve_model",
    "parameters": {
        "load_study": "path changes name",
        "run_study": "study out figures force export",
        "build_model": "study",
        "solve_model": "model out figures",
    },
    "members": {"Run": "columns net table tables", "Result": "table warnings"},
}

each_format = pytest.mark.parametrize("release", FORMATS, ids=lambda folder: folder.name)


class Rerun(NamedTuple):
    released: Path  # the result folder as it was released
    today: Path  # its copy, after the first run
    first: dict  # what `--json` printed
    second: dict


@pytest.fixture(scope="module", params=STUDIES, ids=lambda study: f"{study.parent.name}-{study.stem}")
def rerun(request, tmp_path_factory):
    """A released study, run twice into a copy of its result folder and its store."""
    study = request.param
    copy = shutil.copytree(study.parent, tmp_path_factory.mktemp("released") / "copy")
    folder = copy / "results" / study.stem
    (folder / "tables" / "mine.txt").write_text("mine")

    def run():
        command = ["run", str(copy / study.name), "--out", str(folder.parent), "--no-figures", "--json"]
        done = CliRunner().invoke(main, command, catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout)["studies"][0]

    first = run()
    today = shutil.copytree(folder, copy.parent / "first")
    return Rerun(study.parent / "results" / study.stem, today, first, run())


def read_json(path):
    return json.loads(path.read_bytes())


def read_csv(path):
    """The rows, without the notes that end a table."""
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.reader(file) if row and not row[0].startswith("# ")]


def listed(folder):
    return set(read_json(folder / ".opfstudy.json")["files"])


def present(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def assert_kept(old, new, where, same_value=True):
    if isinstance(old, dict):
        for key in old:
            assert key in new, f"{where}.{key} is gone"
            assert_kept(old[key], new[key], f"{where}.{key}", same_value and key not in MAY_CHANGE)
    elif not same_value:
        assert isinstance(new, type(old)), where
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for n, item in enumerate(old):
            assert_kept(item, new[n], f"{where}[{n}]")
    elif isinstance(old, float):
        assert new == approx(old, rel=RELATIVE, abs=ABSOLUTE), where
    else:
        assert new == old, where


def positions(old_header, new_header, where):
    """Where each released column stands now. New columns may come between them."""
    found, start = [], 0
    for name in old_header:
        assert name in new_header[start:], f"{where}: the column '{name}' is gone or has moved"
        found.append(new_header.index(name, start))
        start = found[-1] + 1
    return found


def same_cell(old, new):
    """A rounded figure may also differ by one in its last decimal place."""
    try:
        old_figure, new_figure = float(old), float(new)
    except ValueError:
        return new == old
    last_place = 10.0 ** Decimal(old).as_tuple().exponent if "." in old else 0
    return new_figure == approx(old_figure, rel=RELATIVE, abs=ABSOLUTE + last_place)


@each_format
def test_the_samples_are_whole(release):
    """Git could leave out a folder named `results`, or hidden files."""
    studies = list(release.glob("*.yaml"))
    assert studies
    for study in studies:
        folder = release / "results" / study.stem
        assert present(folder) == {*listed(folder), ".opfstudy.json"}
        assert list((release / "results" / ".opfstudy" / study.stem).glob("*.zip"))


def test_every_file_is_written_again(rerun):
    assert listed(rerun.released) <= listed(rerun.today) <= present(rerun.today)


def test_a_users_file_survives(rerun):
    assert (Path(rerun.second["folder"]) / "tables" / "mine.txt").read_text() == "mine"
    assert present(rerun.today) - listed(rerun.today) == {".opfstudy.json", "tables/mine.txt"}


def test_the_summary_keeps_every_key_label_status_and_figure(rerun):
    assert_kept(read_json(rerun.released / "summary.json"), read_json(rerun.today / "summary.json"), "summary")


def test_every_csv_file_keeps_its_columns_and_figures(rerun):
    for name in sorted(name for name in listed(rerun.released) if name.endswith(".csv")):
        (old_header, *old_rows), (new_header, *new_rows) = read_csv(rerun.released / name), read_csv(rerun.today / name)
        columns = positions(old_header, new_header, name)
        assert len(new_rows) == len(old_rows), name
        for old_row, new_row in zip(old_rows, new_rows, strict=True):
            if old_row[0] == new_row[0] == "Time (s)":
                continue
            for heading, old, column in zip(old_header, old_row, columns, strict=True):
                assert same_cell(old, new_row[column]), f"{name}, {old_row[:3]}, {heading}: {old}, {new_row[column]}"


def test_a_second_run_reuses_every_run(rerun):
    assert rerun.second["reused"] == len(rerun.first["runs"])
    assert rerun.second["runs"] == rerun.first["runs"]


def examples(schema, definitions):
    """Small values that between them use every key, choice, shorthand and end of a range that the schema allows."""
    if "$ref" in schema:
        yield from examples(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    elif "anyOf" in schema:
        for form in schema["anyOf"]:
            yield from examples(form, definitions)
    elif "const" in schema:
        yield schema["const"]
    elif "enum" in schema:
        yield from schema["enum"]
    elif isinstance(schema.get("type"), list):
        for kind in schema["type"]:
            yield from examples(schema | {"type": kind}, definitions)
    elif schema.get("type") == "object":
        yield from mappings(schema, definitions)
    elif schema.get("type") == "array":
        for item in examples(schema.get("items", {}), definitions):
            yield [item] * schema.get("minItems", 1)
    elif schema.get("type") in ("number", "integer"):
        yield from numbers(schema)
    else:
        yield {"boolean": True, "null": None}.get(schema.get("type"), "word")


def mappings(schema, definitions):
    keys = dict(schema.get("properties", {}))
    if isinstance(schema.get("additionalProperties"), dict):
        keys["any_name"] = schema["additionalProperties"]
    required = {key: next(examples(keys[key], definitions)) for key in schema.get("required", [])}
    yield required
    for key, inner in keys.items():
        for value in examples(inner, definitions):
            yield required | {key: value}


def numbers(schema):
    step = 1 if schema["type"] == "integer" else 0.5
    yield schema.get("minimum", schema.get("exclusiveMinimum", 0) + step)
    if "maximum" in schema:
        yield schema["maximum"]


@each_format
def test_todays_schema_accepts_all_that_the_released_one_did(release, cli):
    released = read_json(release / "study.schema.json")
    documents = list(examples(released, released["$defs"]))
    assert {key for document in documents for key in document} == set(released["properties"])
    today = Draft202012Validator(json.loads(cli("schema").stdout))
    assert [document for document in documents if not today.is_valid(document)] == []


@each_format
def test_the_released_commands_and_flags_exist(release, cli):
    assert cli("--version").exit_code == cli("-h").exit_code == cli("--help").exit_code == 0
    for command, flags in INTERFACES[release.name]["commands"].items():
        assert set(flags.split()) <= {flag for parameter in main.commands[command].params for flag in parameter.opts}


@each_format
def test_the_released_python_names_exist(release):
    interface = INTERFACES[release.name]
    for name in interface["names"].split():
        assert name in opfstudy.__all__ and hasattr(opfstudy, name)
    for name, parameters in interface["parameters"].items():
        released, today = parameters.split(), list(inspect.signature(getattr(opfstudy, name)).parameters)
        assert today[: len(released)] == released
    for name, members in interface["members"].items():
        record = getattr(opfstudy, name)
        assert set(members.split()) <= {*(field.name for field in fields(record)), *dir(record)}
