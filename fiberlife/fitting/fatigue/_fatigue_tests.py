"""The fatigue exponent n from static and dynamic fatigue tests."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _checks as check
from ..._checks import Array, Result
from ..._warnings import warn
from ...fracture.cracks._inputs import same_length
from ._regression import Line, fit_line


@dataclass(frozen=True, kw_only=True, repr=False)
class FatigueFit:
    """The result of :func:`fit_static_fatigue` or :func:`fit_dynamic_fatigue`.

    ``n`` is the fatigue exponent and ``interval`` its two-sided limits at the level
    ``confidence``. The interval covers the scatter between specimens, and not the doubt over
    whether a power law holds outside the test. ``modulus`` is the Weibull modulus of what was
    measured, times in a static ``test`` and strengths in a dynamic one, and not of inert strength.
    ``specimens`` counts them all, and ``breaks`` those that broke.

    >>> fit = fit_static_fatigue([3, 3, 3.5, 3.5, 4, 4], [9100, 12800, 430, 560, 27, 41])
    >>> print(f"n = {fit.n:.1f}; half break within {fit.median(3.5):.0f} s at 3.5 GPa")
    n = 20.0; half break within 505 s at 3.5 GPa
    """

    test: Literal["static", "dynamic"]
    n: float
    interval: tuple[float, float]
    confidence: float
    specimens: int
    breaks: int
    _line: Line = field(compare=False)

    @property
    def modulus(self) -> float:
        """Weibull modulus of the measured times or strengths."""
        return float(self._line.modulus)

    def median(self, level: ArrayLike) -> Result:
        """Median life at a stress, or median strength at a stress rate, in the data's units."""
        line = self._line
        scale = line.intercept + line.slope * np.log(check.positive("level", level))
        return check.unwrap(np.exp(scale + np.log(np.log(2)) / line.modulus))

    def __repr__(self) -> str:
        low, high = self.interval
        limits = f"{low:.1f} to {high:.1f}" if np.isfinite(high) else f"{low:.1f} upwards"
        return (
            f"{self.test.capitalize()} fatigue: n = {self.n:.1f} "
            f"({100 * self.confidence:g} % interval {limits}), "
            f"from {self.breaks} breaks among {self.specimens} specimens"
        )


def fit_static_fatigue(
    stress: ArrayLike, time: ArrayLike, broke: ArrayLike | None = None, *, confidence: float = 0.95
) -> FatigueFit:
    r"""Fit n to the times that specimens lasted under steady stresses.

    .. math:: \ln t_f = \text{constant} - n \ln \sigma

    Give one ``stress`` and one ``time`` for each specimen, each column in any one unit. Where
    ``broke`` is False the specimen was still whole at that time, and the fit uses that knowledge.
    The scatter is taken as Weibull, the fit is by maximum likelihood, and the interval is from the
    profile likelihood, widened for small samples. It needs three breaks, at two or more stresses,
    in specimens of one length and one flaw population. Muraoka et al. (1998), eq. 5.

    >>> stress = [3.0, 3.0, 3.0, 3.5, 3.5, 3.5, 4.0, 4.0, 4.0]
    >>> time = [9100, 10000, 10000, 430, 560, 610, 27, 35, 41]
    >>> fit_static_fatigue(stress, time, broke=[t < 10000 for t in time])
    Static fatigue: n = 20.0 (95 % interval 18.7 to 22.1), from 7 breaks among 9 specimens
    """
    stresses, times, flags = _table(broke, stress=stress, time=time)
    line = _fit(stresses, times, flags, confidence, "stresses")
    n = -line.slope
    if n <= 2:
        raise ValueError(
            f"These times give n = {n:.3g}, but crack growth needs n above 2: life must fall "
            "steeply as stress rises. Check that stress comes first and time second, or test "
            "over a wider range of stress."
        )
    low, high = line.slope_interval
    return _result("static", n, (-high, -low), line, flags, confidence)


