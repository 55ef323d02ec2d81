"""One small study for any set of features and any scenario. `docs/make_reference.py` reads which of them are refused.

Two buses are joined by two lines. A cheap unit stands at the first, and two dearer ones with most load at the second.
"""

import random
from types import SimpleNamespace

import yaml

FEATURES = {  # with the folder that has each
    "availability": "availability",
    "capability": "capability_curves",
    "commitment": "commitment",
    "DC lines": "dc_lines",
    "emission limits": "emission_limits",
    "fuels": "zones_and_fuels",
    "interfaces": "interfaces",
    "prices": "prices",
    "ramps": "ramps",
    "reserves": "reserves",
    "steps": "stepped_controls",
    "storage": "storage",
    "valve points": "zones_and_fuels",
    "zones": "zones_and_fuels",
}
SCENARIOS = ("economic", "emission", "compromise", "secure", "corrective", "expansion")
PERIODS, HOURS, REACTANCE, PLAN_HOURS = 3, 0.5, 0.02, 100
RANGES = {"cheap": (20, 130), "middle": (15, 80), "dear": (0, 200)}
EMITS = {"cheap": 1.0, "middle": 0.5, "dear": 0.7}


def drawn(seed):
    between = random.Random(seed).uniform
    return SimpleNamespace(
        loads=[between(45, 90), between(110, 165), between(55, 130)],
        costs={"cheap": (between(50, 400), 10, 0.02), "middle": (between(200, 600), 25, 0.03), "dear": (0, 50, 0)},
        shares=[between(0.3, 1), between(0.5, 1), 0 if seed % 2 else between(0.4, 1)],
        rating=between(55, 100),
        start_cost=between(20, 200),
        link=between(10, 30),
        cap=between(90, 130),
        fuel_edge=between(50, 80),
        interface=between(55, 115),
        prices=[between(0, 60) for _ in range(PERIODS)],
        ramp=between(20, 70),
        reserve=between(40, 90),
        step=between(0.15, 0.3),
        energy=between(5, 20),
        valve=(between(60, 200), between(0.05, 0.09)),
        zone=(low := between(35, 75), low + between(15, 35)),
        allowance=between(3, 12),
        investment=between(2e3, 3e4),
        ratings=(between(30, 50), 75),
        own_loads=[between(0, 40) for _ in range(PERIODS)],
    )


def written(folder, features, scenario, data):
    """Writes the study, and returns its path."""
    units = {}
    for name, bus in (("cheap", 1), ("middle", 2), ("dear", 2)):
        cost = dict(zip(("constant", "linear", "quadratic"), data.costs[name], strict=True))
        units[name] = {"id": name, "bus": bus, "p_mw": list(RANGES[name]), "cost": cost}
        units[name] |= {"emissions": {"co2": {"linear": EMITS[name]}}, "holds_reserve": name != "dear"}
    cheap, lines = units["cheap"], [{"id": n, "between": [1, 2], "x_pu": REACTANCE} for n in "ab"]
    loads = {1: data.own_loads, 2: data.loads}
    keys = {
        "buses": [{"bus": 1}, {"bus": 2}],
        "branches": [line | {"max_mw": most} for line, most in zip(lines, data.ratings, strict=True)],
        "generators": list(units.values()),
        "demand": {"period_h": HOURS, "profile": [{"bus": bus, "load_mw": mw} for bus in loads for mw in loads[bus]]},
        "formulation": "dc",
        "limits": {},
        "scenario": _scenario(scenario, data),
    }
    if "valve points" in features:
        cheap["cost"] |= dict(zip(("valve_amplitude", "valve_rate"), data.valve, strict=True))
    if "fuels" in features:
        first, (low, high) = cheap.pop("cost"), RANGES["cheap"]
        cheap["fuels"] = [
            {"p_mw": [low, data.fuel_edge], "cost": first},
            {"p_mw": [data.fuel_edge, high], "cost": first | {"linear": first["linear"] + 6}},
        ]
    if "capability" in features:  # at 1 pu and with small angles, the AC flows are those of DC
        cheap["capability"] = {"s_mva": data.rating}
        keys["generators"].append({"id": "condenser", "bus": 1, "p_mw": 0, "cost": {"linear": 0}})
        keys |= {"formulation": "ac", "limits": {"voltage_pu": [1, 1]}}
    if "prices" in features:
        (folder / "prices.csv").write_text("\n".join(["middle", *map(str, data.prices)]))
        keys["series"] = [{"file": "prices.csv", "sets": "price"}]
    if "commitment" in features:
        cheap["commitment"] = {"startup_cost": data.start_cost}
        units["middle"]["commitment"] = {"startup_cost": data.start_cost, "min_up_h": 1, "initial_h": -2}
    store = {"bus": 2, "power_mw": 25, "energy_mwh": data.energy, "charge_efficiency": 0.9, "initial_mwh": 0}
    interface = {"name": "both", "branches": [{"id": "a"}, {"id": "b"}], "mw": {"max": data.interface}}
    interface["generators"] = [{"id": "middle", "weight": 0.5}]
    for name, target, key, value in (
        ("availability", cheap, "availability", data.shares),
        ("ramps", cheap, "ramp_mw", data.ramp),
        ("zones", cheap, "prohibited_mw", [list(data.zone)]),
        ("DC lines", keys, "dc_lines", [{"between": [1, 2], "p_mw": [-data.link, data.link], "loss_percent": 3}]),
        ("emission limits", keys["limits"], "emissions", [{"max": data.cap}]),
        ("interfaces", keys["limits"], "interfaces", [interface]),
        ("reserves", keys, "reserves", [{"min_mw": data.reserve}]),
        ("steps", keys, "controls", {"taps": [{"id": "a", "shift_deg": [0, 2 * data.step], "step_deg": data.step}]}),
        ("storage", keys, "storage", [store]),
    ):
        if name in features:
            target[key] = value
    (path := folder / "pair.yaml").write_text(yaml.safe_dump({key: value for key, value in keys.items() if value}))
    return path


def _scenario(name, data):
    secure = {"kind": "contingency", "mode": "secure", "outages": {"branches": [{"id": "a"}]}}
    candidate = {"between": [1, 2], "x_pu": REACTANCE, "max_mw": 60, "investment": data.investment}
    return {
        "compromise": {"kind": "compromise", "points": 3},
        "secure": secure,
        "corrective": secure | {"correction_mw": data.allowance},
        "expansion": {"kind": "expansion", "hours": PLAN_HOURS, "candidates": [candidate]},
    }.get(name, name)
