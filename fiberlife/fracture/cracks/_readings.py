"""From microscope readings of a growing crack to its velocity against stress intensity."""

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._checks import Array
from ..._warnings import warn
from ...units import um
from ._geometry import crack_depth, crack_stress_intensity
from ._inputs import same_length

# With n = 40, a 5 % rise in K between readings makes the mean velocity 15 % too low.
_WIDEST_STEP = 0.05


def reduce_crack_readings(
    time: ArrayLike, surface_length: ArrayLike, *, force: float, diameter: float = 125 * um
) -> tuple[Array, Array]:
    r"""Stress intensities (Pa m^0.5) and velocities (m/s) of one crack under a steady load.

    .. math:: v_i = \frac{a_{i+1} - a_i}{t_{i+1} - t_i}, \quad
              K_i = K\!\left( \frac{a_i + a_{i+1}}{2} \right)

    ``time`` is in s, ``surface_length`` in m and ``force`` in N. Depths come from
    :func:`crack_depth` and stress intensities from :func:`crack_stress_intensity`, whose ranges
    apply. There is one result for each pair of successive readings. Widely spaced readings
    understate the velocity, so it warns when K rises more than 5 % between two.
    Muraoka et al. (1998), section 3.1.3.

    >>> K, v = reduce_crack_readings([0, 2400, 3600], [52 * um, 53 * um, 54 * um], force=0.81)
    >>> print(K.round(-3), (v / 1e-10).round(1))
    [433000. 439000.] [1.5 3. ]
    """
    times, lengths = same_length(
        time=check.finite("time", time),
        surface_length=check.positive("surface_length", surface_length),
    )
    pull = check.single("force", check.positive("force", force))
    if times.size < 2:
        raise ValueError("A velocity needs at least two readings.")
    hint = "it must be later than the reading before. Put the readings in order."
    check.refuse("time", times, np.diff(times, prepend=-np.inf) <= 0, hint)
    hint = (
        "the crack is no longer than at the reading before, so no velocity follows. "
        "Keep only readings far enough apart to show growth."
    )
    check.refuse("surface_length", lengths, np.diff(lengths, prepend=0) <= 0, hint)

    depth = np.asarray(crack_depth(lengths, diameter=diameter))
    at_readings = np.asarray(crack_stress_intensity(depth, force=pull, diameter=diameter))
    rise = at_readings[1:] / at_readings[:-1] - 1
    if rise.max() > _WIDEST_STEP:
        widest = int(rise.argmax())
        warn(
            f"K rises by {rise.max():.0%} from reading {widest} to reading {widest + 1}, so the "
            "velocity between them is understated. Read the crack more often."
        )
    midway = crack_stress_intensity((depth[1:] + depth[:-1]) / 2, force=pull, diameter=diameter)
    return np.asarray(midway), np.diff(depth) / np.diff(times)
