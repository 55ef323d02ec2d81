"""Values by period, as lists in a study file and as the columns of a series."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.schema.document import Keys, Place, scalar
from opfstudy.schema.section import S
from opfstudy.schema.selectors import UnitSelector

T = TypeVar("T")


def within_horizon(count: int, network: Network) -> slice:
    """The items of a list that the horizon takes. A list as long as the horizon is taken whole."""
    if network.horizon is None or count in (1, network.horizon.periods):
        return slice(None)
    skipped, periods, _ = network.horizon
    return slice(skipped, None if periods is None else skipped + periods)


def fitted(values: Sequence[T], network: Network) -> tuple[T, ...] | None:
    """The list cut to the horizon: one value for all periods, or one for each. None if it has neither."""
    if len(values) in (1, network.periods):
        return tuple(values)
    if network.horizon and network.horizon.full_length not in (None, len(values)):
        return None
    taken = tuple(values[within_horizon(len(values), network)])
    return taken if len(taken) == network.periods else None


def scheduled_for(values: Sequence[float], network: Network) -> Network:
    """The network with as many periods as this list has, if nothing else has set their number."""
    if network.profile or len(values) < 2:
        return network
    return replace(network, profile=(1 + 1j,) * len(values[within_horizon(len(values), network)]))


def as_label(name: str) -> Id:
    """A header as an id. pandas writes the number 5 as 5.0, if the column that it came from had gaps."""
    number = scalar(name.removesuffix(".0"))
    return number if type(number) is int else name


def row_at(place: Place, kind: type[S], **values: object) -> S:
    """A row with these keys, whose errors name this place."""
    keys = Keys(place)
    keys.update(values)
    return kind.model_validate(keys)


class SeriesColumn(NamedTuple):
    """One column of a table under `series`, over the horizon."""

    name: str  # of what it belongs to
    of: str | None  # such as `bus` or `area`, if the study says
    values: Array  # in the table's own unit
    place: Place
    lines: Sequence[int]  # by period

    def unit(self, network: Network) -> int:
        with self.matching():
            (g,) = row_at(self.place, UnitSelector, id=as_label(self.name)).find(network)
        return g

    @contextmanager
    def matching(self) -> Iterator[None]:
        """Add a hint about `columns` to an error that says that the column matches no element."""
        try:
            yield
        except InputError as error:
            stop = "" if str(error).endswith("?") else "."
            raise InputError(f"{error}{stop} The series' key 'columns' renames and chooses columns") from None

    def require_first(self, first: "SeriesColumn") -> None:
        """Refuse this column unless it is `first`, the first one that sets the same thing."""
        if first is not self:
            raise self.place.error(f"sets what the {first.place.key} of {first.place.file.name} has set already")

    def refuse(self, is_wrong: NDArray[np.bool_], cause: str) -> None:
        """Raise an error for the first value that is wrong. The cause completes a sentence that begins with it."""
        if is_wrong.any():
            period = int(is_wrong.argmax())
            raise replace(self.place, line=self.lines[period]).error(f"{self.values[period]:g} {cause}")


REGIONS = ("bus", "area", "system")


class Sets(NamedTuple):
    """One choice for `sets` in a series. A feature lists its own in the tuple `SERIES` of its `keys.py`."""

    name: str
    applied: Callable[[Network, SeriesColumn], Network]
    of: tuple[str, ...] | None = None  # what `of` may say of its columns, unless they are always units
    is_share: bool = False  # then 85% is 0.85
    is_price: bool = False  # with none of these three, it is a power
    is_in_own_unit: bool = False  # as water is, so that no heading converts it
    same_as: str = ""  # another choice that sets the same thing in other terms
