"""The hazard of a stretch of route against time."""

from functools import cached_property

import numpy as np

from ..._checks import Array
from ._bundle import NEGLIGIBLE_STRAIN, Bundle
from ._table import CheckedTable

# Natural logarithms of seconds: two minutes to 8,000 years tabulated, and the widest search.
TABULATED_TIMES = (5.0, 26.25)
SEARCHED_TIMES = (-14.0, 46.0)


class HazardCurve:
    """The hazard of a stretch of route against time. Takes no NaN."""

    def __init__(self, bundle: Bundle, strain: Array, lengths: Array) -> None:
        self._bundle = bundle
        self._strain, self._lengths = _condensed(strain, lengths)

    def summed(self, time: Array) -> Array:
        """For a flat array of times, straight from the fibre."""
        blocks = np.array_split(time, time.size // 64 + 1)
        return np.concatenate(
            [self._bundle.per_meter(self._strain, t[:, None]) @ self._lengths for t in blocks]
        )

    def __call__(self, time: Array) -> Array:
        """The same from a table, for callers that ask many times."""
        with np.errstate(divide="ignore"):
            return np.exp(self._table(np.log(time)))

    def time_to(self, probability: float) -> float:
        from scipy.optimize import brentq

        log_target = np.log(-np.log1p(-probability))

        def excess(log_time: float) -> float:
            return float(np.clip(self._logarithm(np.array([log_time]))[0] - log_target, -50, 50))

        if excess(SEARCHED_TIMES[0]) >= 0:
            return 0.0
        if excess(SEARCHED_TIMES[1]) < 0:
            return np.inf
        return float(np.exp(brentq(excess, *SEARCHED_TIMES, xtol=1e-10)))

    def _logarithm(self, log_time: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self.summed(np.exp(log_time)))

    @cached_property
    def _table(self) -> CheckedTable:
        return CheckedTable(
            self._logarithm, *TABULATED_TIMES, cells=85, degree=3, tolerance=lambda _: 1e-5
        )


def _condensed(strain: Array, lengths: Array) -> tuple[Array, Array]:
    """A few hundred strains and lengths that carry the same hazard as the whole stretch.

    Readings are binned, most finely near the peak, and each bin becomes the two strains that keep
    its length, mean, variance and skew: a Gauss rule.
    """
    pulled = strain >= NEGLIGIBLE_STRAIN
    strain, lengths = strain[pulled], lengths[pulled]
    if strain.size <= 512:
        return (strain, lengths) if strain.size else (np.zeros(1), np.ones(1))
    bins = np.minimum(128 * np.sqrt(np.log(strain.max() / strain)), 320).astype(np.intp)
    length = np.bincount(bins, lengths)
    divisor = np.where(length > 0, length, 1.0)
    mean = np.bincount(bins, lengths * strain) / divisor
    offset = strain - mean[bins]
    squares = lengths * offset * offset
    variance = np.bincount(bins, squares) / divisor
    spread = variance > (1e-9 * mean) ** 2
    skew = np.bincount(bins, squares * offset)[spread] / (2 * variance * divisor)[spread]
    reach = np.sqrt(variance[spread] + skew**2)
    lower = length[spread] * (reach + skew) / (2 * reach)
    strain = np.concatenate(
        [mean[~spread], mean[spread] + skew - reach, mean[spread] + skew + reach]
    )
    lengths = np.concatenate([length[~spread], lower, length[spread] - lower])
    return strain[lengths > 0], lengths[lengths > 0]
