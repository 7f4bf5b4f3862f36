"""`fit_weibull`: checks the data, runs the fit, and says what there is to doubt."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._warnings import warn
from ._likelihood import LOWEST_MODULUS, Likelihood
from ._one import Optimum, fit_one
from ._result import WeibullFit, from_optimum
from ._sample import StrengthSample, checked_truncation
from ._two import fit_two
from ._verdict import verdict


def fit_weibull(
    sample: StrengthSample | ArrayLike,
    populations: int = 1,
    *,
    broke: ArrayLike | None = None,
    count: ArrayLike | None = None,
    truncated_at: ArrayLike | None = None,
    gauge_length: ArrayLike | None = None,
    reference_length: float | None = None,
) -> WeibullFit:
    r"""Fit one or two Weibull populations of flaws to strengths, by maximum likelihood.

    .. math:: F = 1 - e^{-H}, \quad H = \frac{L}{L_0} \sum_k (s / s_k)^{m_k}

    ``sample`` is a :class:`StrengthSample`, or strengths in any one unit, which the scales share.
    ``broke`` is False for a specimen that was still whole at its value, and ``count`` is the
    number of specimens in each row. ``truncated_at`` is the strength below which a specimen could
    not have entered the sample. ``gauge_length`` is L, in m. Each is one value or one a row.

    ``reference_length`` is :math:`L_0`, by default the longest gauge length. If no gauge length
    is known, it is taken to be the specimens' own.

    Two populations need no starting guess. The result is the highest local maximum at which the
    steeper population causes five breaks or more, which keeps it off the spike that the likelihood
    has at the largest value. If the data do not support two, a warning says so. The result then
    has two only if a weak tail is at least possible, and otherwise it is the fit of one.

    >>> fit = fit_weibull([1, 2, 3, 4, 5, 6], broke=[1, 1, 1, 1, 1, 0], count=[1, 1, 1, 1, 1, 100])
    >>> print(f"{fit.modulus:.4f}, {fit.scale:.3f}")
    1.2155, 71.832

    Aso et al. (2012), eq. 2 and Figure 3.
    """
    if np.ndim(populations) or populations not in (1, 2):
        raise ValueError(
            f"populations is {populations!r}: it must be 1 or 2. Give other options by name."
        )
    sample = _as_sample(sample, broke=broke, count=count, gauge_length=gauge_length)
    _refuse_degenerate(sample)
    floors = checked_truncation(sample, truncated_at)
    if reference_length is not None:
        length = _checks.positive("reference_length", reference_length)
        reference_length = _checks.single("reference_length", length)
    elif sample.gauge_length is not None:
        reference_length = float(sample.gauge_length.max())

    data = Likelihood(sample, floors, reference_length)
    if data.mean > -1e-12:
        raise ValueError(_no_scatter(sample))
    best = fit_one(data)
    if data.truncated and best.moduli[0] <= LOWEST_MODULUS:
        raise ValueError(
            "The strengths crowd against truncated_at more than any Weibull population would, so "
            "the modulus has no estimate above zero. Check truncated_at, or test more specimens."
        )
    _warn_if_mixed(sample)
    if populations == 2:
        best = _two_if_possible(data, best)
    return from_optimum(data, best, sample, floors, reference_length)


def _as_sample(sample: StrengthSample | ArrayLike, **columns: ArrayLike | None) -> StrengthSample:
    if not isinstance(sample, StrengthSample):
        return StrengthSample(sample, **columns)
    given = {name: values for name, values in columns.items() if values is not None}
    merged = replace(sample, **given) if given else sample  # type: ignore[arg-type]
    for name in given:
        held = getattr(sample, name)
        unset = held is None or (name != "gauge_length" and np.all(held == 1))
        if not unset and not np.array_equal(held, getattr(merged, name)):
            raise ValueError(f"The sample already has a different {name}. Leave {name}= out.")
    return merged


def _refuse_degenerate(sample: StrengthSample) -> None:
    if len(sample) < 2 and sample.specimens < 2:
        raise ValueError(
            f"A Weibull fit needs at least two specimens, and there are {sample.specimens}. "
            "Test more: thirty is usual."
        )
    if not sample.broke.any():
        raise ValueError(
            "No specimen broke, so the strength has no finite estimate. Test to a higher stress, "
            "or check that broke is True for the specimens that broke."
        )


def _no_scatter(sample: StrengthSample) -> str:
    largest = sample.strength.max()
    if sample.strength.min() > largest * (1 - 1e-9):
        return (
            f"All the strengths are equal ({largest:.6g}), so the modulus has no finite estimate. "
            "Check that this is the right column, and that it was not rounded."
        )
    return (
        f"The only breaks are at the largest value ({largest:.6g}), so the modulus has no finite "
        "estimate. Test until specimens have broken at two or more stresses."
    )


def _warn_if_mixed(sample: StrengthSample) -> None:
    rates = sample.stress_rate
    # Strength goes as rate^(1/(n + 1)), so a machine's scatter of a quarter moves it by only 1 %.
    if rates is not None and rates.max() > 1.25 * rates.min():
        warn(
            f"The stress rates differ by a factor of {rates.max() / rates.min():.3g}. Glass is "
            "stronger when loaded faster, so pooling them lowers the modulus. Fit each rate "
            "alone, with sample.select(sample.stress_rate == rate)."
        )
    if len(lots := sample.lots) > 1:
        warn(
            f"The sample pools {len(lots)} lots. If they differ, the fit describes none of them. "
            f"Fit each alone, as with sample.select(lot={lots[0]!r})."
        )


def _two_if_possible(data: Likelihood, one: Optimum) -> Optimum:
    two = fit_two(data, one)
    judged = verdict(one, two)
    if two is None or judged.populations == 1:
        # A doubtful weak tail is the cautious thing to keep. A doubtful cluster at the top is not.
        if two is None or two.expected[1] < data.breaks / 4:
            warn(f"{judged.conclusion} The fit of one population is returned instead.")
            return one
        warn(f"{judged.conclusion} The second may be chance: prefer populations=1.")
    elif two.moduli[0] <= LOWEST_MODULUS * (1 + 1e-9):
        warn(
            f"The weak breaks do not fix a modulus above zero, so it is held at {LOWEST_MODULUS}. "
            "Do not extrapolate from it: use the proof test's break rate for the weak flaws."
        )
    elif two.expected[0] < 2.5:
        warn(
            f"The weak population rests on about {max(two.expected[0], 1):.0f} of the breaks, too "
            "few to fix its modulus. Check those specimens for handling damage, and see "
            "fit.intervals() before you extrapolate."
        )
    return two
