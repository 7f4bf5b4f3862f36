"""Do specimens of different lengths break as the weakest link says?

A pooled fit can look sound when they do not, and its modulus is then wrong for every length.
"""

import math
from dataclasses import replace

from ..._checks import Array
from ._goodness import GoodnessOfFit
from ._likelihood import Likelihood
from ._one import Optimum, fit_one
from ._sample import StrengthSample
from ._two import follow
from ._verdict import p_text

# Stricter than the test of shape, so that the two together raise few more false alarms.
_SIGNIFICANCE = 0.01


def judge_scaling(
    shape: GoodnessOfFit, sample: StrengthSample, floors: float | Array | None, best: Optimum
) -> GoodnessOfFit:
    """Add to the test of ``shape`` one of c = 1, in a hazard that goes as length to the power c."""
    lengths = sample.gauge_length
    if shape.acceptable is None or lengths is None or lengths.min() == lengths.max():
        return shape
    from scipy.optimize import minimize_scalar

    def depth(power: float) -> float:
        stretched = replace(sample, gauge_length=(lengths / lengths.max()) ** power)
        data = Likelihood(stretched, floors, 1.0)
        found = fit_one(data) if best.moduli.size == 1 else follow(data, data, best)[0]
        return -found.log_likelihood

    lowest = minimize_scalar(depth, bounds=(-2, 4), method="bounded", options={"xatol": 1e-3})
    p_value = math.erfc(math.sqrt(max(depth(1.0) - lowest.fun, 0.0)))
    method = f"{shape.method}, and a likelihood ratio test of length scaling at the 1 % level"
    if p_value >= _SIGNIFICANCE:
        return replace(shape, method=method)
    conclusion = (
        f"Strength does not change with gauge length as the weakest link says ({p_text(p_value)}). "
        "Fit each length alone, and look for breaks in the grips or a second population."
    )
    return replace(shape, acceptable=False, conclusion=conclusion, method=method)
