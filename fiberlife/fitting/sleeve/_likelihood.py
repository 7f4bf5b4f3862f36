"""The likelihood of destructive tests in one or two environments that share a Weibull modulus.

With q = m / (N - 2), the log hazard of eq. A.2 is ``m ln σ + q (3 ln σ - ln σ') + level``. It is
linear in m, each q and each level, so the log-likelihood is concave and has one peak. The levels
drop out in closed form, which leaves the ``slopes``: m, and then a q for each environment.
"""

from collections.abc import Sequence

import numpy as np

from ..._checks import Array
from ...units import MPa
from ..weibull import StrengthSample

_TAIL = 5  # degrees of freedom of the proposal, whose tails must outlast the target's
_LEAST_PROPOSALS = 8000
_CELLS = 1_000_000  # at a time, to bound memory


class Tests:
    """One environment's specimens, as the coefficients of the slopes in their log hazards."""

    __test__ = False

    def __init__(self, sample: StrengthSample, index: int, environments: int) -> None:
        assert sample.stress_rate is not None
        log_strength, log_rate = np.log(sample.strength / MPa), np.log(sample.stress_rate / MPa)
        terms = np.zeros((len(sample), 1 + environments))
        terms[:, 0], terms[:, 1 + index] = log_strength, 3 * log_strength - log_rate
        self.breaks = sample.breaks
        self.center = (sample.count * sample.broke) @ terms / self.breaks
        self.terms = terms - self.center
        self.log_count = np.log(sample.count)
        # The measured strengths have the modulus m + 3 q.
        self.measured = np.zeros(1 + environments)
        self.measured[[0, 1 + index]] = 1, 3

    def log_exposure(self, slopes: Array) -> Array:
        """Log of the specimens' total hazard at a level of zero, for each row of slopes."""
        from scipy.special import logsumexp

        parts = np.array_split(
            slopes, min(len(slopes), 1 + len(slopes) * len(self.terms) // _CELLS)
        )
        return np.concatenate(
            [logsumexp(part @ self.terms.T + self.log_count, 1) for part in parts]
        )

    def level(self, slopes: Array, expected: Array) -> Array:
        """The level at which ``expected`` specimens would break."""
        return np.log(expected) - self.log_exposure(slopes) - slopes @ self.center

    def profile(self, slopes: Array) -> Array:
        with np.errstate(divide="ignore"):
            log_modulus = np.log(np.maximum(slopes @ self.measured, 0))
        return self.breaks * (log_modulus - self.log_exposure(slopes))

    def derivatives(self, slopes: Array) -> tuple[Array, Array]:
        """The profile's gradient, and its curvature with the sign turned."""
        weight = np.exp(self.terms @ slopes + self.log_count - self.log_exposure(slopes[None]))
        mean, pull = weight @ self.terms, self.measured / (slopes @ self.measured)
        spread = (self.terms - mean).T * weight @ (self.terms - mean)
        return self.breaks * (pull - mean), self.breaks * (np.outer(pull, pull) + spread)


class Likelihood:
    """``best`` holds the slopes of greatest likelihood, which Newton's method finds."""

    def __init__(self, samples: Sequence[StrengthSample]) -> None:
        self.tests = [Tests(sample, index, len(samples)) for index, sample in enumerate(samples)]
        self.best = np.array([1.0] + [0.0] * len(samples))
        for _ in range(200):
            gradients, curvatures = zip(
                *(t.derivatives(self.best) for t in self.tests), strict=True
            )
            gradient, self.curvature = np.sum(gradients, axis=0), np.sum(curvatures, axis=0)
            step = np.linalg.lstsq(self.curvature, gradient, rcond=None)[0]
            if gradient @ step < 1e-12:
                return
            # Far from the peak a full step can overshoot.
            trials = (
                self.best + 0.5 ** np.arange(12 if gradient @ step > 1e-3 else 1)[:, None] * step
            )
            self.best = trials[np.argmax(self.profile(trials))]
        raise ValueError("The fit does not settle. Check the strengths and their stress rates.")

    def profile(self, slopes: Array) -> Array:
        return np.sum([tests.profile(slopes) for tests in self.tests], axis=0)

    def draw(self, count: int, generator: np.random.Generator) -> tuple[Array, float]:
        """Plausible slopes with m and every q above zero, and the chance that this rules out.

        They are resampled by importance from the posterior under the prior that is flat in the
        line's height and slope and in the log of its scatter. For one environment with no
        unbroken specimen, that posterior's intervals are exact confidence intervals.
        """
        size, dimensions = max(_LEAST_PROPOSALS, 4 * count), len(self.best)
        offsets = generator.standard_normal((size, dimensions))
        offsets /= np.sqrt(generator.chisquare(_TAIL, (size, 1)) / _TAIL)
        slopes = self.best + offsets @ np.linalg.cholesky(np.linalg.inv(self.curvature)).T
        moduli = slopes @ np.array([tests.measured for tests in self.tests]).T
        possible = (moduli > 0).all(axis=1)
        slopes, offsets, moduli = slopes[possible], offsets[possible], moduli[possible]

        log_prior = -(2 + 1 / len(self.tests)) * np.log(moduli).sum(axis=1)
        log_proposal = -(_TAIL + dimensions) / 2 * np.log1p((offsets**2).sum(axis=1) / _TAIL)
        log_weight = self.profile(slopes) + log_prior - log_proposal
        weight = np.exp(log_weight - log_weight.max())
        kept = weight * (slopes > 0).all(axis=1)
        chosen = generator.choice(len(slopes), count, p=kept / kept.sum())
        return slopes[chosen], float(1 - kept.sum() / weight.sum())