def fit_dynamic_fatigue(
    stress_rate: ArrayLike,
    strength: ArrayLike,
    broke: ArrayLike | None = None,
    *,
    confidence: float = 0.95,
) -> FatigueFit:
    r"""Fit n to strengths measured at several rates of loading.

    .. math:: \ln \sigma_f = \text{constant} + \frac{\ln \dot\sigma}{n + 1}

    Give one ``stress_rate`` and one ``strength`` for each specimen, each column in any one unit.
    Where ``broke`` is False the specimen reached that stress without breaking, as when it slipped
    in the grips. Method and needs are those of :func:`fit_static_fatigue`. If the data cannot rule
    out that the rate has no effect, the interval has no upper limit, and it warns.
    Muraoka et al. (1998), section 2.3.2.

    >>> rate = [1, 1, 1, 30, 30, 30, 1000, 1000, 1000]
    >>> fit_dynamic_fatigue(rate, [4.12, 4.20, 4.25, 4.86, 4.93, 5.01, 5.71, 5.85, 5.90])
    Dynamic fatigue: n = 20.0 (95 % interval 18.5 to 21.7), from 9 breaks among 9 specimens
    """
    rates, strengths, flags = _table(broke, stress_rate=stress_rate, strength=strength)
    line = _fit(rates, strengths, flags, confidence, "stress rates")
    if line.slope <= 1e-9:
        raise ValueError(
            "Strength does not rise with the stress rate in these data, so they give no n. "
            "Test more specimens, over a wider range of rates."
        )
    n = 1 / line.slope - 1
    if n <= 2:
        raise ValueError(
            f"These strengths give n = {n:.3g}, but crack growth needs n above 2. "
            "Check that the stress rate comes first and the strength second."
        )
    low, high = line.slope_interval
    interval = (1 / high - 1, 1 / low - 1 if low > 0 else np.inf)
    return _result("dynamic", n, interval, line, flags, confidence)


def _table(broke: ArrayLike | None, **columns: ArrayLike) -> tuple[Array, Array, NDArray[np.bool_]]:
    flags = check.finite("broke", True if broke is None else broke)
    check.refuse("broke", flags, (flags != 0) & (flags != 1), "it must be True or False.")
    checked = {name: check.positive(name, values) for name, values in columns.items()}
    level, outcome, flags = same_length(**checked, broke=flags)
    return level, outcome, flags == 1


def _fit(
    level: Array, outcome: Array, broke: NDArray[np.bool_], confidence: float, levels: str
) -> Line:
    confidence = check.single("confidence", check.open_fraction("confidence", confidence))
    if broke.sum() < 3:
        raise ValueError(
            f"Only {broke.sum()} of the {broke.size} specimens broke, and n with an interval "
            "needs at least three breaks. Test more specimens, or for longer."
        )
    if np.ptp(np.log(level[broke])) < 1e-6:
        raise ValueError(
            f"Every break is at {level[broke][0]:g}, but n is a slope: "
            f"it needs breaks at two or more {levels}."
        )
    return fit_line(np.log(level), np.log(outcome), broke, confidence)


def _result(
    test: Literal["static", "dynamic"],
    n: float,
    interval: tuple[float, float],
    line: Line,
    broke: NDArray[np.bool_],
    confidence: float,
) -> FatigueFit:
    if np.isinf(line.modulus):
        warn(
            "The breaks lie exactly on a line, so the interval for n has no width and means "
            "nothing. Give every specimen's result, not values read from a fitted line."
        )
    elif interval[0] <= 2 or np.isinf(interval[1]):
        warn(
            f"These data hardly fix n: its interval runs from {interval[0]:.3g} to "
            f"{interval[1]:.3g}. Test more specimens, over a wider range."
        )
    return FatigueFit(
        test=test,
        n=float(n),
        interval=(float(interval[0]), float(interval[1])),
        confidence=confidence,
        specimens=broke.size,
        breaks=int(broke.sum()),
        _line=line,
    )
