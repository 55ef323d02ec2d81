"""Real days beside other tools: `python benchmarks/compare.py PYTHON`, where that Python has PyPSA.

The exit status is 1 if a cost differs from PyPSA's, or from the one that the tests hold, or if pandapower's power flow
does not confirm a period of a SimBench day.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import simbench
from measure import header, row

from opfstudy import run_study

TESTS = Path(__file__).parent.parent / "tests"
sys.path.insert(0, str(TESTS))
from random_days import SEEDS, write_day  # noqa: E402
from random_plans import random_plan  # noqa: E402
from simbench_days import differences_from_runpp  # noqa: E402

FOLDER = Path(tempfile.mkdtemp())
TOLERANCE = 1e-6
UNLIMITED = "limits: {ratings: none, voltage_pu: [0.8, 1.2]}"
DAYS = [
    ("1-MV-rural--0-sw", "2016-07-15", 96, ""),
    ("1-LV-semiurb4--0-sw", "2016-10-30", 100, ""),
    ("1-LV-rural1--2-sw", "2016-03-27", 92, UNLIMITED),
]
"""A grid, a day, its quarter hours, and further keys. The clocks change on the last two days.

The last grid has storage. It is one of the future, whose solar power overloads the transformer.
"""


def agrees_with_pypsa(python):
    script = Path(__file__).with_name("days_by_pypsa.py")
    output = subprocess.run([python, script], capture_output=True, text=True, check=True).stdout
    theirs, held = json.loads(output.splitlines()[-1]), json.loads((TESTS / "data/pypsa_days.json").read_text())
    header("seed", "status", "opfstudy", f"PyPSA {theirs['pypsa']}", "difference", "PyPSA, with overlap", text=2)
    differences = []
    for seed, costs, in_tests in zip(SEEDS, theirs["by_seed"], held["by_seed"], strict=True):
        (run,) = run_study(write_day(seed, FOLDER)).runs
        differences += [abs(in_tests["cost"] / costs["cost"] - 1), abs(run.cost / costs["cost"] - 1)]
        figures = f"{run.cost:.4f}", f"{costs['cost']:.4f}", f"{differences[-1]:.0e}", f"{costs['with_overlap']:.4f}"
        row(seed, run.status, *figures)
    return max(differences) <= TOLERANCE


def plans_agree_with_pypsa(python):
    script = Path(__file__).with_name("plans_by_pypsa.py")
    output = subprocess.run([python, script], capture_output=True, text=True, check=True).stdout
    theirs, held = json.loads(output.splitlines()[-1]), json.loads((TESTS / "data/pypsa_plans.json").read_text())
    header("plan", "status", "opfstudy", f"PyPSA {theirs['pypsa']}", "difference", text=2)
    differences = []
    for seed, (total, in_tests) in enumerate(zip(theirs["by_seed"], held["by_seed"], strict=True)):
        (run,) = run_study(random_plan(seed)).runs
        differences += [abs(in_tests / total - 1), abs(run.details["objective"] / total - 1)]
        row(seed, run.status, f"{run.details['objective']:.2f}", f"{total:.2f}", f"{differences[-1]:.0e}")
    return max(differences) <= TOLERANCE


def saved_networks_agree_with_pypsa(python):
    script = Path(__file__).with_name("networks_by_pypsa.py")
    output = subprocess.run([python, script, FOLDER], capture_output=True, text=True, check=True).stdout
    theirs = json.loads(output.splitlines()[-1])
    header("network", "kind", "status", "opfstudy", f"PyPSA {theirs['pypsa']}", "difference", text=3)
    differences = []
    for saved in theirs["by_seed"]:
        scenario = "expansion" if saved["kind"] == "expansion" else "economic"
        for name in (f"{saved['seed']}.nc", str(saved["seed"])):
            keys = {"case": str(FOLDER / name), "formulation": "dc", "scenario": scenario, "solver": {"gap": 1e-8}}
            (run,) = run_study(keys).runs
            total = (run.details.get("objective") if scenario == "expansion" else run.cost) or 0.0
            differences.append(abs(total / saved["total"] - 1))
            row(name, saved["kind"], run.status, f"{total:.2f}", f"{saved['total']:.2f}", f"{differences[-1]:.0e}")
    return max(differences) <= TOLERANCE


def agrees_with_runpp():
    header("grid", "day", "status", "periods", "seconds", "voltage (pu)", "slack (MW)", text=3)
    worst = 0.0
    for code, day, periods, keys in DAYS:
        study, began = FOLDER / "study.yaml", time.perf_counter()
        horizon = f"horizon: {{start: {day}, periods: {periods}}}"
        study.write_text("\n".join([f"case: simbench:{code}", horizon, "scenario: losses", keys]))
        (run,) = run_study(study).runs
        seconds = time.perf_counter() - began
        voltage, power = differences_from_runpp(run, simbench.get_simbench_net(code), simbench.get_absolute_values)
        row(f"`{code}`", day, run.status, run.periods, f"{seconds:.0f}", f"{voltage:.0e}", f"{power:.0e}")
        worst = max(worst, voltage, power)
    return worst <= TOLERANCE


if __name__ == "__main__":
    with_pypsa = (agrees_with_pypsa, plans_agree_with_pypsa, saved_networks_agree_with_pypsa)
    sys.exit(0 if all([*(agrees(sys.argv[1]) for agrees in with_pypsa), agrees_with_runpp()]) else 1)
