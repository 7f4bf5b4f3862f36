"""Reasons to doubt a cable's life: odd or too few ratings, and too thin a log."""

import numpy as np

from ..._checks import Array
from ..._warnings import ExtrapolationWarning, warn
from ...units import day, to_celsius, year
from ._profile import TemperatureProfile

SAME_TEMPERATURE = 1e-6  # K, so that 158 °F is not hotter than 70 °C

# At steady temperatures the paper's own cable stays within this factor of an Arrhenius curve.
_BULGE = 1.5
# Its 95 % life is twice its minimum life, and its longest rating is 23 years.
_WIDEST_SCATTER, _LONGEST_RATING = 10, 1000 * year


def doubt_lives(lives: Array, life_95: float) -> None:
    """Warn of a life in the wrong unit. ``lives`` are the ratings, the hottest last."""
    if lives[0] > _LONGEST_RATING:
        warn(f"A minimum_life is {lives[0] / year:,.0f} years. Did you multiply hours by year?")
    if life_95 > _WIDEST_SCATTER * lives[-1]:
        warn(
            f"life_95_at_hottest is {life_95 / lives[-1]:,.0f} times the minimum life there, and "
            "every answer grows by that factor. Check that both are in seconds."
        )


def doubt_ratings(
    rated: Array, lives: Array, profile: TemperatureProfile, equivalent: float, minimum_life: float
) -> None:
    """Warn if ``minimum_life``, found at the ``equivalent`` temperature, says too much."""
    if rated.size == 1 and profile.mean < rated[0] - SAME_TEMPERATURE:
        warn(
            f"With one rating, at {to_celsius(rated[0]):g} °C, the method gives no credit for "
            "running cooler: the answer is that rating's life. Ask the maker for a second one."
        )
    arrhenius = np.exp(np.interp(-1 / equivalent, -1 / rated, np.log(lives)))
    # Straight lines between ratings can promise more hot hours than the datasheet does.
    shares = [profile.share[profile.temperature >= t - SAME_TEMPERATURE].sum() for t in rated]
    used = minimum_life * np.array(shares) / lives
    if used.max() > 1.01:
        warn(
            f"This life is too long: it spends {used.max():.2f} times the rated life at "
            f"{to_celsius(rated[used.argmax()]):g} °C or above. Use the "
            "cumulative_damage_life of Cable.assess instead."
        )
    elif minimum_life > _BULGE * arrhenius:
        above = int(np.searchsorted(rated, equivalent))
        warn(
            f"The ratings at {to_celsius(rated[above - 1]):g} and {to_celsius(rated[above]):g} °C "
            "are far apart, and the method is hopeful between them: an Arrhenius curve through "
            f"both gives {100 * arrhenius / minimum_life:.0f} % of this life. Ask the maker for a "
            f"rating near {to_celsius(equivalent):.0f} °C."
        )


def doubt_log(profile: TemperatureProfile) -> None:
    """Warn if a log may have missed the hottest season."""
    if profile.duration is not None and profile.duration < 0.9 * year:
        warn(
            f"The log covers only {profile.duration / day:.3g} days. The life assumes that "
            "they stand for the whole year: check that they include the hottest season.",
            ExtrapolationWarning,
        )
    elif profile.coverage < 0.9:
        warn(
            f"Gaps take up {100 * (1 - profile.coverage):.0f} % of the log. The life assumes "
            "that they were no hotter than the rest: check when they fell.",
            ExtrapolationWarning,
        )
