"""One small study for any set of features and any scenario. `docs/make_reference.py` reads which of them are refused.

Two buses are joined by two lines. A cheap unit stands at the first, and two dearer ones with most load at the second.
The scenarios of `AC_SCENARIOS` have three lines with losses, of which `c` is the one that fails. `weighted` also has a
third bus with no unit, on a spur from the second.
"""

import math
import random
from types import SimpleNamespace

import yaml

FEATURES = {  # with the folder that has each
    "availability": "availability",
    "branch schedules": "branch_schedules",
    "capability": "capability_curves",
    "commitment": "commitment",
    "DC lines": "dc_lines",
    "emission limits": "emission_limits",
    "fuel types": "fuel_types",
    "fuels": "zones_and_fuels",
    "hydro": "hydro",
    "interfaces": "interfaces",
    "prices": "prices",
    "ramps": "ramps",
    "reserves": "reserves",
    "series": "series_compensation",
    "shortage": "shortage",
    "steps": "stepped_controls",
    "storage": "storage",
    "uncertain output": "uncertain_output",
    "valve points": "zones_and_fuels",
    "zones": "zones_and_fuels",
}
SCENARIOS = ("economic", "emission", "compromise", "secure", "corrective", "expansion")
WITH_OUTCOMES, WITH_SIZES = ("outcomes", "sizes for outcomes"), ("sizes", "sizes for outcomes")
CAPABILITIES = ("hosting", "transfer")
SCENARIOS += ("outcomes", *WITH_SIZES, *CAPABILITIES)
OUTCOMES, EXISTING, PER_MW = {1.0: 0.4, 0.6: 0.6}, 40, 700  # the scale of the load, with its probability
ONE_PERIOD = ("loadability", "tie-line-planning")
AC_SCENARIOS = (
    *("losses", "reactive", "weighted", *ONE_PERIOD),
    *("screen", "redispatch", "secure in AC", "power-flow", "evaluate"),
)
WITH_DATED_OUTAGE = ("losses", "reactive")  # they keep the flows so low that no rating binds
ONLY_IN_AC = {"capability", "series"}
PERIODS, HOURS, REACTANCE, PLAN_HOURS = 3, 0.5, 0.02, 100
RANGES = {"cheap": (20, 130), "middle": (15, 80), "dear": (0, 200)}
EMITS = {"cheap": 1.0, "middle": 0.5, "dear": 0.7}
IMPEDANCES = {"a": 0.1 + 0.15j, "b": 0.06 + 0.18j, "c": 0.08 + 0.16j, "tie": 0.02 + 0.2j}
MVAR = {"cheap": (-25, 60), "middle": (0, 0), "dear": (-60, 90)}
VOLTAGES, MVAR_PER_MW, MOST_TIES = (0.95, 1.05), 0.2, 2
WEIGHTS, SPUR, SPUR_LOAD = {"cost": 1, "voltage_deviation": 3000, "l_index": 20000}, 0.05 + 0.3j, 10 + 8j
SHORTFALL_PRICE, SURPLUS_PRICE = 45, 8
KEEPERS = {"store": "storage", "dam": "hydro"}  # the units that these features add
FUEL_PRICES, HEAT_RATE, CO2_PRICE = (1, 4, 2), 3, 4
LOAD_PRICE, DERATED = 38, (0.6, 0.5, 0.8)
DAM_CURVE = {"q": 2.4, "qq": -0.04}

# These change what a dispatch costs, and neither its losses, its reactive output nor a flow at set points.
COST_ONLY = {
    (name, scenario)
    for name in ("fuel types", "fuels", "prices", "uncertain output", "valve points")
    for scenario in ("losses", "reactive", "power-flow")
}
COST_ONLY |= {("commitment", "power-flow")} | {(name, each) for name, _ in COST_ONLY for each in CAPABILITIES}
# In this small study these limit only units that would give way to the capacity, or that have room to spare.
SLACK = {(name, "hosting") for name in ("capability", "emission limits", "hydro", "ramps", "reserves", "zones")}
SLACK |= {("hydro", "transfer"), ("reserves", "transfer")}
# A power flow keeps no limit, and lists those that it breaks.
REPORTED = {
    (name, "power-flow")
    for name in (
        "branch schedules",
        "capability",
        "emission limits",
        "interfaces",
        "ramps",
        "reserves",
        "steps",
        "zones",
    )
}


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
        wind_scale=between(3, 12),
        compensation=(0, between(0.2, 0.5)),
        water=between(3, 9),
        ranges=RANGES,
        initial_mw=None,
        initial_mwh=0,
        is_two_way=True,
    )


