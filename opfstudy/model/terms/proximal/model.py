"""Each penalised value x adds weight/2 (x - target)² to the objective."""

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter
from opfstudy.model.terms.proximal.data import ProximalTerm, ProximalTerms


def add_constraints(terms: ProximalTerms, block: PeriodBlock, network: Network) -> None:
    for name, term in terms.by_variable.items():
        _add_term(block, name, term.elements)


def _add_term(block: PeriodBlock, name: str, elements: tuple[int, ...]) -> None:
    def term(problem: Problem) -> ProximalTerm:
        return ProximalTerms.of(problem.network).by_variable[name]

    weight = parameter(block, f"{name}_proximal_weight", [0], lambda problem: term(problem).weight)
    target = parameter(block, f"{name}_target", elements, lambda problem: term(problem).targets)
    block.costs += [weight[0] / 2 * (block.component(name)[i] - target[i]) ** 2 for i in elements]
