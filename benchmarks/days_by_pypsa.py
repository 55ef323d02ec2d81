"""The costs of the seeded studies in tests/random_days.py by PyPSA, as JSON. It runs in PyPSA's own environment."""

import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_days import SEEDS, random_day


def network_of(keys, prices):
    factors, hours = np.array(keys["demand"]["profile"]), keys["demand"]["period_h"]
    network = pypsa.Network(snapshots=range(len(factors)))
    network.snapshot_weightings = network.snapshot_weightings * float(hours)
    for row in keys["buses"]:
        network.add("Bus", str(row["bus"]))
        network.add("Load", str(row["bus"]), bus=str(row["bus"]), p_set=pd.Series(row["load_mw"] * factors))
    for n, row in enumerate(keys["branches"]):
        first, second = map(str, row["between"])
        network.add("Line", str(n), bus0=first, bus1=second, x=row["x_pu"], s_nom=row["max_mw"])
    for n, row in enumerate(keys["dc_lines"]):
        (first, second), efficiency = map(str, row["between"]), 1 - row["loss_percent"] / 100
        network.add("Link", str(n), bus0=first, bus1=second, p_nom=row["p_mw"][1], efficiency=efficiency)
    for n, row in enumerate(keys["generators"]):
        cost = row["cost"]["linear"] if "cost" in row else pd.Series(prices)
        shares = pd.Series(row["availability"]) if "availability" in row else 1.0
        network.add("Generator", str(n), bus=str(row["bus"]), p_nom=row["p_mw"][1], marginal_cost=cost, p_max_pu=shares)
    for row in keys["storage"]:
        add_store(network, row, hours)
    return network


def add_store(network, row, hours):
    power = row["power_mw"]
    network.add(
        "StorageUnit",
        row["id"],
        bus=str(row["bus"]),
        p_nom=power,
        p_min_pu=-row.get("charge_mw", power) / power,
        max_hours=row["energy_mwh"][1] / power,
        efficiency_store=row["charge_efficiency"],
        efficiency_dispatch=row["discharge_efficiency"],
        standing_loss=row["standing_loss"],
        marginal_cost=row["discharge_cost"],
        inflow=pd.Series(row["inflow_mw"]) if "inflow_mw" in row else 0.0,
        cyclic_state_of_charge="initial_mwh" not in row,
        # PyPSA takes no standing loss from the initial energy in the first period.
        state_of_charge_initial=row.get("initial_mwh", 0) * (1 - row["standing_loss"]) ** hours,
    )


def add_rules(model, row, one_way):
    """What a StorageUnit has no field for: a least energy, a final one, and no charging while it discharges."""
    names = "state_of_charge", "p_store", "p_dispatch"
    energy, charge, discharge = (model[f"StorageUnit-{name}"].sel(name=row["id"], drop=True) for name in names)
    model.add_constraints(energy >= row["energy_mwh"][0])
    if "final_mwh" in row:
        model.add_constraints(energy.isel(snapshot=-1) == row["final_mwh"])
    elif "initial_mwh" in row:
        model.add_constraints(energy.isel(snapshot=-1) >= row["initial_mwh"])
    if one_way:
        charging = model.add_variables(binary=True, coords=[energy.indexes["snapshot"]])
        model.add_constraints(charge <= row.get("charge_mw", row["power_mw"]) * charging)
        model.add_constraints(discharge + row["power_mw"] * charging <= row["power_mw"])


def cost(seed, one_way):
    keys, prices = random_day(seed)
    network = network_of(keys, prices)
    model = network.optimize.create_model()
    for row in keys["storage"]:
        add_rules(model, row, one_way)
    _, ending = model.solve(solver_name="highs", output_flag=False, mip_rel_gap=1e-9)
    if ending != "optimal":
        raise RuntimeError(f"seed {seed}: {ending}")
    return round(model.objective.value, 6)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    costs = [{"cost": cost(seed, one_way=True), "with_overlap": cost(seed, one_way=False)} for seed in SEEDS]
    print(json.dumps({"pypsa": pypsa.__version__, "by_seed": costs}))
