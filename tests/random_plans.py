"""Seeded DC expansions of wind, stores, a rating and a DC line. `make compare` solves them with PyPSA too."""

import random

SEEDS = range(10)
PLAN_HOURS = 1000


def random_plan(seed):
    """Odd seeds have three outcomes of the wind, seeds 3 and 7 a risk, and seeds 2 and 6 whole turbines."""
    draw = random.Random(f"plan {seed}")

    def number(low, high):
        return round(draw.uniform(low, high), 3)

    def shares():
        return [number(0, 1) for _ in range(periods)]

    buses, periods = list(range(1, draw.randint(5, 7))), draw.randint(6, 16)
    ring = [
        {"between": [bus, bus % len(buses) + 1], "x_pu": number(0.05, 0.3), "max_mw": number(25, 60)} for bus in buses
    ]
    ring[0]["build"] = {"investment_per_mw": number(500, 3000)}
    units = [
        {"id": f"gas {bus}", "bus": bus, "p_mw": [0, 120], "cost": {"linear": number(50, 110)}}
        | {"emissions": {"co2": {"linear": number(0.3, 0.9)}}}
        for bus in buses
    ]
    wind = {"id": "wind", "bus": 1, "p_mw": [0, draw.choice([0, 20])], "cost": {"linear": 1}, "availability": shares()}
    wind["build"] = {"investment_per_mw": number(1e4, 2e4)} | ({"step_mw": 40} if seed % 4 == 2 else {})
    wind["p_mw"][1] *= seed % 4 != 2
    battery = {"id": "battery", "bus": 1, "charge_efficiency": number(0.85, 1), "discharge_efficiency": number(0.85, 1)}
    battery["build"] = {"investment_per_mw": number(1000, 3000), "investment_per_mwh": number(300, 900), "hours": 3}
    link = {
        "between": [1, 3],
        "p_mw": [0, 5],
        "loss_percent": number(1, 5),
        "build": {"investment_per_mw": number(3e3, 9e3)},
    }
    keys = {
        "buses": [{"bus": bus, "load_mw": number(30, 70)} for bus in buses],
        "branches": ring,
        "generators": [*units, wind],
        "storage": [battery],
        "dc_lines": [link],
        "demand": {"profile": [number(0.6, 1.3) for _ in range(periods)], "period_h": draw.choice([0.5, 1, 2])},
        "formulation": "dc",
        "scenario": {"kind": "expansion", "hours": PLAN_HOURS},
    }
    if seed % 2:
        chances = {"calm": 0.2, "fair": 0.5, "windy": 0.3}
        outcomes = [
            {"name": name, "probability": chance, "set": {"generators[id=wind].availability": shares()}}
            for name, chance in chances.items()
        ]
        keys["uncertainty"] = {"outcomes": outcomes} | (
            {"risk": {"level": 0.6, "weight": 0.5}} if seed % 4 == 3 else {}
        )
    elif seed % 4 == 0:
        keys["limits"] = {"emissions": [{"max_total": round(70 * periods * keys["demand"]["period_h"], 3)}]}
    return keys
