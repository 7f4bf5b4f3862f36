"""How often do the 90 % intervals hold the truth, and the tests of fit raise a false alarm?

    uv run python tests/benchmark/coverage_of_modulus.py

Every sample is synthetic and seeded. The run fails if the coverage of the modulus, in complete
samples of one population, lies outside 87 to 93 %.
"""

import sys
import warnings

import numpy as np

import fiberlife as fl

MODULUS, SCALE = 10.0, 5e9
WEAK, STRONG = (2.5, 35e9), (60.0, 5.3e9)
KINDS = ("complete", "mixed lengths", "half unbroken", "truncated")


def one_population(kind, specimens, rng):
    lengths = rng.choice([0.1, 1, 10], specimens) if kind == "mixed lengths" else 1.0
    hidden = 0.3 if kind == "truncated" else 0.0
    stop = SCALE * np.log(2) ** (1 / MODULUS) if kind == "half unbroken" else np.inf
    while True:
        values = SCALE * (hidden + rng.exponential(size=specimens) / lengths) ** (1 / MODULUS)
        try:
            fit = fl.fit_weibull(
                np.minimum(values, stop),
                broke=values < stop,
                gauge_length=lengths,
                reference_length=1,
                truncated_at=SCALE * hidden ** (1 / MODULUS),
            )
            return fit, fit.intervals()
        except ValueError:  # Some small samples are rightly refused, as with only one break.
            if kind == "complete":
                raise


def holds(interval, truth):
    return interval.low <= truth <= interval.high


def study(kind, specimens, samples, seed=1):
    """Shares of the samples, by name."""
    rng = np.random.default_rng([seed, specimens])
    tenth = SCALE * (-np.log(0.9)) ** (1 / MODULUS)
    rows = []
    for _ in range(samples):
        fit, intervals = one_population(kind, specimens, rng)
        rows.append(
            {
                "modulus": holds(intervals.modulus, MODULUS),
                "scale": holds(intervals.scale, SCALE),
                "band at 10 %": holds(fit.band(tenth), 0.1),
                "fit rejected": fit.goodness_of_fit().acceptable is False,
                "two found": fit.population_verdict().populations == 2,
            }
        )
    return _shares(rows)


def study_two(samples, specimens=1960, seed=1):
    """The same for two populations, with about 17 weak breaks."""
    rng = np.random.default_rng(seed)
    rare = -np.expm1(-((1e9 / WEAK[1]) ** WEAK[0]))
    rows = []
    for _ in range(samples):
        values = np.minimum(*(scale * rng.weibull(m, specimens) for m, scale in (WEAK, STRONG)))
        fit = fl.fit_weibull(values, populations=2)
        weak, strong = fit.intervals().moduli
        rows.append(
            {
                "weak modulus": holds(weak, WEAK[0]),
                "strong modulus": holds(strong, STRONG[0]),
                "band at 1 GPa": holds(fit.band(1e9), rare),
                "fit rejected": not fit.goodness_of_fit().acceptable,
            }
        )
    return _shares(rows)


def _shares(rows):
    return {name: np.mean([row[name] for row in rows]) for name in rows[0]}


def _report(label, shares):
    print(label, ", ".join(f"{name} {share:.1%}" for name, share in shares.items()), flush=True)


def main():
    warnings.simplefilter("ignore", fl.FiberlifeWarning)
    missed = False
    for kind in KINDS:
        samples = 2000 if kind == "complete" else 1000
        for specimens in (10, 30, 1960):
            shares = study(kind, specimens, samples)
            _report(f"{kind}, {samples} samples of {specimens}:", shares)
            missed |= kind == "complete" and not 0.87 <= shares["modulus"] <= 0.93
    _report("two populations, 300 samples of 1960:", study_two(300))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
