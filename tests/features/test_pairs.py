"""Every two features, and each feature in each scenario, against SCIP on a model that shares no code with ours."""

from itertools import combinations, product
from math import inf, radians

import pytest
from pairs import EMITS, FEATURES, HOURS, PERIODS, PLAN_HOURS, RANGES, REACTANCE, SCENARIOS, drawn, written
from pyscipopt import Model, quicksum, sin
from pytest import approx

from opfstudy import InputError, run_study
from opfstudy.features.catalogue import FOLDERS

TIMES = range(PERIODS)


class Oracle:
    """In MW, as the manual describes each feature."""

    def __init__(self, features, scenario, data, is_built=False):
        self.model, self.has, self.data = Model(), set(features).__contains__, data
        self.model.hideOutput()
        self.add, self.new = self.model.addCons, self.model.addVar
        self.cost, self.p, self.spare, self.on = 0, {}, {}, {}
        for name in RANGES:
            self.add_unit(name)
        emitted = [quicksum(EMITS[name] * self.p[name][t] for name in RANGES) for t in TIMES]
        self.emission, from_store = HOURS * quicksum(emitted), self.add_store()
        for t in TIMES:
            self.add_network(t, from_store[t], scenario, is_built)
            if self.has("emission limits"):
                self.add(emitted[t] <= data.cap)
            if self.has("reserves"):
                self.add(self.spare["cheap"][t] + self.spare["middle"][t] >= data.reserve)

    def add_unit(self, name):
        data, (low, high), is_cheap = self.data, RANGES[name], name == "cheap"
        is_committed = self.has("commitment") and name != "dear"
        shares = data.shares if is_cheap and self.has("availability") else [1] * PERIODS
        most = [min(share * high, data.rating if is_cheap and self.has("capability") else inf) for share in shares]
        on = [self.new(vtype="B", lb=int(share > 0 and not is_committed), ub=int(share > 0)) for share in shares]
        self.p[name], self.spare[name] = p, spare = [[self.new() for _ in TIMES] for _ in range(2)]
        self.on[name] = [(low * is_on, top * is_on) for is_on, top in zip(on, most, strict=True)]
        for t in TIMES:
            self.add(p[t] + spare[t] <= most[t] * on[t])
            self.add_curve(name, t, on[t])
            if is_committed:
                start = self.new()
                self.add(start >= on[t] - (on[t - 1] if t else int(is_cheap)))
                self.cost += data.start_cost * start
                if not is_cheap and t + 1 < PERIODS:
                    self.add(on[t + 1] >= on[t] - (on[t - 1] if t else 0))
            if is_cheap and self.has("ramps") and t:
                room = data.ramp * HOURS + high * (2 - on[t] - on[t - 1])
                self.add(p[t] + (spare[t] if is_committed else 0) - p[t - 1] <= room)
                self.add(p[t - 1] - p[t] <= room)

    def add_curve(self, name, t, on):
        data, (low, high), p = self.data, RANGES[name], self.p[name][t]
        constant, linear, quadratic = data.costs[name]
        linear = data.prices[t] if name == "middle" and self.has("prices") else linear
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
        self.cost += HOURS * rate

    def one_way(self, most):
        forward, backward, way = self.new(), self.new(), self.new(vtype="B")
        self.add(forward <= most[0] * way)
        self.add(backward <= most[1] * (1 - way))
        return forward, backward

    def add_store(self):
        outputs, energy = [], 0
        for _ in TIMES if self.has("storage") else ():
            charge, discharge = self.one_way((25, 25))
            self.add((after := self.new(ub=self.data.energy)) == energy + HOURS * (0.9 * charge - discharge))
            outputs, energy = [*outputs, discharge - charge], after
        return outputs or [0] * PERIODS

    def add_link(self):
        """What it takes from the first bus, and what it gives to the second."""
        if not self.has("DC lines"):
            return 0, 0
        forward, backward = self.one_way((self.data.link, self.data.link / 0.97))
        return forward - 0.97 * backward, 0.97 * forward - backward

    def add_network(self, t, from_store, scenario, is_built):
        data, (taken, given), near = self.data, self.add_link(), self.p["middle"][t] + self.p["dear"][t]
        b = self.new(lb=-self.data.ratings[1], ub=self.data.ratings[1])
        steps = self.new(vtype="I", ub=2 if self.has("steps") else 0)
        self.add(
            (a := self.new(lb=-self.data.ratings[0], ub=self.data.ratings[0]))
            == b - steps * 100 * radians(data.step) / REACTANCE
        )
        across = a + b + is_built * b
        if is_built:
            self.add(b <= 60)
        self.add(self.p["cheap"][t] - taken - data.own_loads[t] == across)
        self.add(near + from_store + given + across == data.loads[t])
        if self.has("interfaces"):
            self.add(a + b + 0.5 * self.p["middle"][t] <= data.interface)
        if scenario == "secure":
            self.add(across <= self.data.ratings[1])
        if scenario == "corrective":
            self.add_correction(t, from_store)

    def add_correction(self, t, from_store):
        """Without line a. The units, the store and the DC line may move."""
        after, (taken, given), allowance = {}, self.add_link(), self.data.allowance
        limits = {name: self.on[name][t] for name in RANGES} | {"store": (-25, 25) if self.has("storage") else (0, 0)}
        for name, (low, high) in limits.items():
            after[name], before = self.new(lb=None), self.p[name][t] if name in RANGES else from_store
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


