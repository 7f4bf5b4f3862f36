"""Checks on a load in service, for the slips that would make it look safe."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._warnings import warn
from ..units import MPa

# A span of fibre carries more than this under its own weight.
SLIGHTEST_STRESS = 1 * MPa
_MOST_YEARS = 100


def service_stress(name: str, values: ArrayLike) -> Array:
    """A stress in Pa. One in kPa or psi would pass for a harmless load."""
    stress = check.stress(name, values)
    if 0 < (largest := stress.max(initial=0.0)) < SLIGHTEST_STRESS:
        warn(f"{name} is {largest:g} Pa, which is next to no load. Write it as in 200 * MPa.")
    return stress


def seconds(name: str, values: ArrayLike) -> Array:
    """A time in s. NumPy would read its own dates and spans as counts of days or nanoseconds."""
    time = check.not_negative(name, values)
    if np.asarray(values).dtype.kind in "mM":
        raise ValueError(
            f"{name} must be a number of seconds, not a date or a time span. "
            "Divide a span by np.timedelta64(1, 's')."
        )
    return time


def service_time(name: str, values: ArrayLike) -> Array:
    """A time in s. Multiplying by a unit gives a float, so a small integer has had none."""
    time = seconds(name, values)
    longest = time.max(initial=0.0)
    if np.asarray(values).dtype.kind in "iu" and 0 < longest <= _MOST_YEARS:
        warn(
            f"{name} is {longest:g} seconds. Did you mean {longest:g} * year? "
            f"If not, write {longest:g} * second."
        )
    return time


def check_shapes(**named: ArrayLike) -> None:
    """Refuse arrays that do not broadcast together, by name."""
    shapes = {name: np.shape(values) for name, values in named.items()}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"These arrays' shapes do not match: {listed}. Give them one length, or make one a "
            "column, as in time[:, None], for every combination."
        ) from None
