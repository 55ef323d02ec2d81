"""Large neighbourhood search (LNS): a few units and periods are freed, while the others stay fixed."""

import numpy as np
from numpy.typing import NDArray

FIRST_SIZE = 24  # periods times units
GROWTH = 1.4
PATIENCE = 2  # how often the schedule is covered in vain before the neighbourhoods grow


class Neighbourhoods:
    """Random neighbourhoods, each of some consecutive periods of some units."""

    def __init__(self, periods: int, is_discrete: NDArray[np.bool_], seed: int) -> None:
        self._shape, self._units = (periods, len(is_discrete)), np.flatnonzero(is_discrete)
        self._full_size, self._size = periods * len(self._units), float(FIRST_SIZE)
        self._random, self._failed_tries = np.random.default_rng(seed), 0

    @property
    def are_worth_it(self) -> bool:
        return self._shape[0] > 1 and self._size < self._full_size / 2

    def draw(self) -> NDArray[np.bool_]:
        """By period and unit, whether it is free."""
        periods, units = self._shape[0], len(self._units)
        most = min(units, int(self._size) // 2)
        count = min(int(self._random.integers(min(2, units), 2 * most)), most)  # half the time, as many as may be
        length = min(round(self._size / count), periods)
        first = int(np.clip(self._random.integers(-length // 2, periods - length // 2), 0, periods - length))
        is_free = np.zeros(self._shape, dtype=bool)
        is_free[first : first + length, self._random.choice(self._units, count, replace=False)] = True
        return is_free

    def note(self, has_helped: bool) -> None:
        self._failed_tries = 0 if has_helped else self._failed_tries + 1
        if self._failed_tries > PATIENCE * self._full_size / self._size:
            self._size, self._failed_tries = self._size * GROWTH, 0
