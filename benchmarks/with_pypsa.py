"""A DC schedule by PyPSA and HiGHS, with its results written: `python with_pypsa.py CASE PROFILE FOLDER [RAMP_MW]`.

PyPSA needs another pandas than pandapower does, so this runs in an environment of its own.
"""

import json
import logging
import sys
import warnings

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


def main(case_file, profile, folder, ramp_mw=0):
    network, constant_cost = network_of(CaseFrames(case_file), pd.read_csv(profile).scale.to_numpy(), float(ramp_mw))
    options = {"threads": 1, "output_flag": False}
    network.optimize(solver_name="highs", io_api="direct", solver_options=options)
    network.export_to_csv_folder(folder)
    print(json.dumps({"cost": network.objective + constant_cost, "version": pypsa.__version__}))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    main(*sys.argv[1:])
