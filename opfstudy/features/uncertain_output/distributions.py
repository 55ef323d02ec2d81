"""The distribution of a wind farm's or a solar plant's available output, as a share of its rating."""

from dataclasses import dataclass
from math import exp, inf

import numpy as np

from opfstudy.grid.curves import Array


@dataclass(frozen=True)
class Wind:
    """Weibull wind speeds. The output rises in a straight line from cut-in to the rated speed, and ends at cut-out."""

    scale: float
    shape: float
    cut_in: float
    rated_speed: float
    cut_out: float

    @property
    def knees(self) -> tuple[float, ...]:
        return ()

    @property
    def mean(self) -> float:
        return 1.0 - float(self.shortfall(np.ones(())))

    def probability_below(self, share: Array) -> Array:
        """That no more than this share is available. At the rating it is the limit from below."""
        return 1 - self._above(self._speed(share)) + self._above(np.array(self.cut_out))

    def shortfall(self, share: Array) -> Array:
        """The mean of what this schedule lacks, which is the integral of `probability_below`."""
        within = np.clip(share, 0.0, 1.0)
        is_enough = self._integral_of_above(self._speed(within)) - self._integral_of_above(np.array(self.cut_in))
        stops = self._above(np.array(self.cut_out))
        return within * (1 + stops) - is_enough / (self.rated_speed - self.cut_in) + np.maximum(share - 1, 0.0)

    def _speed(self, share: Array) -> Array:
        return self.cut_in + np.clip(share, 0.0, 1.0) * (self.rated_speed - self.cut_in)

    def _above(self, speed: Array) -> Array:
        """The probability of a higher speed."""
        return np.exp(-((speed / self.scale) ** self.shape))

    def _integral_of_above(self, speed: Array) -> Array:
        from scipy.special import gamma, gammainc  # slow to import

        return self.scale * gamma(1 + 1 / self.shape) * gammainc(1 / self.shape, (speed / self.scale) ** self.shape)


@dataclass(frozen=True)
class Solar:
    """Lognormal irradiance G. The output is G² / (standard x knee) below the knee, and G / standard above it."""

    mu: float
    sigma: float
    standard: float
    knee: float

    @property
    def knees(self) -> tuple[float, ...]:
        """The shares at which the density jumps."""
        return (self.knee / self.standard,)

    @property
    def mean(self) -> float:
        return float(self._mean_below(np.array(inf)))

    def probability_below(self, share: Array) -> Array:
        return self._moment_below(self._irradiance(share), power=0)

    def shortfall(self, share: Array) -> Array:
        """The mean of what this schedule lacks."""
        return share * self.probability_below(share) - self._mean_below(self._irradiance(share))

    def _irradiance(self, share: Array) -> Array:
        linear = np.maximum(share, 0.0) * self.standard
        return np.maximum(linear, np.sqrt(linear * self.knee))

    def _mean_below(self, irradiance: Array) -> Array:
        """What irradiances up to this one add to the mean output."""
        to_knee = np.minimum(irradiance, self.knee)
        beyond = self._moment_below(irradiance, power=1) - self._moment_below(to_knee, power=1)
        return (self._moment_below(to_knee, power=2) / self.knee + beyond) / self.standard

    def _moment_below(self, irradiance: Array, power: int) -> Array:
        from scipy.special import ndtr  # slow to import

        with np.errstate(divide="ignore"):
            deviations = (np.log(irradiance) - self.mu) / self.sigma - power * self.sigma
        return exp(power * self.mu + (power * self.sigma) ** 2 / 2) * ndtr(deviations)
