"""Input checks for crack measurements."""

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._checks import Array
from ...units import MPa, kPa


def stress_intensities(name: str, values: ArrayLike) -> Array:
    """Stress intensities in Pa m^0.5. An array may sweep up from zero, so its largest is judged."""
    array = check.not_negative(name, values)
    largest = array.max(initial=0.0)
    if 0 < largest < kPa:
        hint = f"stress intensities are in Pa m^0.5. Did you mean {largest:g} * MPa?"
        check.refuse(name, array, array == largest, hint)
    check.refuse(name, array, array > 50 * MPa, "no brittle solid carries that many Pa m^0.5.")
    return array


def same_length(**columns: Array) -> list[Array]:
    """The columns of one table. The first sets the length; the others may be single values."""
    (first_name, first), *others = columns.items()
    if first.ndim != 1:
        raise ValueError(f"{first_name} must be a list of values, one for each measurement.")
    for name, column in others:
        if column.ndim and column.shape != first.shape:
            raise ValueError(
                f"{first_name} has {first.size} values but {name} has shape {column.shape}. "
                "Give one of each for every measurement."
            )
    return [np.broadcast_to(column, first.shape) for column in columns.values()]
