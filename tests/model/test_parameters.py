"""A method that has solved one problem gives, for the next, just what a fresh method gives."""

from dataclasses import replace

import numpy as np
import pytest

from opfstudy.features.reserves.data import Reserve, Reserves
from opfstudy.features.zones_and_fuels.data import Operation, ZonesAndFuels
from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Branch, Bus, Generator
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment
from opfstudy.methods.base import Settings
from opfstudy.methods.plan import method_for
from opfstudy.model.parameters import same_shape
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.model.terms.growth.data import Growth
from opfstudy.model.terms.imbalance.data import Imbalance
from opfstudy.model.terms.opened_branches.data import OpenedBranches
from opfstudy.model.terms.proximal.data import ProximalTerm, ProximalTerms
from opfstudy.model.terms.shedding.data import Shedding
from opfstudy.model.terms.switches.data import Switches

BAND, Q = Range(0.9, 1.1), Range(-1, 1)
CHEAP = Generator(1, 1, Range(0, 2), Q, Smooth((0, 1000, 100)), emissions={"nox": Smooth((0, 9))})
DEAR = Generator(2, 2, Range(0, 0.6), Q, Smooth((0, 3000, 100)), emissions={"nox": Smooth((0, 1))})
NETWORK = Network(100.0, (Bus(1, BAND), Bus(2, BAND, 1 + 0.2j)), (CHEAP, DEAR), (Branch(1, 1, 2, 0.01 + 0.1j),))
PLAIN = Problem(NETWORK, {"cost": 1.0})


def changed(problem=PLAIN, **keys):
    return replace(problem, network=replace(problem.network, **keys))


def loaded(problem, load):
    return changed(problem, buses=(Bus(1, BAND), Bus(2, BAND, load)))


def with_two_fuels(most):
    fuels = Segment(Range(0, 0.5), CHEAP.cost), Segment(Range(0.5, 2), Smooth((0, 5000)))
    problem = changed(generators=(replace(CHEAP, p=Range(0, most), cost=None), DEAR))
    return problem.with_feature(ZonesAndFuels({1: Operation(fuels=fuels)}))


RESERVED = PLAIN.with_feature(Reserves((Reserve("all", None, (1.5,)),)))
GROWING = Problem(NETWORK, {"load": -1.0}).with_feature(Growth(0.9))
SHEDDING = Problem(NETWORK, {"shed": 1.0}).with_feature(Shedding())
PAIRS = {
    "objective": (PLAIN, replace(PLAIN, objective={"emission": 1.0})),
    "budget": (PLAIN, PLAIN.with_feature(Budgets({"nox": Budget(6, 6)}))),
    "periods": (PLAIN, changed(profile=(1 + 1j, 0.5 + 0.5j))),
    "grown load": (GROWING, loaded(GROWING, 0.5 - 0.4j)),
    "power factor": (GROWING, GROWING.with_feature(Growth(0.99))),
    "shed load": (SHEDDING, loaded(SHEDDING, 4 + 1.5j)),
    "holders of a reserve": (changed(RESERVED, generators=(CHEAP, replace(DEAR, p=Range(0, 0)))), RESERVED),
    "segments": (with_two_fuels(0.45), with_two_fuels(2)),
    "shortage": (PLAIN.with_feature(Imbalance(1.0)), PLAIN),
    "pulls": (PLAIN, PLAIN.with_feature(ProximalTerms({"p": ProximalTerm((1,), 1e5, np.array([[0.5]]))}))),
    "impedance": (PLAIN, changed(branches=(Branch(1, 1, 2, 0.05 + 0.1j),))),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_second_problem_does_not_feel_the_first(name):
    first, second = PAIRS[name]
    used = method_for(Settings())
    used.solve(first)
    after, fresh = used.solve(second), method_for(Settings()).solve(second)
    assert after.status == fresh.status == "optimal"
    assert (after.point.p.tolist(), after.point.q.tolist()) == (fresh.point.p.tolist(), fresh.point.q.tolist())


def test_switches_are_part_of_the_shape_and_loads_are_not():
    assert same_shape(PLAIN, loaded(PLAIN, 0.5))
    assert not same_shape(PLAIN, PLAIN.with_feature(OpenedBranches()))
    assert not same_shape(PLAIN, PLAIN.with_feature(Switches({0: 1.0})))
