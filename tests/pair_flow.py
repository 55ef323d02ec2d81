"""The power flow of the AC studies of `pairs.py`, the limits that it breaks and its cost, with none of our code."""

from cmath import rect
from math import degrees, exp, hypot, radians, sin, sqrt
from types import SimpleNamespace

from pairs import DERATED, EMITS, HOURS, IMPEDANCES, MVAR, MVAR_PER_MW, expected_cost, fuel_cost
from scipy.optimize import brentq


def flow(data, t, lines, *, slack, p, vm, link=0, shift_deg=0, compensation=0):
    """Both buses hold their voltages `vm`. All units but the slack hold their outputs `p`, and the DC line its flow."""

    def entering(angle):
        """By line, the power that enters at each end, if the first bus leads by this angle."""
        powers = {}
        for name in lines:
            first = rect(vm[0], angle - (radians(shift_deg) if name == "a" else 0))
            current = (first - vm[1]) / (IMPEDANCES[name] - 1j * IMPEDANCES[name].imag * compensation * (name == "a"))
            powers[name] = 100 * first * current.conjugate(), -100 * vm[1] * current.conjugate()
        return powers

    def lacking(angle, end):
        load = (data.own_loads, data.loads)[end][t] * complex(1, MVAR_PER_MW)
        held = sum(mw for name, mw in p.items() if name != slack and (name != "cheap") == end)
        dc = (link, -0.97 * link) if link > 0 else (link, -link / 0.97)
        return load + dc[end] - held + sum(ends[end] for ends in entering(angle).values())

    slack_end = int(slack != "cheap")
    angle = brentq(lambda angle: lacking(angle, 1 - slack_end).real, -1, 1, xtol=1e-14)
    return SimpleNamespace(
        p=p | {slack: lacking(angle, slack_end).real},
        q={"cheap": lacking(angle, 0).imag, "dear": lacking(angle, 1).imag},
        vm=vm,
        angle_deg=degrees(angle),
        shift_deg=shift_deg,
        lines=entering(angle),
    )


def _outside(value, low, high):
    return max(low - value, value - high)


def _network_excess(data, state, derated):
    for name, limits in data.ranges.items():
        is_off = state.p[name] == 0 and name == "middle"
        yield "active limit", 0 if is_off else _outside(state.p[name], *limits)
    for name, mvar in state.q.items():
        yield "reactive limit", _outside(mvar, *MVAR[name])
    for name, ends in state.lines.items():
        yield "MW limit", max(abs(end.real) for end in ends) - data.ratings[name] * (derated if name == "a" else 1)


def _feature_excess(data, states, t):
    """What the results call each limit, and how far it is missed. Ramps count in MW/h, and zones and steps in pu."""
    state, high = states[t], data.ranges["cheap"][1]
    p, q, centre = state.p["cheap"], state.q["cheap"], -100 * state.vm[0] ** 2
    field = hypot(0.9 * data.rating, sqrt(1 - 0.9**2) * data.rating - centre)
    before = states[t - 1].p["cheap"] if t else data.initial_mw
    interface = state.lines["a"][0].real + state.lines["b"][0].real + 0.5 * p
    spare = sum(max(data.ranges[name][1] - state.p[name], 0) for name in ("cheap", "middle"))
    return {
        "availability": ("availability", p - data.shares[t] * high),
        "capability": ("capability curve", max(hypot(p, q) - data.rating, hypot(p, q - centre) - field)),
        "emission limits": ("emission limit", sum(EMITS[name] * state.p[name] for name in EMITS) - data.cap),
        "interfaces": ("limit", interface - data.interface),
        "ramps": ("ramp limit", abs(p - before) / HOURS - data.ramp),
        "reserves": ("reserve", data.reserve - spare),
        "steps": ("steps", min(abs(radians(state.shift_deg - shift)) for shift in data.shifts)),
        "zones": ("operating zones", -_outside(p, *data.zone) / 100),
    }


def broken(data, states, feature=None):
    """The period, the name and the amount of each broken limit of the network, and of this feature."""
    found = []
    for t, state in enumerate(states):
        own = [excess for name, excess in _feature_excess(data, states, t).items() if name == feature]
        residuals = (*_network_excess(data, state, DERATED[t] if feature == "branch schedules" else 1), *own)
        found += [(t + 1, limit, amount) for limit, amount in residuals if amount > 1e-4]
    return sorted(found)


def cost(feature, data, outputs):
    """Of these outputs, by period and unit. A committed unit is on wherever it gives anything."""
    total, was_on = 0, {"cheap": True, "middle": False, "dear": True}
    for t, p in enumerate(outputs):
        for name, (constant, linear, quadratic) in data.costs.items():
            is_on = feature != "commitment" or name == "dear" or p[name] > 0
            linear = data.prices[t] if (name, feature) == ("middle", "prices") else linear
            linear += fuel_cost(name, t) if feature == "fuel types" else 0
            total += HOURS * (constant * is_on + linear * p[name] + quadratic * p[name] ** 2)
            total += data.start_cost * (feature == "commitment" and is_on and not was_on[name])
            was_on[name] = is_on
        if feature == "fuels" and p["cheap"] > data.fuel_edge + 1e-4:
            total += HOURS * 6 * p["cheap"]
        if feature == "uncertain output":
            total += HOURS * expected_cost(data, p["middle"], 1, exp)
        if feature == "valve points":
            total += HOURS * abs(data.valve[0] * sin(data.valve[1] * (p["cheap"] - data.ranges["cheap"][0])))
    return total
