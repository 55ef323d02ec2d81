"""What every feature promises. One that a study can state brings an `example.yaml`, in which it binds."""

from dataclasses import replace
from functools import cache
from inspect import getmembers, isfunction

import numpy as np
import pytest
from conftest import ROOT
from pyomo.core import Constraint, Objective, Param, Var
from pytest import approx

from opfstudy import load_study, run_study
from opfstudy.case.areas import AreaRow, Conventions, joined
from opfstudy.features.branch_schedules.data import BranchSchedules
from opfstudy.features.catalogue import FEATURES, FOLDERS, TERMS
from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.features.prices.data import UnitPrices
from opfstudy.features.uncertain_output.data import UncertainOutput
from opfstudy.grid.check import Inspection, check
from opfstudy.grid.curves import Smooth
from opfstudy.grid.elements import Area, Branch, Bus, Generator
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.outage_factors import LodfRow
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.totals import objective_value
from opfstudy.grid.transform import rebased, windowed
from opfstudy.methods.abilities import SOLVERS
from opfstudy.methods.base import Settings, SwarmSettings
from opfstudy.methods.plan import method_for
from opfstudy.model import build as statement
from opfstudy.model.parameters import same_shape, update_parameters
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.model.terms.capacity.data import FirmCapacity
from opfstudy.model.terms.directions.data import Directions
from opfstudy.model.terms.growth.data import Growth
from opfstudy.model.terms.imbalance.data import Imbalance
from opfstudy.model.terms.opened_branches.data import OpenedBranches
from opfstudy.model.terms.outage_limits.data import OutageLimits
from opfstudy.model.terms.proximal.data import ProximalTerm, ProximalTerms
from opfstudy.model.terms.shedding.data import Shedding
from opfstudy.model.terms.switches.data import Switches

HOME = ROOT / "opfstudy/features"
BAND, Q = Range(0.9, 1.1), Range(-1, 1)
PLAIN = Network(
    100.0,
    buses=(Bus(1, BAND), Bus(2, BAND, load=1 + 0.1j)),
    generators=(
        Generator(1, 1, Range(0, 2), Q, Smooth((0, 1000)), emissions={"nox": Smooth((0, 200))}),
        Generator(2, 2, Range(0, 0.5), Q, Smooth((0, 3000))),
    ),
    branches=(Branch(1, 1, 2, 0.1j, max_active=0.8), Branch(2, 1, 2, 0.3j, max_active=0.05)),
    profile=(0.6 + 0.6j, 0.65 + 0.65j),
)
SIZES = len(PLAIN.branches), len(PLAIN.generators)
BOTH_FLOWS = LodfRow(0, 0, flows=((0, 1.0), (1, 1.0)), outputs=(), limits=np.array([[-1.0, -1.0], [0.17, 0.18]]))
COST = {"cost": 1.0}
OF_PROBLEMS = {
    Budgets: (Budgets({"nox": Budget(most=70, size=70)}), COST),
    FirmCapacity: (FirmCapacity(units=(1,)), {"capacity": -1.0}),
    Directions: (Directions.relaxed_in(PLAIN), COST),
    Growth: (Growth(min_power_factor=0.9), {"load": -1.0}),
    OpenedBranches: (OpenedBranches(frozenset({1})), COST),
    OutageLimits: (
        OutageLimits((BOTH_FLOWS,), sizes=SIZES),
        {"cost": 1.0, "insecurity": 1e5},
    ),
    ProximalTerms: (ProximalTerms({"p": ProximalTerm((0,), weight=1e5, targets=np.array([[0.1], [0.15]]))}), COST),
    Shedding: (Shedding(), {"cost": 1.0, "shed": 20.0}),
    Imbalance: (Imbalance(price=1e4), COST),
    Switches: (Switches({1: 1.0}), COST),
}
"""An example of each feature that only a scenario or a method adds, with an objective that makes it act."""

