"""Input checks. Each returns a float array, or raises a ValueError that names the bad value."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .units import GPa, kPa

Array: TypeAlias = NDArray[np.float64]
Result: TypeAlias = float | Array

# No brittle solid in this book carries more: flawless silica breaks near 14 to 20 GPa.
HIGHEST_STRESS = 25 * GPa
LOWEST_STRESS = 10 * kPa


def unwrap(values: ArrayLike) -> Result:
    """A plain float for a single value, and an array otherwise."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def refuse(name: str, values: Array, bad: ArrayLike, problem: str) -> None:
    """Raise for the first element where ``bad`` holds: "<name>[3] is -1: <problem>"."""
    if np.count_nonzero(bad):  # several times as fast as np.any on a single value
        values, bad = np.broadcast_arrays(values, bad)
        index = np.unravel_index(np.argmax(bad), bad.shape)
        place = f"[{', '.join(map(str, index))}]" if index else ""
        raise ValueError(f"{name}{place} is {values[index]:.6g}: {problem}")


def finite(name: str, values: ArrayLike) -> Array:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a number or an array of numbers, not {values!r}."
        ) from None
    if values is None:
        raise ValueError(f"{name} is missing: give a number.")
    if hasattr(values, "mask") and np.ma.isMaskedArray(values):  # np.ma is slow to import
        problem = "it is masked, and would be used all the same. Leave it out."
        refuse(name, array, np.ma.getmaskarray(values), problem)
    refuse(name, array, ~np.isfinite(array), "it must be a finite number.")
    return array


def positive(name: str, values: ArrayLike) -> Array:
    array = finite(name, values)
    refuse(name, array, array <= 0, "it must be above zero.")
    return array


def not_negative(name: str, values: ArrayLike) -> Array:
    array = finite(name, values)
    refuse(name, array, array < 0, "it cannot be negative.")
    return array


def fraction(name: str, values: ArrayLike) -> Array:
    """From 0 to 1, ends included."""
    array = finite(name, values)
    refuse(name, array, (array < 0) | (array > 1), "it must lie from 0 to 1 (1 % is 0.01).")
    return array


def open_fraction(name: str, values: ArrayLike) -> Array:
    """Between 0 and 1, ends excluded, as a target probability must be."""
    array = finite(name, values)
    refuse(name, array, (array <= 0) | (array >= 1), "it must lie between 0 and 1 (1 % is 0.01).")
    return array


def stress(name: str, values: ArrayLike) -> Array:
    """A tensile stress in Pa. An array may sweep up from zero, so its largest value is judged."""
    array = not_negative(name, values)
    largest = array.max(initial=0.0)
    if 0 < largest < LOWEST_STRESS:
        hint = f"stresses are in Pa. Did you mean {largest:g} * {'GPa' if largest < 20 else 'MPa'}?"
        refuse(name, array, array == largest, hint)
    refuse(name, array, array > HIGHEST_STRESS, "no glass carries that. Stresses are in Pa.")
    return array


def temperature(name: str, values: ArrayLike) -> Array:
    """A temperature in kelvin. Anything colder than the weather on Earth is taken for Celsius."""
    array = finite(name, values)
    hint = "temperatures are in kelvin. For degrees Celsius, use fiberlife.units.celsius()."
    refuse(name, array, array < 173.0, hint)
    return array


def single(name: str, values: Array) -> float:
    """One number, where an array would have no meaning."""
    if values.ndim:
        raise ValueError(f"{name} must be a single number, not an array of shape {values.shape}.")
    return float(values)
