"""Several compiled programs as one, with linear rows between them. Copies of a program share its functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from opfstudy.solvers.compiler.compiled import Arguments, with_scaled_objective
from opfstudy.solvers.compiler.functions import Nlp
from opfstudy.solvers.compiler.linear import Array, Indices
from opfstudy.solvers.repeated.nlp import RepeatedNlp
from opfstudy.solvers.repeated.repetition import LEFT_OUT, repeated


class Couplings(NamedTuple):
    """Coupling rows between a copy and the first one: |first @ its x + own @ this x| ≤ room.

    `own` may be wider than the copy's program. The extra columns are free variables that only these rows use.
    """

    first: coo_array
    own: coo_array
    room: Array


@dataclass(eq=False)
class Copy:
    """A program with numbers of its own. Its latest answer is where the next solve starts."""

    program: RepeatedNlp
    numbers: Arguments  # with the links' variables and rows after the program's own
    is_enforced: NDArray[np.bool_]  # by row, whether the joined program enforces it
    links: Couplings
    x: Array
    lam_g: Array

    @classmethod
    def of(cls, program: RepeatedNlp, links: Couplings | None = None) -> "Copy":
        """A copy with the numbers that the program's periods hold now."""
        own = program.arguments()
        size = len(own["x0"])
        links = links or Couplings(coo_array((0, size)), coo_array((0, size)), np.zeros(0))
        free = np.full(links.own.shape[1] - size, np.inf)
        numbers = {
            "p": own["p"][:-1],
            "lbx": np.append(own["lbx"], -free),
            "ubx": np.append(own["ubx"], free),
            "lbg": np.append(own["lbg"], -links.room),
            "ubg": np.append(own["ubg"], links.room),
        }
        x, rows = np.append(own["x0"], np.zeros(len(free))), len(numbers["lbg"])
        return cls(program, numbers, np.ones(rows, dtype=bool), links, x=x, lam_g=np.zeros(rows))

    @property
    def size(self) -> tuple[int, int]:
        """How many rows and variables the program itself has."""
        return self.program.nlp["g"].numel(), self.program.nlp["x"].numel()

    def drop_implied_bounds(self, first: "Copy") -> None:
        """Drop the bounds that the first copy already implies, through a coupling row that is an equality.

        Bounds that bind twice share their multiplier at random, which slows Ipopt and hides whose limits bind.
        """
        theirs, own = self.links.first.tocsr(), self.links.own.tocsr()
        is_pair = (np.diff(theirs.indptr) == 1) & (np.diff(own.indptr) == 1) & (self.links.room == 0)
        is_pair &= theirs.sum(axis=1) == -own.sum(axis=1)
        there, here = theirs[is_pair].indices, own[is_pair].indices
        low, high = self.numbers["lbx"], self.numbers["ubx"]
        low[here[low[here] <= first.numbers["lbx"][there]]] = -np.inf
        high[here[high[here] >= first.numbers["ubx"][there]]] = np.inf

    def start_from_arrays(self) -> None:
        start = self.program.arguments()["x0"]
        self.x = np.append(start, np.zeros(len(self.x) - len(start)))

    def store_in_arrays(self) -> None:
        rows, variables = self.size
        answer = {"x": ca.DM(self.x[:variables]), "lam_g": ca.DM(self.lam_g[:rows]), "f": ca.DM(0)}
        self.program.store(answer, {"p": np.ones(1)}, duals=True)


class JoinedNlp:
    """The sum of the copies' objectives, within all their rows."""

    def __init__(self, copies: Sequence[Copy]) -> None:
        self._copies = copies
        self._columns = _ranges([len(copy.x) for copy in copies])
        self._rows = _ranges([int(copy.is_enforced.sum()) for copy in copies])
        self._by_program: dict[RepeatedNlp, list[int]] = {}
        for n, copy in enumerate(copies):
            self._by_program.setdefault(copy.program, []).append(n)
        groups = self._by_program.values()
        self.nlp, self.derivatives = repeated(
            [Nlp(program.nlp, program.derivatives) for program in self._by_program],
            columns=[np.array([self._columns[n][: copies[n].size[1]] for n in group]) for group in groups],
            rows=[np.array([self._row_numbers(n)[: copies[n].size[0]] for n in group]) for group in groups],
            links=self._links(),
        )

    def _row_numbers(self, n: int) -> Indices:
        numbers = np.full(len(self._copies[n].is_enforced), LEFT_OUT)
        numbers[self._copies[n].is_enforced] = self._rows[n]
        return numbers

    def _links(self) -> coo_array:
        rows, columns, weights = [], [], []
        for n, copy in enumerate(self._copies):
            numbers = self._row_numbers(n)[copy.size[0] :]
            for matrix, places in ((copy.links.first, self._columns[0]), (copy.links.own, self._columns[n])):
                rows.append(numbers[matrix.row])
                columns.append(places[matrix.col])
                weights.append(matrix.data)
        shape = sum(map(len, self._rows)), sum(map(len, self._columns))
        return coo_array((np.concatenate(weights), (np.concatenate(rows), np.concatenate(columns))), shape=shape)

    def arguments(self) -> Arguments:
        copies = self._copies
        arguments = {name: np.concatenate([copy.numbers[name] for copy in copies]) for name in ("lbx", "ubx")}
        for name in ("lbg", "ubg"):
            arguments[name] = np.concatenate([copy.numbers[name][copy.is_enforced] for copy in copies])
        arguments["x0"] = np.concatenate([copy.x for copy in copies]).clip(arguments["lbx"], arguments["ubx"])
        parameters = [copies[n].numbers["p"] for group in self._by_program.values() for n in group]
        arguments["p"] = np.concatenate([*parameters, [1.0]])
        return with_scaled_objective(arguments, Nlp(self.nlp, self.derivatives))

    def store(self, answer: dict[str, ca.DM], arguments: Arguments, duals: bool) -> float:
        scale = arguments["p"][-1]
        x, lam_g = (np.array(answer[name].nonzeros()) for name in ("x", "lam_g"))
        for copy, columns, rows in zip(self._copies, self._columns, self._rows, strict=True):
            copy.x, copy.lam_g = x[columns], np.zeros(len(copy.is_enforced))
            copy.lam_g[copy.is_enforced] = lam_g[rows] / scale
        return float(answer["f"] / scale)

    def forget_duals(self) -> None:
        """Only the copies hold any, and `store` replaces those."""


def _ranges(sizes: Sequence[int]) -> list[Indices]:
    """Consecutive numbers, so many for each."""
    return np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
