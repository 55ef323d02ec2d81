"""The key `sweep.sample`: values drawn from distributions, by a Latin hypercube."""

from math import inf
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from opfstudy.grid.curves import Array
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import Count, NonNegativeInt, Number, Section, shown

DIGITS = 6  # so that a point can be typed again
_KINDS = ("normal", "uniform", "triangular", "weibull")
Two = Annotated[list[Number], Field(min_length=2, max_length=2)]


class Distribution(Section):
    normal: Two | None = Field(None, description="The mean and the standard deviation.")
    uniform: Two | None = Field(None, description="The lowest and the highest value.")
    triangular: Annotated[list[Number], Field(min_length=3, max_length=3)] | None = Field(
        None, description="The lowest, the most likely and the highest value."
    )
    weibull: Two | None = Field(None, description="The scale and the shape.")
    min: Number | None = Field(None, description="The distribution is cut off below this.")
    max: Number | None = Field(None, description="And above this.")

    def examine(self) -> None:
        if len(self.given(*_KINDS)) != 1:
            raise self.error(None, "needs one of normal, uniform, triangular and weibull")
        if self.normal and self.normal[1] <= 0:
            raise self.error("normal", "should be the mean, and a standard deviation above zero")
        if (ends := self.uniform or self.triangular) and (ends != sorted(ends) or ends[0] == ends[-1]):
            raise self.error(self.given(*_KINDS)[0], "should rise from the lowest value to the highest")
        if self.weibull and min(self.weibull) <= 0:
            raise self.error("weibull", "should be a scale and a shape, both above zero")
        if (keys := self.given("min", "max")) and np.diff(self._kept()) < 1e-9:
            raise self.error(keys[0], "leaves nothing of the distribution")

    def quantiles(self, shares: Array) -> Array:
        first, last = self._kept()
        return np.asarray(self._frozen().ppf(first + shares * (last - first)))

    def _kept(self) -> Array:
        return np.asarray(
            self._frozen().cdf([-inf if self.min is None else self.min, inf if self.max is None else self.max])
        )

    def _frozen(self) -> Any:
        from scipy import stats  # slow to import

        if self.normal:
            return stats.norm(*self.normal)
        if self.weibull:
            return stats.weibull_min(self.weibull[1], scale=self.weibull[0])
        low, *middle, high = self.uniform or self.triangular or []
        return (
            stats.triang((middle[0] - low) / (high - low), low, high - low)
            if middle
            else stats.uniform(low, high - low)
        )


class SampleSize(Section):
    count: Count = Field(description="How many points are drawn.")
    seed: NonNegativeInt = Field(0, description="Seeds the draw.")


class Sample:
    def __init__(self, written: Any, place: Place) -> None:
        example = "{count: 100, demand.scale: {normal: [1, 0.05]}}"
        if not isinstance(written, Keys):
            raise place.error(f"should hold keys, like {example}, not {shown(written)}")
        own = Keys(written.place)
        own.update({key: value for key, value in written.items() if key in SampleSize.model_fields})
        own.places, self.places = written.places, written.places
        keys = SampleSize.model_validate(own)
        self.size, self._seed = keys.count, keys.seed
        self._distributions = {
            path: Distribution.model_validate(
                value if isinstance(value, Keys) else Distribution.spelled_out(value, written.places[path])
            )
            for path, value in written.items()
            if path not in own
        }
        if not self._distributions:
            raise place.error(f"needs a key to draw, as in {example}")

    def points(self) -> list[dict[str, float]]:
        """Each key has one value in each of `size` equally likely intervals."""
        from scipy.stats.qmc import LatinHypercube  # slow to import

        shares = LatinHypercube(len(self._distributions), rng=self._seed).random(self.size).T
        columns = (each.quantiles(own).tolist() for each, own in zip(self._distributions.values(), shares, strict=True))
        return [
            {path: float(f"{value:.{DIGITS}g}") for path, value in zip(self._distributions, values, strict=True)}
            for values in zip(*columns, strict=True)
        ]
