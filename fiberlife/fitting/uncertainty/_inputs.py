"""A number that is known only within limits."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ... import _checks as check


@dataclass(frozen=True)
class Uncertain:
    """An ``estimate``, with limits that hold the truth with the given ``confidence``.

    Draws fall on either side of the estimate equally often. Each side is half a normal curve,
    on a logarithmic scale if ``low`` is above zero, so that a positive quantity stays positive.

    >>> draws = Uncertain(21, low=18, high=24).resample(1000)
    >>> np.percentile(draws, [5, 50, 95]).round(1)
    array([18., 21., 24.])
    """

    estimate: float
    low: float
    high: float
    confidence: float = 0.9

    def __post_init__(self) -> None:
        for name in ("estimate", "low", "high", "confidence"):
            value = check.single(name, check.finite(name, getattr(self, name)))
            object.__setattr__(self, name, value)
        check.open_fraction("confidence", self.confidence)
        if not self.low <= self.estimate <= self.high:
            raise ValueError(
                f"The estimate {self.estimate:g} lies outside its range, {self.low:g} to "
                f"{self.high:g}. Give a range that holds it, low end first."
            )

    @classmethod
    def from_count(cls, events: int, exposure: float) -> "Uncertain":
        """The rate of ``events`` in an ``exposure``, such as proof-test breaks in a length.

        The estimate is the median, and the limits are Jeffreys' 90 % interval for a Poisson
        count. So a record with no break still gives a rate above zero.

        >>> rate = Uncertain.from_count(10, exposure=1000)
        >>> print(f"{rate.low:.4f} {rate.estimate:.4f} {rate.high:.4f}")
        0.0058 0.0102 0.0163
        """
        from scipy.special import gammaincinv

        count = check.not_negative("events", events)
        check.refuse("events", count, count != np.floor(count), "it must be a whole number.")
        size = check.single("exposure", check.positive("exposure", exposure))
        return cls(*gammaincinv(check.single("events", count) + 0.5, [0.5, 0.05, 0.95]) / size)

    def resample(self, count: int = 1000, seed: int = 0) -> list[float]:
        """``count`` values at evenly spaced probabilities, in random order."""
        order = np.random.default_rng(seed).permutation(count)
        return [self._quantile((place + 0.5) / count) for place in order.tolist()]

    def _quantile(self, probability: float) -> float:
        score = NormalDist().inv_cdf
        reach = abs(score(probability)) / score((1 + self.confidence) / 2)
        limit = self.low if probability < 0.5 else self.high
        if self.low > 0:
            return float(self.estimate * (limit / self.estimate) ** reach)
        return self.estimate + (limit - self.estimate) * reach
