"""How much water the air holds."""

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._checks import Result
from ...units import MPa, celsius

_CRITICAL_TEMPERATURE, _CRITICAL_PRESSURE = 647.096, 22.064 * MPa
_SATURATION_TERMS = {
    1.0: -7.85951783,
    1.5: 1.84408259,
    3.0: -11.7866497,
    3.5: 22.6807411,
    4.0: -15.9618719,
    7.5: 1.80122502,
}


def vapor_pressure(temperature: ArrayLike, humidity: ArrayLike) -> Result:
    r"""Partial pressure of water in the air, in Pa.

    .. math:: p = h\, p_\mathrm{sat}(T)

    ``temperature`` is in K, from -60 to 200 °C, and the relative ``humidity`` is a fraction from 0
    to 1. The saturation pressure is the IAPWS formula for liquid water. Below freezing it is
    continued over supercooled water, which is how weather records state humidity. Agrees with
    Muraoka et al. (1998), Table 1.

    >>> print(f"{vapor_pressure(celsius(25), 0.60):.0f} Pa")
    1902 Pa
    """
    kelvin = check.temperature("temperature", temperature)
    outside = (kelvin < celsius(-60) - 0.5) | (kelvin > celsius(200))
    check.refuse("temperature", kelvin, outside, "it must lie from 213 to 473 K (-60 to 200 °C).")
    below_critical = 1 - kelvin / _CRITICAL_TEMPERATURE
    series = sum(factor * below_critical**power for power, factor in _SATURATION_TERMS.items())
    saturation = _CRITICAL_PRESSURE * np.exp(series * _CRITICAL_TEMPERATURE / kelvin)
    return check.unwrap(check.fraction("humidity", humidity) * saturation)
