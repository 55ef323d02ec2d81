"""A method that has solved one problem gives, for the next, just what a fresh method gives."""

from dataclasses import replace

import numpy as np
import pytest

from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Branch, Bus, Generator, Reserve
from opfstudy.grid.network import Network
from opfstudy.grid.pieces import Fuel
from opfstudy.grid.problem import Budget, Choice, Problem, Pull
from opfstudy.grid.ranges import Range
from opfstudy.methods.base import Settings
from opfstudy.methods.choice import method_for
from opfstudy.model.tuning import same_shape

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
    fuels = Fuel(Range(0, 0.5), CHEAP.cost), Fuel(Range(0.5, 2), Smooth((0, 5000)))
    return changed(generators=(replace(CHEAP, p=Range(0, most), cost=None, fuels=fuels), DEAR))


RESERVED = changed(reserves=(Reserve("all", None, (1.5,)),), generators=(CHEAP, replace(DEAR, p=Range(0, 0.6))))
GROWING = Problem(NETWORK, {"load": -1.0}, growth=0.9)
SHEDDING = Problem(NETWORK, {"shed": 1.0}, shedding=True)
PAIRS = {
    "objective": (PLAIN, replace(PLAIN, objective={"emission": 1.0})),
    "budget": (PLAIN, replace(PLAIN, budgets={"nox": Budget(6, 6)})),
    "periods": (PLAIN, changed(profile=(1 + 1j, 0.5 + 0.5j))),
    "grown load": (GROWING, loaded(GROWING, 0.5 - 0.4j)),
    "power factor": (GROWING, replace(GROWING, growth=0.99)),
    "shed load": (SHEDDING, loaded(SHEDDING, 4 + 1.5j)),
    "holders of a reserve": (changed(RESERVED, generators=(CHEAP, replace(DEAR, p=Range(0, 0)))), RESERVED),
    "pieces": (with_two_fuels(0.45), with_two_fuels(2)),
    "shortage": (replace(PLAIN, shortage_price=1.0), PLAIN),
    "pulls": (PLAIN, replace(PLAIN, pulls={"p": Pull((1,), 1e5, np.array([[0.5]]))})),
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
    assert not same_shape(PLAIN, replace(PLAIN, opened=frozenset()))
    assert not same_shape(PLAIN, replace(PLAIN, choice=Choice({0: 1.0})))
