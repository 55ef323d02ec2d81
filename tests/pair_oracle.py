"""The studies of `pairs.py` in DC, as a model for SCIP that shares no code with ours."""

from math import inf, radians

from pairs import (
    DAM_CURVE,
    DERATED,
    EMITS,
    EXISTING,
    HOURS,
    LOAD_PRICE,
    RANGES,
    REACTANCE,
    WITH_SIZES,
    expected_cost,
    fuel_cost,
    sized_unit,
)
from pyscipopt import Model, exp, quicksum, sin


class Oracle:
    """In MW, as the manual describes each feature."""

    def __init__(self, features, scenario, data, is_built=False, first=None):
        """An outcome shares the model, the commitment and the size of the `first`."""
        self.model, self.has, self.data = first.model if first else Model(), set(features).__contains__, data
        self.first, self.capacity = first, self.model.addVar(lb=None)
        self.sized, most = sized_unit(features), RANGES[sized_unit(features)][1] - EXISTING
        self.built = first.built if first else self.model.addVar(ub=most) if scenario in WITH_SIZES else None
        self.minus_capacity = -self.capacity
        self.model.hideOutput()
        self.times, self.is_on = range(len(data.loads)), {}
        self.add, self.new = self.model.addCons, self.model.addVar
        self.cost, self.p, self.spare, self.on = 0, {}, {}, {}
        for name in RANGES:
            self.add_unit(name)
        emitted = [quicksum(EMITS[name] * self.p[name][t] for name in RANGES) for t in self.times]
        self.emission, from_store = HOURS * quicksum(emitted), self.add_store()
        self.from_dam = self.add_dam()
        for t in self.times:
            self.add_network(t, from_store[t], scenario, is_built)
            if self.has("emission limits"):
                self.add(emitted[t] <= data.cap)
            if self.has("reserves"):
                self.add(self.spare["cheap"][t] + self.spare["middle"][t] >= data.reserve)

    def add_unit(self, name):
        data, (low, high), is_cheap = self.data, self.data.ranges[name], name == "cheap"
        is_committed = self.has("commitment") and name != "dear"
        shares = data.shares if is_cheap and self.has("availability") else [1] * len(self.times)
        most = [min(share * high, data.rating if is_cheap and self.has("capability") else inf) for share in shares]
        on = [self.new(vtype="B", lb=int(share > 0 and not is_committed), ub=int(share > 0)) for share in shares]
        self.p[name], self.spare[name] = p, spare = [[self.new() for _ in self.times] for _ in range(2)]
        self.is_on[name] = on
        for t in self.times:
            if self.first:
                self.add(on[t] == self.first.is_on[name][t])
            if name == self.sized and self.built is not None:
                self.add(p[t] + spare[t] <= shares[t] * (EXISTING + self.built))
        self.on[name] = [(low * is_on, top * is_on) for is_on, top in zip(on, most, strict=True)]
        for t in self.times:
            self.add(p[t] + spare[t] <= most[t] * on[t])
            self.add_curve(name, t, on[t])
            if is_committed:
                start = self.new()
                self.add(start >= on[t] - (on[t - 1] if t else int(is_cheap)))
                self.cost += data.start_cost * start
                if not is_cheap and t + 1 < len(self.times):
                    self.add(on[t + 1] >= on[t] - (on[t - 1] if t else 0))
            if is_cheap and self.has("ramps") and t:
                room = data.ramp * HOURS + high * (2 - on[t] - on[t - 1])
                self.add(p[t] + (spare[t] if is_committed else 0) - p[t - 1] <= room)
                self.add(p[t - 1] - p[t] <= room)
        if is_cheap and self.has("ramps") and data.initial_mw is not None:
            self.add(abs(p[0] - data.initial_mw) <= data.ramp * HOURS)

    def add_curve(self, name, t, on):
        data, (low, high), p = self.data, self.data.ranges[name], self.p[name][t]
        constant, linear, quadratic = data.costs[name]
        linear = data.prices[t] if name == "middle" and self.has("prices") else linear
        linear += fuel_cost(name, t) if self.has("fuel types") else 0
        self.add(p >= low * on)
        self.add((rate := self.new(lb=None)) >= constant * on + linear * p + quadratic * p * p)
        if name == "cheap" and self.has("zones"):
            is_above = self.new(vtype="B")
            self.add(p <= data.zone[0] + high * is_above)
            self.add(p >= data.zone[1] * is_above)
        if name == "cheap" and self.has("fuels"):
            is_second, extra = self.new(vtype="B"), self.new()
            self.add(p <= data.fuel_edge + high * is_second)
            self.add(extra >= 6 * p - 6 * high * (1 - is_second))
            rate += extra
        if name == "cheap" and self.has("valve points"):
            ripple, (amplitude, frequency), angle = self.new(), data.valve, self.new(ub=high)
            self.add(angle == p - low * on)
            for sign in (1, -1):
                self.add(ripple >= sign * amplitude * sin(frequency * angle))
            rate += ripple
        if name == "middle" and self.has("uncertain output"):
            self.add((expected := self.new(lb=None)) >= expected_cost(data, p, on, exp))
            rate += expected
        self.cost += HOURS * rate

    def one_way(self, most):
        forward, backward, way = self.new(), self.new(), self.new(vtype="B")
        self.add(forward <= most[0] * way)
        self.add(backward <= most[1] * (1 - way))
        return forward, backward

    def add_store(self):
        outputs, energy = [], self.data.initial_mwh
        for _ in self.times if self.has("storage") else ():
            charge, discharge = self.one_way((25 * self.data.is_two_way, 25))
            after = self.new(ub=self.data.energy)
            self.add(after == energy + HOURS * (0.9 * charge - discharge))
            outputs, energy = [*outputs, discharge - charge], after
        return outputs or [0] * len(self.times)

    def add_dam(self):
        if not self.has("hydro"):
            return [0] * len(self.times)
        discharges, outputs = [self.new(ub=12) for _ in self.times], [self.new() for _ in self.times]
        self.add(HOURS * quicksum(discharges) <= self.data.water)
        for q, p in zip(discharges, outputs, strict=True):
            self.add(p == DAM_CURVE["q"] * q + DAM_CURVE["qq"] * q * q)
        return outputs

    def add_link(self):
        """What it takes from the first bus, and what it gives to the second."""
        if not self.has("DC lines"):
            return 0, 0
        forward, backward = self.one_way((self.data.link, self.data.is_two_way * self.data.link / 0.97))
        return forward - 0.97 * backward, 0.97 * forward - backward

    def served(self, t):
        """The share of each bus's load."""
        if not self.has("shortage"):
            return 1, 1
        shares = self.new(ub=1), self.new(ub=1)
        self.cost += (
            HOURS * LOAD_PRICE * (self.data.own_loads[t] * (1 - shares[0]) + self.data.loads[t] * (1 - shares[1]))
        )
        return shares

    def derated(self, t):
        return DERATED[t] if self.has("branch schedules") else 1

    def add_network(self, t, from_store, scenario, is_built):
        data, (taken, given), near = self.data, self.add_link(), self.p["middle"][t] + self.p["dear"][t]
        b = self.new(lb=-self.data.ratings[1], ub=self.data.ratings[1])
        steps = self.new(vtype="I", ub=2 if self.has("steps") else 0)
        plain = b  # what a line with no shifter and no capacitor carries
        if self.has("series"):
            self.add((plain := self.new(lb=None)) == b * (1 - self.new(ub=data.compensation[1])))
        most, served = self.derated(t) * data.ratings[0], self.served(t)
        self.add((a := self.new(lb=-most, ub=most)) == plain - steps * 100 * radians(data.step) / REACTANCE)
        across = a + b + is_built * plain
        if is_built:
            self.add(plain <= 60)
        if scenario == "transfer":
            self.add(across + taken >= self.capacity)
        hosted = self.capacity if scenario == "hosting" else 0
        self.add(hosted + self.p["cheap"][t] - taken - served[0] * data.own_loads[t] == across)
        self.add(near + from_store + self.from_dam[t] + given + across == served[1] * data.loads[t])
        if self.has("interfaces"):
            self.add(a + b + 0.5 * self.p["middle"][t] <= data.interface)
        if scenario == "secure":
            self.add(across <= self.data.ratings[1])
        if scenario == "corrective":
            self.add_correction(t, from_store)

    def add_correction(self, t, from_store):
        """Without line a. The units, the store, the dam and the DC line may move."""
        after, (taken, given), allowance = {}, self.add_link(), self.data.allowance
        limits = {name: self.on[name][t] for name in RANGES} | {"store": (-25, 25) if self.has("storage") else (0, 0)}
        limits["dam"], held = (0, 25 * self.has("hydro")), {"store": from_store, "dam": self.from_dam[t]}
        for name, (low, high) in limits.items():
            after[name], before = self.new(lb=None), self.p[name][t] if name in RANGES else held[name]
            for row in (after[name] >= low, after[name] <= high, abs(after[name] - before) <= allowance):
                self.add(row)
        self.add(after["cheap"] - taken - self.data.own_loads[t] <= self.data.ratings[1])
        self.add(quicksum(after.values()) - taken + given == self.data.loads[t] + self.data.own_loads[t])

    def least(self, quantity, most_emission=None):
        if most_emission is not None:
            self.add(self.emission <= most_emission)
        self.model.setObjective(getattr(self, quantity))
        self.model.setParams({"limits/gap": 1e-7, "limits/time": 20})
        self.model.optimize()
        return self.model.getObjVal() if self.model.getNSols() else inf