IN_COST_CURVES = (UncertainOutput,)  # their keys change the units' own curves
every_feature = pytest.mark.parametrize("kind", FEATURES, ids=lambda kind: kind.folder())
OF_STUDIES = [kind for kind in FEATURES if kind not in OF_PROBLEMS]
every_feature_of_studies = pytest.mark.parametrize("kind", OF_STUDIES, ids=lambda kind: kind.folder())


@cache
def example(kind):
    if kind in OF_PROBLEMS:
        feature, objective = OF_PROBLEMS[kind]
        return Problem(PLAIN.with_feature(feature), objective)
    return Problem(load_study(HOME / kind.folder() / "example.yaml").network, COST)


def solved(problem, solver="ipopt"):
    swarm = SwarmSettings(particles=20, iterations=40, compare=False)
    return method_for(Settings(solver, swarm=swarm)).solve(problem)


def optimum(problem):
    solution = solved(problem)
    assert solution.status == "optimal", solution.message
    return objective_value(solution.problem, solution.point)


def on(network, problem):
    return replace(problem, network=network)


def test_the_list_has_every_folder():
    assert list(FOLDERS) == sorted(path.parent.name for path in HOME.glob("*/__init__.py"))
    assert list(TERMS) == sorted(path.parent.name for path in (HOME.parent / "model" / "terms").glob("*/__init__.py"))


@every_feature
def test_it_has_no_function_that_is_never_called(kind):
    stated = [name for name, _ in getmembers(kind.file("model"), isfunction) if name.startswith("add_")]
    stated = [name for name in stated if getattr(kind.file("model"), name).__module__ == kind.file("model").__name__]
    assert bool(stated) == (kind not in IN_COST_CURVES) and all(
        f"    {name}(feature, " in statement.__doc__ for name in stated
    )


@every_feature
def test_it_declares_every_need_that_it_has(kind):
    network = replace(example(kind).network, areas=(Area("all", frozenset({1, 2})),))
    assert kind.always_needs <= network.needs <= kind.always_needs | kind.may_need


@every_feature_of_studies
def test_its_example_gives_what_was_worked_out_by_hand(kind):
    result = run_study(HOME / kind.folder() / "example.yaml")
    assert result.ok and result.expectations and result.runs[0].status == "optimal"


@every_feature
def test_a_point_that_is_tampered_with_fails_the_check(kind):
    """The point is the optimum without the feature. What the feature decides is then set below its limit.

    Some features limit nothing by themselves. Then the point misses a balance, which they must not excuse.
    """
    problem = example(kind)
    without = Problem(problem.network.without(kind), COST)
    point = solved(without).point
    if kind in (Directions, ProximalTerms, Imbalance, UnitPrices, FuelTypes, *IN_COST_CURVES):
        point = replace(
            point, feature_variables={name: part.limits[0] for name, part in problem.network.variable_groups.items()}
        )
        assert check(problem, point).passes and not check(problem, replace(point, p=point.p - 0.01)).passes
        return
    too_low = {name: np.maximum(part.limits[0], -1) - 0.01 for name, part in problem.network.variable_groups.items()}
    point = replace(point, feature_variables=too_low)
    own = kind.function("check", "residuals")(problem.features[0], problem.network, point)
    is_in_network = kind is BranchSchedules  # the network's own limits read it
    assert is_in_network or {each.limit for each in own} & {each.limit for each in Inspection(problem, point).obstacles}
    assert check(without, point).passes and not check(problem, point).passes


def written(model):
    """Everything that a model says."""
    return (
        [(str(each), each.value) for own in model.component_objects(Param) for each in own.values()],
        [(str(each), each.bounds) for each in model.component_data_objects(Var)],
        [str(each.expr) for each in model.component_data_objects((Constraint, Objective))],
    )


@every_feature
def test_a_tuned_model_equals_a_rebuilt_one(kind):
    """Other loads never need a new model. Other numbers of the feature's own may, if its `shape` says so."""
    first = example(kind)
    lighter = replace(first.network, profile=tuple(0.9 * factor for factor in first.network.profile))
    (feature,) = first.features
    changed = [feature.rebased(0.9)]
    if kind is not Budgets:
        changed.append(feature.windowed(Window(slice(None, None, -1), first.network)))
    assert same_shape(first, on(lighter, first))
    for second in (on(lighter.with_feature(each), first) for each in (feature, *changed)):
        if same_shape(first, second):
            model = statement.build(first)
            update_parameters(model, second)
            assert written(model) == written(statement.build(second))