def drawn_in_ac(seed, scenario):
    """Most load is at the first bus in the first period, and at the second bus in the second."""
    data, between = drawn(seed), random.Random(f"AC {seed}").uniform
    step = between(1.5, 3)
    vars(data).update(
        ranges=RANGES | {"dear": (0, 70)},
        own_loads=[between(80, 125), between(0, 15)],
        loads=[between(70, 110), between(120, 200)],
        shares=[between(0.5, 0.8), between(0.6, 1)],
        prices=data.prices[:2],
        ratings={"a": between(35, 55), "b": 75, "c": 75, "tie": 60},
        cap=between(130, 170),
        interface=between(45, 80),
        initial_mw=between(50, 80),
        initial_mwh=data.energy / 2,
        ramp=between(40, 100),
        reserve=between(60, 110),
        step=step,
        shifts=[(n - 0.6) * step for n in range(3)],  # no step is at zero, where the case has the shifter
        zone=(low := between(60, 100), low + between(15, 28)),
        set_mw={"cheap": between(60, 110), "middle": between(50, 80), "store": 20, "dam": 18},
        set_pu=(between(1.01, 1.03), 1.0),
        compensation=(-0.8, -0.1),  # a reactor, in the line with the least rating
    )
    if scenario in ONE_PERIOD:
        vars(data).update(own_loads=[0], loads=data.loads[:1], shares=data.shares[:1], prices=data.prices[:1])
    return data


def expected_cost(data, p, on, exp):
    """Of the middle unit as a wind farm. Its speed is exponential, so its mean shortfall is elementary."""
    rating = data.ranges["middle"][1]
    mean = rating * data.wind_scale / 10  # of the output, if the rating did not cap it
    shortfall, available = p - mean * (1 - exp(-p / mean)), mean * (1 - math.exp(-rating / mean))
    return SHORTFALL_PRICE * shortfall + SURPLUS_PRICE * (shortfall - p + available * on)


def sized_unit(features):
    """One with segments cannot be sized."""
    return "middle" if {"fuels", "valve points", "zones"} & set(features) else "cheap"


def fuel_cost(name, t):
    """For each MWh, with fuel types. Only the middle unit burns a fuel, and all pay for their emission."""
    return CO2_PRICE * EMITS[name] + HEAT_RATE * FUEL_PRICES[t] * (name == "middle")


