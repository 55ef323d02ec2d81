"""A study of schedules.py by PyPSA and HiGHS, with its results written: `python with_pypsa.py CASE STUDY FOLDER`.

PyPSA needs another pandas than pandapower does, so this runs in an environment of its own.
"""

import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
from matpowercaseframes import CaseFrames


def network_of(case, factors, ramp_mw):
    """Every branch is a line on a base of 1 kV and 1 MVA, with its tap in its reactance, as in MATPOWER's DC flow."""
    network = pypsa.Network(snapshots=range(len(factors)))
    buses, branches = case.bus, case.branch[case.branch.BR_STATUS > 0]
    units, costs = case.gen[case.gen.GEN_STATUS > 0], case.gencost[case.gen.GEN_STATUS > 0]
    if branches.SHIFT.any():
        raise ValueError("phase shifters are not converted")
    names = buses.BUS_I.astype(int).astype(str).tolist()
    network.add("Bus", names, v_nom=1.0)
    loads = pd.DataFrame(np.outer(factors, buses.PD) + buses.GS.to_numpy(), columns=names)
    network.add("Load", names, bus=names, p_set=loads)
    network.add(
        "Line",
        branches.index.astype(str),
        bus0=branches.F_BUS.astype(int).astype(str).to_numpy(),
        bus1=branches.T_BUS.astype(int).astype(str).to_numpy(),
        x=(branches.BR_X * branches.TAP.replace(0, 1) / case.baseMVA).to_numpy(),
        s_nom=branches.RATE_A.to_numpy(),
    )
    producing = (units.PMAX > 0).to_numpy()
    units, most = units[producing], units.PMAX.to_numpy()[producing]
    ramps = dict.fromkeys(("ramp_limit_up", "ramp_limit_down"), ramp_mw / most) if ramp_mw else {}
    network.add(
        "Generator",
        units.index.astype(str),
        bus=units.GEN_BUS.astype(int).astype(str).to_numpy(),
        p_nom=most,
        p_min_pu=units.PMIN.to_numpy() / most,
        marginal_cost=costs.C1.to_numpy()[producing],
        marginal_cost_quadratic=costs.C2.to_numpy()[producing],
        **ramps,
    )
    return network, float(costs.C0.sum()) * len(factors)


def add_wind_and_batteries(network, keys, shares):
    def extendable(build):
        """The price is for a year, of which the snapshots are a share."""
        price = build["investment_per_mw"] + build.get("hours", 0) * build.get("investment_per_mwh", 0)
        return {"p_nom_extendable": True, "capital_cost": price * len(shares) / 8760}

    for farm in keys["generators"]:
        size = extendable(farm["build"]) if "build" in farm else {"p_nom": farm["p_mw"][1]}
        network.add("Generator", farm["id"], bus=str(farm["bus"]), p_max_pu=shares[farm["id"]], **size)
    for n, store in enumerate(keys["storage"]):
        if "build" in store:
            size = extendable(store["build"]) | {"max_hours": store["build"]["hours"]}
        else:
            size = {"p_nom": store["power_mw"], "max_hours": store["energy_mwh"] / store["power_mw"]}
        network.add(
            "StorageUnit",
            f"battery {n}",
            bus=str(store["bus"]),
            **size,
            efficiency_store=store["charge_efficiency"],
            efficiency_dispatch=store["discharge_efficiency"],
            cyclic_state_of_charge=True,
        )


def main(case_file, study_file, folder):
    study = Path(study_file)
    keys = json.loads(study.read_text())
    factors = pd.read_csv(study.with_name(keys["demand"]["profile"])).scale.to_numpy()
    ramp_mw = max((unit.get("ramp_mw", 0) for unit in keys["generators"]), default=0)
    network, constant_cost = network_of(CaseFrames(case_file), factors, ramp_mw)
    for series in keys.get("series", ()):
        add_wind_and_batteries(network, keys, pd.read_csv(study.with_name(series["file"])))
    options = {"threads": 1, "output_flag": False}
    network.optimize(solver_name="highs", io_api="direct", solver_options=options)
    network.export_to_csv_folder(folder)
    years = len(factors) / 8760 if keys["scenario"] == "expansion" else 1
    print(json.dumps({"cost": (network.objective + constant_cost) / years, "version": pypsa.__version__}))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    main(*sys.argv[1:])
