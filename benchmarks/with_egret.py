"""Egret's tight model of a PGLib-UC file, with HiGHS: `python benchmarks/with_egret.py FILE GAP SECONDS`."""

import json
import sys

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.appsi.solvers import Highs

file, gap, seconds = sys.argv[1:]
model = create_tight_unit_commitment_model(create_ModelData(file), network_constraints="copperplate_power_flow")
solver = Highs()
solver.config.mip_gap, solver.config.time_limit, solver.config.load_solution = float(gap), float(seconds), False
found = solver.solve(model)
print(json.dumps({"cost": found.best_feasible_objective, "bound": found.best_objective_bound}))
