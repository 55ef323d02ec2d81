"""The totals of the seeded plans in tests/random_plans.py by PyPSA, as JSON. It runs in PyPSA's own environment."""

import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_plans import PLAN_HOURS, SEEDS, random_plan


def total(keys):
    """PyPSA pays for all of an extendable size, so the price of what exists is taken off again."""
    factors, hours, paid_already = np.array(keys["demand"]["profile"]), keys["demand"]["period_h"], 0.0
    network = pypsa.Network(snapshots=range(len(factors)))
    network.snapshot_weightings[["stores", "generators"]] = float(hours)
    network.snapshot_weightings["objective"] = PLAN_HOURS / len(factors)

    def size(row, existing, name="p_nom"):
        nonlocal paid_already
        if "build" not in row:
            return {name: existing}
        build = row["build"]
        price = build["investment_per_mw"] + build.get("hours", 0) * build.get("investment_per_mwh", 0)
        paid_already += price * existing
        own = {f"{name}_extendable": True, f"{name}_min": existing, f"{name}_mod": build.get("step_mw", 0)}
        return own | {"capital_cost": price}

    for row in keys["buses"]:
        network.add("Bus", str(row["bus"]))
        network.add("Load", str(row["bus"]), bus=str(row["bus"]), p_set=pd.Series(row["load_mw"] * factors))
    for n, row in enumerate(keys["branches"]):
        first, second = map(str, row["between"])
        network.add("Line", str(n), bus0=first, bus1=second, x=row["x_pu"], **size(row, row["max_mw"], "s_nom"))
    for row in keys["dc_lines"]:
        (first, second), efficiency = map(str, row["between"]), 1 - row["loss_percent"] / 100
        network.add("Link", "link", bus0=first, bus1=second, efficiency=efficiency, **size(row, row["p_mw"][1]))
    for row in keys["generators"]:
        network.add("Carrier", row["id"], co2_emissions=row.get("emissions", {}).get("co2", {}).get("linear", 0))
        shares = {"p_max_pu": pd.Series(row["availability"])} if "availability" in row else {}
        own = {"bus": str(row["bus"]), "carrier": row["id"], "marginal_cost": row["cost"]["linear"]}
        network.add("Generator", row["id"], **own, **shares, **size(row, row["p_mw"][1]))
    for row in keys["storage"]:
        own = {"efficiency_store": row["charge_efficiency"], "efficiency_dispatch": row["discharge_efficiency"]}
        own |= {"max_hours": row["build"]["hours"], "cyclic_state_of_charge": True}
        network.add("StorageUnit", row["id"], bus=str(row["bus"]), **own, **size(row, 0))
    for row in keys.get("limits", {}).get("emissions", ()):
        network.add("GlobalConstraint", "cap", carrier_attribute="co2_emissions", sense="<=", constant=row["max_total"])
    if uncertainty := keys.get("uncertainty"):
        network.set_scenarios({row["name"]: row["probability"] for row in uncertainty["outcomes"]})
        for row in uncertainty["outcomes"]:
            (network.generators_t.p_max_pu[row["name"], "wind"],) = row["set"].values()
        if risk := uncertainty.get("risk"):
            network.set_risk_preference(alpha=risk["level"], omega=risk["weight"])
    _, ending = network.optimize(solver_name="highs", output_flag=False, mip_rel_gap=1e-9)
    if ending != "optimal":
        raise RuntimeError(ending)
    return round(network.objective - paid_already, 4)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    print(json.dumps({"pypsa": pypsa.__version__, "by_seed": [total(random_plan(seed)) for seed in SEEDS]}))
