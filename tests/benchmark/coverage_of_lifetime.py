"""How often the 90 % interval on a lifetime holds the truth, over many synthetic tests.

uv run python tests/benchmark/coverage_of_lifetime.py [SAMPLES]

The model and n are right here, so this measures the interval, and not the physics.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import fiberlife as fl
from fiberlife.papers import aso
from fiberlife.units import GPa, km

DRAWS = 199  # The 10th and the 190th then hold a further draw exactly nine times in ten.
GLASS = fl.WeibullFit(aso.PLANTED.populations[1:], aso.PLANTED.reference_length)


def short_specimens(seed):
    (glass,) = GLASS.populations
    scale = glass.scale * (GLASS.reference_length / 0.5) ** (1 / glass.modulus)
    strengths = scale * np.random.default_rng(seed).weibull(glass.modulus, 30)
    return fl.fit_weibull(strengths, gauge_length=0.5)


def long_specimens(seed):
    return fl.fit_weibull(aso.synthetic_strengths(seed), populations=2)


# The true distribution, how it is tested, the load, and the probability that ends the life.
CASES = {
    "30 specimens of glass; 1 m at 2 GPa": (GLASS, short_specimens, fl.Tension(2 * GPa, 1), 1e-3),
    "1,960 specimens, two populations; 100 km at 0.35 GPa": (
        aso.PLANTED,
        long_specimens,
        fl.Tension(0.35 * GPa, 100 * km),
        1e-2,
    ),
}


def side_of_truth(case, seed):
    """-1 if the true lifetime is below the interval, 1 if above, and 0 if within."""
    planted, test, load, probability = CASES[case]

    def lifetime(fit):
        screened = fit is not planted
        fiber = fl.Fiber.from_tensile_test(
            fit, aso.STRESS_RATE, aso.LAW, aso.PROOF, screened=screened
        )
        return fiber.lifetime(load, probability)

    with warnings.catch_warnings(action="ignore", category=fl.FiberlifeWarning):
        truth = lifetime(planted)
        answer = fl.propagate(lifetime, {"fit": test(seed)}, draws=DRAWS, seed=seed, progress=False)
    return int(truth > answer.high) - int(truth < answer.low)


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    for case in CASES:
        with ProcessPoolExecutor() as pool:
            sides = np.array(list(pool.map(side_of_truth, [case] * samples, range(samples))))
        below, within, above = (100 * np.mean(sides == side) for side in (-1, 0, 1))
        error = np.sqrt(within * (100 - within) / samples)
        print(
            f"{case}: within {within:.1f} ± {error:.1f} %, shorter {below:.1f} %, "
            f"longer {above:.1f} % of {samples} samples",
            flush=True,
        )
