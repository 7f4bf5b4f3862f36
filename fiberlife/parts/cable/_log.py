"""From the times in a temperature log to the time that each reading stands for."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _checks as checks
from ..._checks import Array
from ...units import hour

# A pause this short cannot hide the heat of a day, however fast the logger usually runs.
_SHORTEST_GAP = 3 * hour
_GAP_RATIO = 3
_NEIGHBORS = 11


def elapsed(time: ArrayLike) -> Array:
    """Seconds since the first reading, from seconds, dates or time differences."""
    values = np.asarray(time)
    if values.ndim != 1 or values.size < 2:
        raise ValueError("A log needs a list of at least two times, one for each temperature.")
    if values.dtype.kind == "O" and isinstance(values[0], date | timedelta):
        try:
            values = (values - values[0]).astype("timedelta64[us]")
        except (TypeError, ValueError):
            raise ValueError(
                "time must hold seconds or dates, all of one kind and none of them missing."
            ) from None
    if values.dtype.kind in "Mm":
        values = (values - values[0]).astype("timedelta64[us]") / np.timedelta64(1, "s")
    seconds = checks.finite("time", values)
    falls = np.flatnonzero(np.diff(seconds) < 0)
    if falls.size:
        raise ValueError(
            f"time[{falls[0] + 1}] is earlier than the time before it. Sort the log by time."
        )
    return seconds - seconds[0]


def weigh(time: Array, longest_step: float | None) -> tuple[Array, NDArray[np.bool_]]:
    """The seconds that each reading stands for, and which of the steps between them are gaps."""
    from scipy.ndimage import median_filter

    steps = np.diff(time)
    moving = steps > 0
    if not moving.any():
        raise ValueError("The log covers no time: it needs readings at two different times.")
    # The usual step is a local one, so that a logger set to a slower pace is not one long gap.
    usual = np.zeros_like(steps)
    usual[moving] = median_filter(steps[moving], size=_NEIGHBORS, mode="mirror")
    if longest_step is None:
        limit = np.maximum(_GAP_RATIO * usual, _SHORTEST_GAP)
    else:
        limit = checks.positive("longest_step", longest_step)
        checks.single("longest_step", limit)
    is_gap = steps > limit
    # A reading beside a gap keeps half a usual step, so that even a lone one counts.
    steps = np.where(is_gap, np.minimum(usual, limit), steps)
    return (np.append(steps, 0) + np.append(0, steps)) / 2, is_gap