def twice(network):
    rows = [AreaRow(name="west", case="west"), AreaRow(name="east", case="east", bus_offset=10)]
    case = replace(network, formulation="ac")  # cases are joined before they are reduced
    return replace(joined(rows, [case, rebased(case, 250.0)], Conventions()), formulation=network.formulation)


@every_feature_of_studies
def test_a_joined_or_rebased_network_keeps_it(kind):
    problem = example(kind)
    cost = optimum(problem)
    assert optimum(on(rebased(problem.network, 40.0), problem)) == approx(cost, rel=1e-6)
    assert optimum(on(twice(problem.network), problem)) == approx(2 * cost, rel=1e-6)
    assert kind in IN_COST_CURVES or optimum(on(problem.network.without(kind), problem)) != approx(cost, rel=1e-3)


@every_feature_of_studies
def test_a_windowed_network_keeps_it(kind):
    """Solved anew from each period on, the schedule passes the check of the whole."""
    problem, points = example(kind), []
    for period in range(problem.network.periods):
        window = windowed(problem.network, slice(period, None), before=points)
        points.append(solved(on(window, problem)).point.rows([0]))
    schedule = Point.stacked(points)
    assert check(problem, schedule).passes
    assert objective_value(problem, schedule) == approx(optimum(problem), rel=1e-6)


@pytest.mark.parametrize("kind", OF_PROBLEMS, ids=lambda kind: kind.folder())
@pytest.mark.parametrize(
    "change", [twice, lambda network: rebased(network, 40), lambda net: windowed(net, slice(1, 2))]
)
def test_a_change_keeps_a_feature_of_problems_or_refuses_it_by_name(kind, change):
    problem = example(kind)
    try:
        network = change(problem.network)
    except NotImplementedError as refusal:
        assert kind.title in str(refusal)
        return
    assert network.feature(kind)
    if kind not in (OpenedBranches, FirmCapacity) and network.periods > 1:  # a capacity is in per unit
        assert optimum(on(network, problem)) == approx(len(network.buses) / 2 * optimum(problem), rel=1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
@every_feature
def test_every_method_honours_it_or_refuses_it_by_name(kind, solver):
    ability, problem = SOLVERS[solver].ability, example(kind)
    areas = Area("west", frozenset({1})), Area("east", frozenset({2}))
    network = replace(problem.network, areas=areas)
    if solver == "pso" and kind is not Budgets:
        network = windowed(network, slice(0, 1))
    if refusals := list(ability.refused_features(network)):
        assert all(kind.title in refusal for refusal in refusals)
        return
    problem = on(reduced(network, ability.formulations[0]), problem)
    solution = solved(problem, solver)
    if kind is OpenedBranches:  # only a redispatch can turn its answer into one of a real network
        assert solution.point is None and "open switch" in solution.message
        return
    if kind in IN_COST_CURVES and solver == "highs":
        assert solution.point is None and "takes no nonlinear model" in solution.message
        return
    assert solution.point, solution.message
    assert check(solution.problem, solution.point).size < 1e-3  # area by area, the borders agree only so far
    assert objective_value(solution.problem, solution.point) == approx(optimum(problem), rel=0.01)


def test_every_hook_serves_several_features():
    """What only one feature needs is that feature's own business, or else an idea that the core should name."""
    hooks = [name for name, _ in getmembers(Feature, isfunction) if not name.startswith("_")]
    users = {name: [kind for kind in FEATURES if getattr(kind, name) is not getattr(Feature, name)] for name in hooks}
    users["without_planning_rules"] += [kind for kind in FEATURES if not kind.holds_after_outage]
    assert [name for name, kinds in users.items() if len(kinds) == 1] == []
