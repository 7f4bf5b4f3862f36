"""The maximum-likelihood fit of one population."""

import math
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ._likelihood import LOWEST_MODULUS, Likelihood


class Optimum(NamedTuple):
    """For each population its modulus, expected breaks and g(m); and the log-likelihood."""

    moduli: Array
    expected: Array
    g: Array
    log_likelihood: float


def fit_one(data: Likelihood) -> Optimum:
    """Solve g'(m) = mean level of the breaks. g is convex, so there is at most one root.

    A truncated sample may have none, and then the modulus stops at LOWEST_MODULUS.
    """
    floor = LOWEST_MODULUS if data.truncated else 0.0
    # Without truncation g'(m) ≤ -1/m, so this guess is never above the root.
    modulus = max(-1 / data.mean, floor)
    if not data.truncated:
        spread = data.variance()
        if spread > 0:
            modulus = min(max(math.pi / math.sqrt(6 * spread), modulus), 10 * modulus)
    low, high = 0.0, math.inf
    for _ in range(200):
        g, slope, curvature = data.cumulants(modulus)
        excess = slope - data.mean
        if excess > 0:
            high = modulus
        else:
            low = modulus
        if excess > 0 and modulus == floor:
            break
        # Newton's step in 1/m, in which g' is nearly straight.
        change = excess / (modulus * curvature) if curvature > 0 else math.copysign(1, excess)
        step = modulus / (1 + min(max(change, -0.8), 4.0)) - modulus
        if abs(change) < 2e-5 or high - low < 1e-12 * modulus:
            if abs(change) < 2e-5:  # The error after this last step is its square.
                modulus, g = modulus + step, g + step * (slope + step * curvature / 2)
            break
        modulus = max(modulus + step if low < modulus + step < high else (low + high) / 2, floor)
    else:
        raise ValueError("The fit did not settle. Check the strengths for copies of one value.")
    value = data.breaks * (math.log(data.breaks) - 1 + modulus * data.mean - g) + data.constant
    return Optimum(np.array([modulus]), np.array([data.breaks]), np.array([g]), value)