def written(folder, features, scenario, data):
    """Writes the study, and returns its path."""
    units = {}
    for name, bus in (("cheap", 1), ("middle", 2), ("dear", 2)):
        cost = dict(zip(("constant", "linear", "quadratic"), data.costs[name], strict=True))
        units[name] = {"id": name, "bus": bus, "p_mw": list(data.ranges[name]), "cost": cost}
        units[name] |= {"emissions": {"co2": {"linear": EMITS[name]}}, "holds_reserve": name != "dear"}
    cheap, is_ac = units["cheap"], scenario in (*AC_SCENARIOS, "economic in AC")
    keys = {"generators": list(units.values()), "scenario": _scenario(scenario, data)}
    keys |= _ac_network(scenario, data) if is_ac else _dc_network(data)
    if "valve points" in features:
        cheap["cost"] |= dict(zip(("valve_amplitude", "valve_rate"), data.valve, strict=True))
    if "fuels" in features:
        first, (low, high) = cheap.pop("cost"), data.ranges["cheap"]
        cheap["fuels"] = [
            {"p_mw": [low, data.fuel_edge], "cost": first},
            {"p_mw": [data.fuel_edge, high], "cost": first | {"linear": first["linear"] + 6}},
        ]
    if ONLY_IN_AC & set(features) and not is_ac:  # at 1 pu and with small angles, the AC flows are those of DC
        keys["generators"].append({"id": "condenser", "bus": 1, "p_mw": 0, "cost": {"linear": 0}})
        keys |= {"formulation": "ac", "limits": {"voltage_pu": [1, 1]}}
    if "prices" in features:
        (folder / "prices.csv").write_text("\n".join(["middle", *map(str, data.prices)]))
        keys["series"] = [{"file": "prices.csv", "sets": "price"}]
    if "branch schedules" in features:
        ratings = [str(share * data.ratings["a" if is_ac else 0]) for share in DERATED[: len(data.loads)]]
        (folder / "ratings.csv").write_text("\n".join(["a", *ratings]))
        keys["series"] = [*keys.get("series", ()), {"file": "ratings.csv", "sets": "max_mw"}]
        keys["outages"] = {"branches": [{"id": "c", "start": 2}]} if scenario in WITH_DATED_OUTAGE else {}
    if "fuel types" in features:
        units["middle"] |= {"fuel": "gas", "heat_rate": HEAT_RATE}
        keys["fuel_types"] = {"gas": {"price": list(FUEL_PRICES[: len(data.loads)])}}
        keys["emission_prices"] = {"co2": CO2_PRICE}
    if "commitment" in features:
        cheap["commitment"] = {"startup_cost": data.start_cost}
        units["middle"]["commitment"] = {"startup_cost": data.start_cost, "min_up_h": 1, "initial_h": -2}
    store = {"id": "store", "bus": 2, "power_mw": 25, "energy_mwh": data.energy, "initial_mwh": data.initial_mwh}
    store |= {"charge_efficiency": 0.9, "final_mwh": {"min": 0}} | ({} if data.is_two_way else {"charge_mw": 0})
    link = {"between": [1, 2], "p_mw": [-data.link if data.is_two_way else 0, data.link], "loss_percent": 3}
    interface = {"name": "both", "branches": [{"id": "a"}, {"id": "b"}], "mw": {"max": data.interface}}
    interface["generators"] = [{"id": "cheap" if is_ac else "middle", "weight": 0.5}]
    shifts = [data.shifts[0], data.shifts[-1]] if is_ac else [0, 2 * data.step]
    if is_ac:
        for name, unit in units.items():
            unit["q_mvar"] = list(MVAR[name])
        if "ramps" in features:
            cheap["initial_mw"] = data.initial_mw
    series = {"id": "a" if is_ac else "b", "compensation": list(data.compensation)}
    wind = {"wind": {"scale": data.wind_scale, "shape": 1, "speeds": [0, 10, 900]}}
    wind |= {"shortfall_price": SHORTFALL_PRICE, "surplus_price": SURPLUS_PRICE}
    dam = {"id": "dam", "bus": 2, "p_mw": [0, 25], "volume": [0, 20], "initial_volume": data.water}
    dam |= {"final_volume": {"min": 0}, "discharge": [0, 12], "power": DAM_CURVE}
    keys["controls"] = {}
    if scenario in WITH_SIZES:
        low, high = (sized := units[sized_unit(features)])["p_mw"]
        sized |= {"p_mw": [low, EXISTING], "build": {"investment_per_mw": PER_MW, "max_mw": high - EXISTING}}
    if scenario in WITH_OUTCOMES:
        rows = [{"name": scale, "probability": own, "set": {"demand.scale": scale}} for scale, own in OUTCOMES.items()]
        keys["uncertainty"] = {"outcomes": rows}
    if scenario == "transfer":
        keys["areas"] = [{"name": "west", "buses": [1]}, {"name": "east", "buses": [2]}]
    if scenario == "power-flow":
        link["p_mw"] = data.link
        _add_set_points(keys["generators"], features, data)
    for name, target, key, value in (
        ("availability", cheap, "availability", data.shares),
        ("capability", cheap, "capability", {"s_mva": data.rating}),
        ("ramps", cheap, "ramp_mw", data.ramp),
        ("zones", cheap, "prohibited_mw", [list(data.zone)]),
        ("DC lines", keys, "dc_lines", [link]),
        ("emission limits", keys["limits"], "emissions", [{"max": data.cap}]),
        ("hydro", keys, "hydro", [dam]),
        ("interfaces", keys["limits"], "interfaces", [interface]),
        ("reserves", keys, "reserves", [{"min_mw": data.reserve}]),
        ("series", keys["controls"], "series", [series]),
        ("shortage", keys, "shortage", {"load_price": LOAD_PRICE}),
        ("steps", keys["controls"], "taps", [{"id": "a", "shift_deg": shifts, "step_deg": data.step}]),
        ("storage", keys, "storage", [store]),
        ("uncertain output", units["middle"], "uncertain_output", wind),
    ):
        if name in features:
            target[key] = value
    (path := folder / "pair.yaml").write_text(yaml.safe_dump({key: value for key, value in keys.items() if value}))
    return path


