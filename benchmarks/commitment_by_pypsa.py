"""`commitment_by_pypsa.py STUDY.json`: PyPSA's plain model of a DC commitment. It prints the status and the cost."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

study = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
profile, network = np.array(study["demand"]["profile"]), pypsa.Network()
network.set_snapshots(range(len(profile)))
buses, lines = pd.DataFrame(study["buses"]), pd.DataFrame(study["branches"])
units = pd.json_normalize(study["generators"]).set_index("id")
names = pd.Index(buses["bus"].astype(str))
network.add("Bus", names)
network.add("Load", names, bus=names, p_set=pd.DataFrame(np.outer(profile, buses["load_mw"]), columns=names))
one, other = (lines["between"].str[end].astype(str).to_numpy() for end in (0, 1))
network.add(
    "Line", lines.index.astype(str), bus0=one, bus1=other, x=lines["x_pu"].to_numpy(), s_nom=lines["max_mw"].to_numpy()
)
least, most = (units["p_mw"].str[end] for end in (0, 1))
network.add(
    "Generator",
    units.index,
    bus=units["bus"].astype(str),
    p_nom=most,
    p_min_pu=least / most,
    committable=True,
    marginal_cost=units["cost.linear"],
    stand_by_cost=units["cost.constant"],
    start_up_cost=units["commitment.startup_cost"],
    min_up_time=units["commitment.min_up_h"],
    min_down_time=units["commitment.min_down_h"],
    up_time_before=units["commitment.initial_h"],
)
limits = {"mip_rel_gap": study["solver"]["gap"], "time_limit": study["solver"]["time_limit_s"]}
_, status = network.optimize(solver_name="highs", output_flag=False, threads=1, **limits)
print(json.dumps([status, network.objective]))
