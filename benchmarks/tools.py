"""One tool on one MATPOWER file: `python benchmarks/tools.py TOOL FILE [POINTS]`.

Each function loads the case, and gives a function that solves it at several factors on the demand and returns each
cost, or None where the tool did not converge. Only that second function is timed.
"""

import json
import logging
import sys
import tempfile
import time
import warnings
from copy import deepcopy
from pathlib import Path


def opfstudy(file):
    from opfstudy.batch.startup import prepare_process

    prepare_process()
    from opfstudy import load_study, run_study
    from opfstudy.grid.problem import Problem
    from opfstudy.grid.totals import total
    from opfstudy.methods.plan import method_for

    path = Path(tempfile.mkdtemp()) / "study.yaml"
    path.write_text(f"case: {file}\nscenario: economic")
    study = load_study(path)

    def solve(factors):
        if len(factors) > 1:  # a whole sweep as a user runs it, with the case read again and all rows recorded
            return [run.cost for run in run_study(load_study(path, [f"sweep.demand.scale={factors}"])).runs]
        point = method_for(study.settings).solve(Problem(study.network, {"cost": 1.0})).point
        return [None if point is None else total(study.network, point, "cost")]

    return solve


def egret(file):
    import pyomo_pounce  # noqa: F401
    from egret.models.acopf import create_psv_acopf_model
    from egret.parsers.matpower_parser import create_ModelData
    from pyomo.environ import SolverFactory, check_optimal_termination, value

    case = create_ModelData(file)

    def solve(factor):
        data = case.clone()
        for _, load in data.elements("load"):
            load["p_load"], load["q_load"] = factor * load["p_load"], factor * load["q_load"]
        model, _ = create_psv_acopf_model(data)
        return value(model.obj) if check_optimal_termination(SolverFactory("pounce").solve(model)) else None

    return lambda factors: list(map(solve, factors))


def pypower(file):
    import numpy as np
    from matpowercaseframes import CaseFrames
    from pypower.api import opf, ppoption

    frames = CaseFrames(file)
    case = {name: getattr(frames, name).to_numpy(float) for name in ("bus", "gen", "branch", "gencost")}
    case["gen"] = np.pad(case["gen"], ((0, 0), (0, 21 - case["gen"].shape[1])))  # or it is taken for version 1
    case |= {"baseMVA": float(frames.baseMVA), "version": "2"}

    def solve(factor):
        scaled = deepcopy(case)
        scaled["bus"][:, 2:4] *= factor
        result = opf(scaled, ppoption(VERBOSE=0, OUT_ALL=0))
        return result["f"] if result["success"] else None

    return lambda factors: list(map(solve, factors))


def pandapower(file):
    import pandapower as pp
    from pandapower.converter.matpower import from_mpc

    net = from_mpc(file)
    loads = net.load[["p_mw", "q_mvar"]].copy()

    def solve(factor):
        net.load[["p_mw", "q_mvar"]] = factor * loads
        try:
            pp.runopp(net, numba=False)
        except pp.OPFNotConverged:
            return None
        return net.res_cost

    return lambda factors: list(map(solve, factors))


def factors(points):
    return [round(1 - 0.2 * n / points, 6) for n in range(points)]


TOOLS = {"opfstudy": opfstudy, "egret": egret, "pypower": pypower, "pandapower": pandapower}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    tool, file = sys.argv[1:3]
    points = int(sys.argv[3]) if len(sys.argv) > 3 else 1
    solve = TOOLS[tool](file)
    began = time.perf_counter()
    costs = solve(factors(points))
    print(json.dumps({"seconds": time.perf_counter() - began, "costs": costs}))
