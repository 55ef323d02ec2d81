"""The studies of `pairs.py` in AC, as a model that SCIP solves to its global optimum."""

from math import cos, radians, sin, sqrt

from pair_oracle import Oracle
from pairs import (
    HOURS,
    IMPEDANCES,
    LOAD_PRICE,
    MVAR,
    MVAR_PER_MW,
    SPUR,
    SPUR_LOAD,
    VOLTAGES,
    WEIGHTS,
    WITH_DATED_OUTAGE,
)
from pyscipopt import quicksum

INTACT, WITHOUT_C = ("a", "b", "c"), ("a", "b")


class AcOracle(Oracle):
    """Powers are in MW and Mvar, and products of voltages are times the base of 100 MVA.

    `reactive` is the units' reactive output beyond that of the loads.
    `mvar` is the second bus's reactive load in a study of one period, if that has grown.
    """

    def __init__(self, features, scenario, data, lines=INTACT, mvar=None):
        self.lines, self.mvar, self.losses, self.reactive = lines, mvar, 0, 0
        self.of_voltages = 0
        super().__init__(features, scenario, data)
        self.weighted = self.cost + self.of_voltages

    def add_network(self, t, from_store, scenario, is_built):
        data, (taken, given), cheap = self.data, self.add_link(), self.p["cheap"][t]
        load, mvar = data.loads[t], MVAR_PER_MW * data.loads[t] if self.mvar is None else self.mvar
        if scenario == "loadability":
            load, mvar = self.add_growth(load, mvar)
        served = self.served(t)
        own_load, load, mvar = served[0] * data.own_loads[t], served[1] * load, served[1] * mvar
        squares = [self.new(lb=100 * VOLTAGES[0] ** 2, ub=100 * VOLTAGES[1] ** 2) for _ in range(2)]
        shifts, reactance = self.add_shifter(), self.add_capacitor()
        if scenario == "weighted":
            spur_mw, spur_mvar = self.add_spur(squares[1])
            load, mvar = load + spur_mw, mvar + spur_mvar

        def add_state(lines, cheap):
            q = {name: self.new(lb=MVAR[name][0], ub=MVAR[name][1]) for name in ("cheap", "dear")}
            self.add(q["cheap"] >= MVAR["cheap"][0] * self.is_on["cheap"][t])
            self.add(q["cheap"] <= MVAR["cheap"][1] * self.is_on["cheap"][t])
            flows = self.add_lines(t, lines, squares, shifts, reactance)
            p_from, q_from, p_to, q_to = map(quicksum, zip(*flows, strict=True))
            self.add(cheap - taken - own_load == p_from)
            self.add(q["cheap"] - MVAR_PER_MW * own_load == q_from)
            self.add(self.p["middle"][t] + self.p["dear"][t] + from_store + self.from_dam[t] + given - load == p_to)
            self.add(q["dear"] - mvar == q_to)
            if self.has("capability"):
                self.add_capability(cheap, q["cheap"], squares[0])
            return flows, p_from + p_to + taken - given, q_from + q_to

        is_c_out = self.has("branch schedules") and t == 1 and scenario in WITH_DATED_OUTAGE
        (a, b, *_), losses, reactive = add_state(WITHOUT_C if is_c_out else self.lines, cheap)
        self.losses, self.reactive = self.losses + losses, self.reactive + reactive
        if self.has("interfaces"):
            self.add(a[0] + b[0] + 0.5 * cheap <= data.interface)
        if scenario == "secure in AC":  # the voltages stay, and only the slack moves
            self.add((slack := self.new()) >= self.on["cheap"][t][0])
            self.add(slack <= self.on["cheap"][t][1])
            add_state(WITHOUT_C, slack)

    def add_growth(self, load, mvar):
        """Down to a power factor of 0.8."""
        p, q, apparent = self.new(lb=load, ub=400), self.new(lb=mvar, ub=300), self.new(ub=500)
        self.add(q <= 0.75 * p)
        self.add(apparent * apparent <= p * p + q * q)
        self.minus_load, self.grown = -apparent, (p, q)
        return p, q

    def add_shifter(self):
        """The cosine and the sine of line a's phase shift."""
        if not self.has("steps"):
            return 1, 0
        chosen = {radians(shift): self.new(vtype="B") for shift in self.data.shifts}
        self.add(quicksum(chosen.values()) == 1)
        return [quicksum(part(shift) * is_it for shift, is_it in chosen.items()) for part in (cos, sin)]

    def add_capacitor(self):
        """Line a's reactance, if that can change."""
        x, (low, high) = IMPEDANCES["a"].imag, self.data.compensation
        return self.new(lb=x * (1 - high), ub=x * (1 - low)) if self.has("series") else None

    def add_compensated(self, flows, squares, c, s, x):
        """At each end, V² less the product of the voltages is the conjugate of the impedance times the power."""
        r, (p_from, q_from, p_to, q_to), current = IMPEDANCES["a"].real, flows, self.new(ub=250)
        self.add(squares[0] - c == r * p_from + x * q_from)
        self.add(s == x * p_from - r * q_from)
        self.add(p_from * p_from + q_from * q_from == current * squares[0])
        self.add(p_from + p_to == r * current)
        self.add(q_from + q_to == x * current)

    def add_spur(self, square):
        """What it draws. With no load its end has the second bus's voltage, so its L-index is |z S| / V²."""
        load, voltage, deviation, current = SPUR_LOAD / 100, self.new(lb=0.95, ub=1.05), self.new(), self.new(ub=1)
        share, l_index = self.new(lb=int(not self.has("shortage")), ub=1), self.new(ub=1)
        self.cost += HOURS * LOAD_PRICE * SPUR_LOAD.real * (1 - share)
        self.add(current * voltage * voltage == abs(load) ** 2 * share * share)
        drop = 2 * (SPUR * load.conjugate()).real * share + abs(SPUR) ** 2 * current
        self.add(square == 100 * (voltage * voltage + drop))
        self.add(deviation >= voltage - 1)
        self.add(deviation >= 1 - voltage)
        self.add(l_index * voltage * voltage == abs(SPUR * load) * share)
        self.of_voltages += HOURS * (WEIGHTS["voltage_deviation"] * deviation + WEIGHTS["l_index"] * l_index)
        return SPUR_LOAD.real * share + 100 * SPUR.real * current, SPUR_LOAD.imag * share + 100 * SPUR.imag * current

    def add_lines(self, t, lines, squares, shifts, reactance):
        """The P and Q that enter each line at each end. All follow from line b, by the branch flow equations."""
        (first, second), r, x = squares, IMPEDANCES["b"].real, IMPEDANCES["b"].imag
        p, q, current = self.new(lb=-100, ub=100), self.new(lb=-100, ub=100), self.new(ub=250)
        self.add(p * p + q * q == current * first)
        self.add(second == first - 2 * (r * p + x * q) + (r * r + x * x) * current)
        real, imaginary, flows = first - r * p - x * q, x * p - r * q, []  # of V1 times the conjugate of V2
        for name in lines:
            (cosine, sine), admittance = shifts if name == "a" else (1, 0), 1 / IMPEDANCES[name]
            c, s = real * cosine + imaginary * sine, imaginary * cosine - real * sine
            g, b = admittance.real, admittance.imag
            most = self.data.ratings[name] * (self.derated(t) if name == "a" else 1)
            ends = g * (first - c) - b * s, -b * (first - c) - g * s, g * (second - c) + b * s, g * s - b * (second - c)
            flows.append([self.new(lb=-limit, ub=limit) for limit in (most, 200, most, 200)])
            if name == "a" and reactance is not None:
                self.add_compensated(flows[-1], squares, c, s, reactance)
                continue
            for flow, value in zip(flows[-1], ends, strict=True):
                self.add(flow == value)
        return flows

    def add_capability(self, p, q, square):
        """The armature and the field. With this least reactive output, no under-excitation limit applies."""
        rating = self.data.rating
        self.add(p * p + q * q <= rating**2)
        self.add(p * p + q * q + 2 * square * (q - rating * sqrt(1 - 0.9**2)) <= rating**2)

    def hold_as_in(self, solved):
        """Keeps the units on and off as they are in that model's optimum."""
        for name, states in solved.is_on.items():
            for is_on, state in zip(self.is_on[name], states, strict=True):
                self.add(is_on == round(solved.model.getVal(state)))

    def least(self, quantity):
        self.model.setParam("numerics/feastol", 1e-8)
        best = super().least(quantity)
        assert self.model.getStatus() in ("optimal", "gaplimit", "infeasible"), "SCIP has no proof"
        return best