def _dc_network(data):
    lines = [{"id": name, "between": [1, 2], "x_pu": REACTANCE} for name in "ab"]
    loads = {1: data.own_loads, 2: data.loads}
    return {
        "buses": [{"bus": 1}, {"bus": 2}],
        "branches": [line | {"max_mw": most} for line, most in zip(lines, data.ratings, strict=True)],
        "demand": {"period_h": HOURS, "profile": [{"bus": bus, "load_mw": mw} for bus in loads for mw in loads[bus]]},
        "formulation": "dc",
        "limits": {},
    }


def _ac_network(scenario, data):
    """The slack is the dear unit in a power flow, and the cheap one after an outage."""
    loads = {1: data.own_loads, 2: data.loads}
    rows = [{"bus": bus, "load_mw": mw, "load_mvar": MVAR_PER_MW * mw} for bus in loads for mw in loads[bus]]
    buses = rows if scenario in ONE_PERIOD else [{"bus": 1}, {"bus": 2}]
    buses[1 if scenario == "power-flow" else 0]["reference"] = True
    branches = [{"id": name} | _circuit(name, data) for name in "abc"]
    if scenario == "weighted":
        buses.append({"bus": 3})
        branches.append({"id": "spur", "between": [2, 3], "r_pu": SPUR.real, "x_pu": SPUR.imag})
        rows += [{"bus": 3, "load_mw": SPUR_LOAD.real, "load_mvar": SPUR_LOAD.imag} for _ in data.loads]
    return {
        "buses": buses,
        "branches": branches,
        "demand": {"period_h": HOURS} | ({} if scenario in ONE_PERIOD else {"profile": rows}),
        "areas": [{"name": "west", "buses": [1]}, {"name": "east", "buses": [2]}] * (scenario == "tie-line-planning"),
        "limits": {"voltage_pu": list(VOLTAGES)},
    }


def _circuit(name, data):
    impedance = IMPEDANCES[name]
    return {"between": [1, 2], "r_pu": impedance.real, "x_pu": impedance.imag, "max_mw": data.ratings[name]}


def _add_set_points(units, features, data):
    cheap, middle, dear = units
    cheap["set_point"] = {"p_mw": data.set_mw["cheap"], "vm_pu": data.set_pu[0]}
    middle["set_point"] = {"p_mw": data.set_mw["middle"], "q_mvar": 0}
    dear["set_point"] = {"vm_pu": data.set_pu[1]}
    units[:] = cheap, dear, middle  # the first unit at the reference bus is the slack
    for name in (name for name, feature in KEEPERS.items() if feature in features):
        unit = {"id": name, "bus": 2, "p_mw": [-25, 25], "q_mvar": 0, "cost": {"linear": 0}}
        units.append(unit | {"set_point": {"p_mw": data.set_mw[name], "q_mvar": 0}})


def _scenario(name, data):
    if name == "tie-line-planning":
        tie = _circuit("tie", data) | {"investment": data.investment, "circuits": MOST_TIES}
        keys = {"hours": PLAN_HOURS, "no_worse": False, "loadings": [{"name": "initial"}]}
        return {"kind": name, "candidates": [tie]} | keys
    if name in ("screen", "redispatch", "secure in AC"):
        return {"kind": "contingency", "mode": name.removesuffix(" in AC"), "outages": {"branches": [{"id": "c"}]}}
    secure = {"kind": "contingency", "mode": "secure", "outages": {"branches": [{"id": "a"}]}}
    candidate = {"between": [1, 2], "x_pu": REACTANCE, "max_mw": 60, "investment": data.investment}
    return {
        "compromise": {"kind": "compromise", "points": 3},
        "weighted": {"kind": "weighted", "weights": WEIGHTS},
        "economic in AC": "economic",
        "outcomes": "economic",
        **{each: {"kind": "expansion", "hours": PLAN_HOURS} for each in WITH_SIZES},
        "hosting": {"kind": "hosting", "buses": [1]},
        "transfer": {"kind": "transfer", "from": "west", "to": "east"},
        "secure": secure,
        "corrective": secure | {"correction_mw": data.allowance},
        "expansion": {"kind": "expansion", "hours": PLAN_HOURS, "candidates": [candidate]},
    }.get(name, name)
