"""Does the two-population fit find the best proper optimum, with no starting guess?

    uv run python tests/benchmark/two_population_optimum.py [samples] [seed]

The judge shares no code with the fit. It writes out the textbook likelihood in four parameters and
climbs it with SciPy from the planted values and from many other starts. An optimum is proper if it
is a local maximum, no modulus is under 0.1, and the steeper population causes 4.5 breaks or more.
"""

import sys
import warnings

import numpy as np
from scipy.optimize import minimize

import fiberlife as fl

TOLERANCE = 1e-4  # in log-likelihood
KINDS = ("plain", "stopped", "censored", "tied", "truncated", "lengths", "everything")


def make_sample(kind, rng):
    """Arguments for fit_weibull, and the planted (ln m, ln scale) of both populations."""
    size = int(rng.choice([100, 300, 1960]))
    unit = rng.choice([1e-3, 1.0, 1e3, 145.04, 1e9])
    moduli = np.array([rng.uniform(1.5, 6), np.exp(rng.uniform(np.log(15), np.log(150)))])
    weak_hazard = np.exp(rng.uniform(np.log(5 / size), np.log(0.5)))
    scales = 5.3 * unit * np.array([weak_hazard ** (-1 / moduli[0]), 1])

    def has(feature):
        return kind in (feature, "everything")

    lengths = rng.choice([0.2, 1, 3], size) if has("lengths") else np.ones(size)
    floor = scales[1] * rng.uniform(0.1, 0.5) * has("truncated")
    hazards = (floor / scales) ** moduli + rng.exponential(size=(size, 2)) / lengths[:, None]
    values = (scales * hazards ** (1 / moduli)).min(axis=1)
    limit = np.full(size, scales[1] if has("stopped") else np.inf)
    if has("censored"):
        limit = np.minimum(limit, scales[1] * rng.uniform(0.6, 1.8, size))
    broke, values = values <= limit, np.minimum(values, limit)
    if has("tied"):
        step = scales[1] / moduli[1] * rng.uniform(0.05, 0.6)
        values = np.ceil(values / step) * step
    arguments = {"broke": broke, "truncated_at": floor, "gauge_length": lengths}
    return values, arguments, np.log([moduli, scales])


class Textbook:
    """ln L = Σ over breaks of ln h(s) − Σ over specimens of [H(s) − H(floor)]."""

    def __init__(self, values, broke, truncated_at, gauge_length):
        self.logs, self.broke, self.lengths = np.log(values), broke, gauge_length
        self.floor = np.log(truncated_at) if truncated_at else None

    def evaluate(self, log_moduli, log_scales):
        """The log-likelihood, its gradients, and the breaks that each population causes."""
        moduli = np.exp(log_moduli)[:, None]
        z = moduli * (self.logs - log_scales[:, None])
        hazards = self.lengths * np.exp(np.minimum(z, 200))
        total, moment = hazards.sum(axis=1), (hazards * z).sum(axis=1)
        if self.floor is not None:
            low = moduli[:, 0] * (self.floor - log_scales)
            hidden = self.lengths.sum() * np.exp(np.minimum(low, 200))
            total, moment = total - hidden, moment - hidden * low
        z = z[:, self.broke]
        rates = np.log(moduli) + z + (np.log(self.lengths) - self.logs)[self.broke]
        both = np.logaddexp(*rates)
        causes = np.exp(rates - both)
        caused = causes.sum(axis=1)
        by_modulus = (causes * (1 + z)).sum(axis=1) - moment
        return both.sum() - total.sum(), by_modulus, moduli[:, 0] * (total - caused), caused

    def at(self, fit):
        pairs = np.log([[each.modulus, each.scale] for each in fit.populations])
        if len(pairs) == 1:  # two equal halves
            pairs = np.repeat(pairs + np.array([0, np.log(2) / fit.modulus]), 2, axis=0)
        return self.evaluate(*pairs.T)[0]

    def climb(self, log_moduli, log_scales):
        """The height of the hill above this start, or -inf if its top is not proper."""
        pivot = np.median(self.logs[self.broke])

        def cost(x):  # x holds ln m and ln H at the median, which are far less entangled.
            moduli = np.exp(x[:2])
            value, by_modulus, by_scale, _ = self.evaluate(x[:2], pivot - x[2:] / moduli)
            return -value, -np.r_[by_modulus + by_scale * x[2:] / moduli, -by_scale / moduli]

        x = np.r_[log_moduli, np.exp(log_moduli) * (pivot - log_scales)]
        bounds = [(np.log(0.1), np.log(1e5))] * 2 + [(None, None)] * 2
        options = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 300}
        found = minimize(cost, x, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        x = found.x
        caused = self.evaluate(x[:2], pivot - x[2:] / np.exp(x[:2]))[3]
        slope = np.where((x <= np.log(0.1)) & (found.jac > 0) & [1, 1, 0, 0], 0, found.jac)
        proper = np.abs(slope).max() < 1e-2 and caused[np.argmax(x[:2])] >= 4.5
        return -found.fun if proper else -np.inf

    def search(self, planted, starts, rng):
        heights = [self.climb(*planted)]
        levels = self.logs[self.broke]
        for _ in range(starts):
            log_moduli = np.sort(rng.uniform(np.log([0.5, 5]), np.log([60, 600])))
            moduli, share = np.exp(log_moduli), 1 / (1 + np.exp(rng.uniform(-3, 6)))
            # Start with scales at which the two populations cause these shares of the breaks.
            sums = np.exp(np.outer(moduli, self.logs - self.logs.max())) @ self.lengths
            wanted = levels.size * np.array([share, 1 - share])
            heights.append(self.climb(log_moduli, self.logs.max() + np.log(sums / wanted) / moduli))
        return max(heights)


def shortfall(index, seed=1, starts=40):
    """The judge's best log-likelihood less the fit's, and the number of populations returned."""
    rng = np.random.default_rng([seed, index])
    values, arguments, planted = make_sample(KINDS[index % len(KINDS)], rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fl.FiberlifeWarning)
        fit = fl.fit_weibull(values, 2, reference_length=1, **arguments)
    judge = Textbook(values, **arguments)
    height = judge.at(fit)
    if len(fit.populations) == 1:  # The fit declined a second population: credit what it found.
        height += fit.population_verdict().statistic / 2
    return judge.search(planted, starts, rng) - height, len(fit.populations)


def main(samples=300, seed=1):
    gaps, populations = np.array([shortfall(index, seed) for index in range(samples)]).T
    for index in np.flatnonzero(gaps > TOLERANCE):
        print(f"Sample {index} ({KINDS[index % len(KINDS)]}) falls short by {gaps[index]:.3g}.")
    print(
        f"Best proper optimum in {np.sum(gaps <= TOLERANCE)} of {samples} samples. "
        f"The search matched the fit in {np.sum(np.abs(gaps) <= TOLERANCE)} and fell below it in "
        f"{np.sum(gaps < -TOLERANCE)}. In {np.sum(populations == 1)} the data did not support two "
        "populations and one was returned."
    )
    return int(np.any(gaps > TOLERANCE))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
