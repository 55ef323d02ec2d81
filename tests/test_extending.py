"""The examples of docs/architecture.md, added to a copy of the package, and the rules that keep them small."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from conftest import ROOT
from pytest import approx

from opfstudy.methods.abilities import SOLVERS

SOURCES = {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in (ROOT / "opfstudy").rglob("*.py")}
CASE = """
buses: [{bus: 1}, {bus: 2, load_mw: 100, load_mvar: 50}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {bus: 1, p_mw: [0, 80], cost: {linear: 30}, min_share: 0.25}
demand: {profile: [1, 0.5], period_h: 0.5}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    copy = tmp_path_factory.mktemp("extended")
    shutil.copytree(ROOT / "opfstudy", copy / "opfstudy")
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for language, name, text in re.findall(r'```(\w+) title="(.*?)"\n(.*?)```', page, re.DOTALL):
        (path := copy / name).parent.mkdir(exist_ok=True)
        if language == "diff":
            old, new = ("".join(line[1:] for line in text.splitlines(True) if line[0] != sign) for sign in "+-")
            source = path.read_text(encoding="utf-8")
            assert source.count(old) == 1
            text = source.replace(old, new)
        path.write_text(text, encoding="utf-8")

    def run(study):
        (copy / "study.yaml").write_text(study, encoding="utf-8")
        command = [sys.executable, "-m", "opfstudy", "run", "study.yaml", "--json", "--no-figures"]
        done = subprocess.run(command, cwd=copy, env=os.environ | {"PYTHONPATH": str(copy)}, capture_output=True)
        (found,) = json.loads(done.stdout)["studies"]
        return found

    return run


def test_a_new_feature_binds_in_a_new_scenario(run):
    """The dear unit gives a quarter of the demand, or else all that it can."""
    costs = {each["label"]: each["cost"] for each in run(f"{CASE}scenario: cost-range")["runs"]}
    assert costs == approx({"cheapest": 0.5 * 150 * (0.75 * 10 + 0.25 * 30), "dearest": 0.5 * (130 * 30 + 20 * 10)})


def test_a_new_feature_is_named_in_a_diagnosis(run):
    (found,) = run(f"{CASE.replace('0.25', '0.9')}scenario: economic")["runs"]
    assert found["status"] == "infeasible" and "least share" in found["message"]


def test_a_new_quantity_is_a_scenario_and_can_be_expected(run):
    """Over a lossless line, V1² = (V2 + Q x / V2)² + (P x / V2)²."""

    def least(p, q):
        voltages = ((v, abs(complex(v + 0.1 * q / v, 0.1 * p / v))) for v in (0.9 + n / 1e5 for n in range(20_000)))
        return min((one - 1) ** 2 + (other - 1) ** 2 for one, other in voltages)

    expect = f"expect: [{{quantity: voltage_squares_pu, value: {least(1, 0.5) + least(0.5, 0.25)}, tolerance: 1e-7}}]"
    assert run(f"{CASE}scenario: voltage-squares\n{expect}")["ok"]
    assert "has no reactive power" in run(f"{CASE}scenario: voltage-squares\nformulation: dc")["error"]


def nodes(kind):
    return [(path, node) for path, text in SOURCES.items() for node in ast.walk(ast.parse(text)) if type(node) is kind]


def test_no_modules_import_each_other_in_a_circle():
    imports = {}
    for path, node in nodes(ast.ImportFrom):
        module = ".".join(path.with_suffix("").parts)
        imports.setdefault(module, set()).update([node.module, *(f"{node.module}.{each.name}" for each in node.names)])
    assert len(list(TopologicalSorter(imports).static_order())) > len(imports)


def test_few_files_compare_the_names_of_solvers():
    def names_one(node):
        return any(isinstance(each, ast.Constant) and each.value in SOLVERS for each in ast.walk(node))

    assert len({path for path, node in nodes(ast.Compare) if names_one(node)}) <= 4


def test_few_files_outside_the_features_speak_of_reserves():
    assert (
        len([path for path, text in SOURCES.items() if "features" not in path.parts and "reserve" in text.lower()]) <= 4
    )


def test_no_two_classes_have_one_name():
    names = Counter(node.name.lstrip("_") for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