def optimum(features, scenario, data, most_emission=None):
    if scenario == "expansion":
        plans = [Oracle(features, scenario, data, is_built).least("cost") for is_built in (False, True)]
        return min(n * data.investment + cost * PLAN_HOURS / (PERIODS * HOURS) for n, cost in enumerate(plans))
    return Oracle(features, scenario, data).least("emission" if scenario == "emission" else "cost", most_emission)


def binding_data(features, scenario):
    """The first in which the optimum changes without any one feature. Some cannot bind on the emission."""
    binds_on = "economic" if scenario == "emission" else scenario
    for data in map(drawn, range(200)):
        if (best := optimum(features, binds_on, data)) == inf:
            continue
        fewer = [(set(features) - {name}, binds_on) for name in features]
        fewer += [(features, "economic")] if scenario in ("secure", "corrective") else []
        if all(abs(optimum(*each, data) - best) > 2e-3 * best for each in fewer):
            return data
    raise AssertionError("no data makes them all bind")


REFUSED = {(name, "corrective") for name in ("commitment", "fuels", "steps", "valve points", "zones")}
TOGETHER = ("commitment", "zones", "valve points", "storage")
CASES = [*product(combinations(FEATURES, 2), ["economic"]), *product(combinations(FEATURES, 1), SCENARIOS)]
CASES += product([("commitment", name) for name in TOGETHER[1:]], ("compromise", "secure", "expansion"))
CASES += product([("storage", "zones"), ("storage", "valve points")], ("compromise", "secure", "expansion"))
CASES += [(("availability", "capability", "commitment"), "economic")]
CASES += [(("capability", "commitment", "reserves"), "economic"), (("capability", "storage", "zones"), "compromise")]


def marked(features, scenario):
    is_quick = "valve points" not in features and len(features) == 2 and set(features) <= set(TOGETHER)
    return pytest.param(
        features, scenario, id=f"{'+'.join(features)}-{scenario}", marks=[] if is_quick else pytest.mark.slow
    )


def test_the_pairs_cover_the_catalogue():
    assert set(FEATURES.values()) == set(FOLDERS)


@pytest.mark.parametrize(("features", "scenario"), [marked(*each) for each in CASES])
def test_a_study_equals_scip_or_is_refused_by_name(tmp_path, features, scenario):
    if (*features, scenario) in REFUSED:
        with pytest.raises(InputError, match="cannot honour"):
            run_study(written(tmp_path, features, scenario, drawn(0)))
        return
    data = binding_data(features, scenario)
    runs = {run.label: run for run in run_study(written(tmp_path, features, scenario, data)).runs}
    run = runs.get("pareto 2") or runs.get("secure") or next(iter(runs.values()))
    found = {"emission": run.emission, "expansion": run.details["objective"]}.get(scenario, run.cost)
    most_emission = run.emission * (1 + 1e-7) if scenario == "compromise" else None
    is_ac = "capability" in features  # its flows are those of DC only to the third power of their angles
    assert run.status == "optimal" or (is_ac and "commitment" in features and run.status == "feasible"), run.message
    assert found == approx(optimum(features, scenario, data, most_emission), rel=2e-4 if is_ac else 1e-5)
    assert not run.details.get("bound_proven") or run.details["bound"] <= run.details["objective"] * (1 + 1e-9)
