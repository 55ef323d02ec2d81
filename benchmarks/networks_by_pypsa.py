"""Seeded networks, which PyPSA saves in both forms into the folder that is given, and their totals as JSON.

It runs in PyPSA's own environment. Every bus can shed load and dump power, so that each network has an optimum, and no
store gains by charging and discharging at once.
"""

import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

SEEDS = range(18)
KINDS = ("dispatch", "commitment", "expansion")
PERIODS = 8
HIGH, LOW, DC = ["north", "7", "east", "south"], ["town", "2"], ["sea 1", "sea 2", "sea 3"]


class Seeded:
    def __init__(self, seed):
        self.rng, self.kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
        self.network, hours = pypsa.Network(), int(self.rng.choice([1, 2, 3]))
        self.network.set_snapshots(pd.date_range("2030-03-01", periods=PERIODS, freq=f"{hours}h"))
        self.network.snapshot_weightings.loc[:, :] = float(hours)
        if self.kind == "expansion":
            self.network.snapshot_weightings["objective"] = self.rng.choice([hours, 8760 / PERIODS])
            self.network.snapshot_weightings["generators"] = self.rng.choice([hours, 10.0])
        self.add, self.number = self.network.add, self.rng.uniform
        self.add_buses()
        self.add_branches()
        self.add_links()
        self.add_generators()
        self.add_storage()

    def series(self, low, high):
        return pd.Series(self.number(low, high, PERIODS), index=self.network.snapshots)

    def size(self, name, nominal, price):
        """The price is for each hour, so that some of it pays whatever the weightings are."""
        if self.kind != "expansion" or self.number() < 0.25:
            return {name: nominal}
        own = {name: nominal * self.rng.integers(2), f"{name}_extendable": True}
        own[f"{name}_min"] = self.rng.choice([0, 0.3 * nominal])
        own[f"{name}_max"] = self.rng.choice([np.inf, 2 * nominal])
        own[f"{name}_mod"] = self.rng.choice([0, 0, 0, 0, nominal / 4])
        hours, price = self.network.snapshot_weightings.objective.sum(), price * self.number(0.5, 1.5)
        if self.number() < 0.3:
            return own | {"overnight_cost": 8e4 * price, "discount_rate": 0.06, "lifetime": 25, "fom_cost": 0.1 * hours}
        return own | {"capital_cost": price * hours}

    def add_buses(self):
        self.add("Bus", HIGH, v_nom=380)
        self.add("Bus", LOW, v_nom=110)
        self.add("Bus", DC, v_nom=320, carrier="DC")
        self.add("Bus", "hydrogen", carrier="hydrogen")
        for bus in (*HIGH, *LOW):
            self.add("Load", bus, bus=bus, p_set=self.series(30, 140))
            self.add("Generator", f"shed {bus}", bus=bus, p_nom=1000, marginal_cost=900)
            self.add("Generator", f"dump {bus}", bus=bus, p_nom=1000, p_min_pu=-1, p_max_pu=0)
        self.add("Load", "works", bus="town", p_set=self.number(5, 20))
        self.add("Load", "closed", bus="town", p_set=500, active=False)

    def add_branches(self):
        for n, (first, second) in enumerate([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]):
            typed = {"type": "Al/St 240/40 4-bundle 380.0", "length": self.number(40, 150), "num_parallel": 1 + n / 2}
            own = typed if n % 2 else {"x": self.number(10, 40), "r": 2}
            own["s_max_pu"] = self.series(0.6, 1.1) if n == 0 else self.rng.choice([0.7, 1])
            self.add("Line", str(n), bus0=HIGH[first], bus1=HIGH[second], **own, **self.size("s_nom", 110, 2))
        self.add("LineType", "own", x_per_length=0.35, r_per_length=0.1)
        self.add("Line", "town", bus0="town", bus1="2", type="own", length=20, s_nom=80, v_ang_max=self.number(1, 3))
        tap = {
            "tap_ratio": self.number(0.95, 1.05),
            "tap_side": self.rng.integers(2),
            "phase_shift": self.number(-2, 2),
        }
        self.add("Transformer", "1", bus0="north", bus1="town", x=0.12, s_nom=200, **tap)
        self.add("Transformer", "typed", bus0="south", bus1="2", type="160 MVA 380/110 kV", tap_position=2)
        for n in range(3):
            ends = {"bus0": DC[n], "bus1": DC[n - 1]}
            self.add("Line", f"cable {n}", **ends, r=self.number(1, 4), **self.size("s_nom", 30, 0.5))

    def add_links(self):
        for bus, converter in zip(HIGH, DC, strict=False):
            own = self.size("p_nom", 60, 0.5)
            self.add("Link", converter, bus0=bus, bus1=converter, p_min_pu=-0.8, p_max_pu=0.9, **own)
        own = self.size("p_nom", 50, 2) | {"p_min_pu": self.rng.choice([0, 0.1])}
        self.add("Link", "electrolysis", bus0="north", bus1="hydrogen", efficiency=0.7, **own)
        self.add("Link", "turbine", bus0="hydrogen", bus1="town", efficiency=0.55, **self.size("p_nom", 60, 2))

    def add_generators(self):
        self.add("Carrier", ["coal", "gas", "wind"], co2_emissions=[0.34, 0.2, 0])
        for n, (bus, carrier, price) in enumerate([("7", "coal", 25), ("east", "gas", 55), ("2", "gas", 70)]):
            own = {"bus": bus, "carrier": carrier, "efficiency": self.number(0.35, 0.55)}
            own |= {"marginal_cost": self.series(0.7 * price, 1.3 * price) if n == 1 else price}
            self.add("Generator", f"{carrier} {n}", **own, **self.size("p_nom", 220, 12), **self.rules(n))
        for bus in ("north", "south"):
            own = self.size("p_nom", 300, 14)
            self.add("Generator", bus, bus=bus, carrier="wind", p_max_pu=self.series(0, 1), **own)
        shares = self.series(0.4, 0.9)
        self.add("Generator", "river", bus="town", p_nom=30, p_max_pu=shares, p_min_pu=0.5 * shares, marginal_cost=80)
        self.add("Generator", "contract", bus="east", p_nom=30, p_set=self.series(5, 25), marginal_cost=40)
        hours = self.network.snapshot_weightings.generators.sum()
        self.add("GlobalConstraint", "cap", sense="<=", constant=self.number(90, 160) * hours)

    def rules(self, n):
        if self.kind == "expansion":
            return {"p_min_pu": self.rng.choice([0, 0.15]), "p_max_pu": self.rng.choice([0.85, 1])}
        ramps = {"ramp_limit_up": self.number(0.3, 0.4), "ramp_limit_down": self.number(0.3, 0.4)}
        if self.kind == "dispatch":
            return {name: share / 2 for name, share in ramps.items()} | {"p_init": self.rng.choice([np.nan, 40])}
        times = dict(zip(("min_up_time", "min_down_time", "up_time_before"), self.rng.integers(0, 4, 3), strict=True))
        own = {"committable": True, "p_min_pu": 0.3, "down_time_before": self.rng.integers(2) * (n > 0), **times}
        own |= {"start_up_cost": self.number(0, 2000), "shut_down_cost": self.number(0, 300), "stand_by_cost": 200}
        return own | (ramps | {"ramp_limit_start_up": 0.5, "ramp_limit_shut_down": 0.55} if n < 2 else {})

    def add_storage(self):
        own = {"efficiency_store": 0.93, "efficiency_dispatch": 0.9, "standing_loss": 0.01, "max_hours": 4}
        own |= {"cyclic_state_of_charge": self.number() < 0.5, "marginal_cost": 1.5, "p_min_pu": -self.number(0.5, 1)}
        self.add("StorageUnit", "north", bus="north", **own, **self.size("p_nom", 50, 4))
        level = pd.Series(np.nan, index=self.network.snapshots)
        level.iloc[4] = self.number(60, 100)
        own = {"inflow": self.series(0, 25), "state_of_charge_initial": 120, "state_of_charge_set": level}
        own |= {"p_min_pu": 0, "efficiency_store": 0, "standing_loss": 0.005}
        self.add("StorageUnit", "lake", bus="east", p_nom=40, max_hours=6, **own)
        own = {"e_cyclic": True, "e_min_pu": 0.1, "e_max_pu": 0.95, "marginal_cost": self.series(0, 2)}
        self.add("Store", "cavern", bus="hydrogen", **own, **self.size("e_nom", 400, 0.1))
        self.add("Store", "fleet", bus="2", e_nom=60, e_initial=25, e_max_pu=self.series(0.5, 1), standing_loss=0.02)


def saved_and_solved(seed, folder):
    seeded = Seeded(seed)
    network = seeded.network
    network.export_to_netcdf(folder / f"{seed}.nc")
    network.export_to_csv_folder(folder / str(seed))
    _, ending = network.optimize(solver_name="highs", output_flag=False, mip_rel_gap=1e-9)
    if ending != "optimal":
        raise RuntimeError(f"seed {seed}: {ending}")
    return {"seed": seed, "kind": seeded.kind, "total": network.objective + network.objective_constant}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    totals = [saved_and_solved(seed, Path(sys.argv[1])) for seed in SEEDS]
    print(json.dumps({"pypsa": pypsa.__version__, "by_seed": totals}))
