"""Seeded DC studies with wind, stores, reservoirs, DC lines and prices. `make compare` solves them with PyPSA too."""

import json
import random

SEEDS = range(12)


def random_day(seed):
    """The study's keys, and the prices of its market by period. Every third seed has negative prices."""
    draw = random.Random(seed)

    def number(low, high):
        return round(draw.uniform(low, high), 3)

    buses, periods = list(range(1, draw.randint(4, 7))), draw.randint(8, 30)
    ring = [[bus, bus % len(buses) + 1] for bus in buses]
    units = [{"bus": bus, "p_mw": [0, 150], "cost": {"linear": number(15, 90)}} for bus in buses]
    for _ in range(2):
        shares = [number(0, 1) for _ in range(periods)]
        units.append({"bus": draw.choice(buses), "p_mw": [0, 160], "cost": {"linear": 0}, "availability": shares})
    units.append({"id": "market", "bus": buses[-1], "p_mw": [0, 400]})
    stores = []
    for n, ending in enumerate(draw.sample([{}, {"initial_mwh": 30}, {"initial_mwh": 30, "final_mwh": 45}], 3)):
        store = {
            "id": f"s{n}",
            "bus": draw.choice(buses),
            "power_mw": number(10, 40),
            "energy_mwh": [5, number(60, 120)],
        }
        store |= {"charge_efficiency": number(0.8, 1), "discharge_efficiency": number(0.8, 1), **ending}
        stores.append(store | {"standing_loss": draw.choice([0, 0.01]), "discharge_cost": draw.choice([0, 1.5])})
    stores[0] |= {"charge_mw": draw.choice([0, 8]), "inflow_mw": [number(5, 45) for _ in range(periods)]}
    keys = {
        "buses": [{"bus": bus, "load_mw": number(20, 70)} for bus in buses],
        "branches": [{"between": pair, "x_pu": number(0.05, 0.3), "max_mw": number(25, 80)} for pair in ring],
        "generators": units,
        "storage": stores,
        "dc_lines": [{"between": [1, 3], "p_mw": [0, number(10, 30)], "loss_percent": number(0, 5)}],
        "demand": {"profile": [number(0.5, 1.3) for _ in range(periods)], "period_h": draw.choice([0.5, 1, 2])},
        "series": [{"file": "prices.csv", "sets": "price"}],
        "formulation": "dc",
        "scenario": "economic",
    }
    return keys, [number(-40 if seed % 3 == 0 else 5, 70) for _ in range(periods)]


def write_day(seed, folder, **changes):
    keys, prices = random_day(seed)
    (folder / "prices.csv").write_text("market\n" + "".join(f"{price}\n" for price in prices))
    (folder / "study.yaml").write_text(json.dumps(keys | changes))
    return folder / "study.yaml"
