"""A cable's datasheet ratings, carried to the temperatures of its service (Ivanov et al.)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as checks
from ..._checks import Array, Result
from ..._warnings import ExtrapolationWarning, warn
from ...units import celsius, day, hour, to_celsius
from ._doubts import SAME_TEMPERATURE, doubt_lives, doubt_log, doubt_ratings
from ._profile import ProfileLike, TemperatureProfile, as_profile
from ._results import CableAssessment, CableFailureRates

_REFERENCE_TEMPERATURE = 298.0  # of the base failure rates, eq. 11
_MINIMUM_LIFE_SURVIVAL = 0.999  # what the method takes a "minimum life" to mean, eq. 20
_quantile = NormalDist().inv_cdf


@dataclass(frozen=True, repr=False, kw_only=True)
class Cable:
    """A cable, as its datasheet rates it.

    ``minimum_life`` maps each rated temperature, in K, to the life that 99.9 % of cables reach
    there, in s. ``life_95_at_hottest`` is the life that 95 % reach at the hottest of them. If the
    datasheet has none, repeat the minimum life: the answers are then minimum lives.

    The two activations are :math:`K_E`, in K, for the ageing of the fibres and of the cable's
    structure. The defaults are those of Ivanov et al., Table 2, for one field cable.

    >>> cable = Cable(
    ...     minimum_life={celsius(35): 200_000 * hour, celsius(70): 30_000 * hour},
    ...     life_95_at_hottest=60_000 * hour,
    ... )
    >>> print(f"{cable.operating_life(celsius(35)) / hour:,.0f} h")
    400,000 h
    """

    minimum_life: Mapping[float, float]
    life_95_at_hottest: float
    fiber_activation: float = 13_440.0
    structure_activation: float = 8_050.0

    def __post_init__(self) -> None:
        if not isinstance(self.minimum_life, Mapping) or not self.minimum_life:
            raise ValueError(
                "minimum_life must map at least one temperature to a life, "
                "as in {celsius(70): 30_000 * hour}."
            )
        rated = checks.temperature("rated temperature", list(self.minimum_life))
        lives = checks.positive("minimum_life", list(self.minimum_life.values()))
        if rated.max() < celsius(0):
            raise ValueError(
                f"The hottest rating, {rated.max():g} K, is below freezing. Temperatures are in "
                "kelvin. For degrees Celsius, use fiberlife.units.celsius()."
            )
        if lives.max() < 30 * day:
            unit = "year" if lives.max() < 200 else "hour"
            raise ValueError(
                f"The longest minimum_life is {lives.max():g} s, less than a month. Lives are in "
                f"seconds. Did you mean {lives.max():g} * {unit}?"
            )
        order = np.argsort(rated)
        rated, lives = rated[order], lives[order]
        for index in np.flatnonzero(np.diff(lives) > 0):
            raise ValueError(
                f"minimum_life is longer at {to_celsius(rated[index + 1]):g} °C than at "
                f"{to_celsius(rated[index]):g} °C. Heat cannot lengthen life: check the ratings."
            )
        ratings = dict(zip(rated.tolist(), lives.tolist(), strict=True))
        object.__setattr__(self, "minimum_life", ratings)
        for name in ("life_95_at_hottest", "fiber_activation", "structure_activation"):
            value = checks.single(name, checks.positive(name, getattr(self, name)))
            if name.endswith("activation") and not 500 <= value <= 40_000:
                raise ValueError(
                    f"{name} is {value:g}: it must lie from 500 to 40,000 K. "
                    "Multiply an energy in eV by 11,605, or one in kJ/mol by 120.3."
                )
        if self.life_95_at_hottest < lives[-1]:
            raise ValueError(
                f"life_95_at_hottest is {self.life_95_at_hottest / hour:,.6g} h, below the minimum "
                f"life there, {lives[-1] / hour:,.6g} h. It cannot be; lives are in seconds."
            )
        doubt_lives(lives, self.life_95_at_hottest)

    @property
    def variation(self) -> float:
        r"""The coefficient of variation of life, taken to be the same at every temperature.

        .. math:: \nu = (T_{95} - T_{min}) / (\chi_{99.9} T_{95} - \chi_{95} T_{min})

        Each :math:`\chi` is a quantile of the normal distribution. Ivanov et al., from eq. 20.
        """
        minimum, life_95 = self._ratings[1][-1], self.life_95_at_hottest
        spread = _quantile(_MINIMUM_LIFE_SURVIVAL) * life_95 - _quantile(0.95) * minimum
        return float((life_95 - minimum) / spread)

    def operating_life(
        self, profile: ProfileLike, severity: float = 1, *, survival: float = 0.95
    ) -> float:
        """The life, in s, that the share ``survival`` of cables reach under a profile.

        ``profile`` is a :class:`TemperatureProfile`, a mapping of temperature in K to share of the
        time, or one steady temperature. No part of it may be hotter than the hottest rating.
        ``severity`` is the factor :math:`K_e` for the environment, 1 for that of the ratings.
        :meth:`assess` gives the equations and the steps.
        """
        return self.assess(profile, severity, survival=survival).life

    def assess(
        self, profile: ProfileLike, severity: float = 1, *, survival: float = 0.95
    ) -> CableAssessment:
        r"""The operating life with its working, for the arguments of :meth:`operating_life`.

        .. math:: K^* = e^{-K_E (1/T_{eq} - 1/T_{max})}, \quad
                  T_\gamma = \frac{1 - \nu \chi_\gamma}{1 - \nu \chi_{99.9}} \,
                  \frac{\min[T_{min}(K_1^*), T_{min}(K_3^*)]}{K_e}

        :math:`T_{min}(K^*)` joins the ratings by straight lines and is flat below the coolest.
        Ivanov et al., eqs. 11 to 13 and 16 to 20.
        """
        profile = self._within_ratings(profile)
        severity = _severity(severity)
        scale = self._percentile_ratio(survival) / severity
        activations = {"fiber": self.fiber_activation, "structure": self.structure_activation}
        equivalent, coefficient, lives = {}, {}, {}
        steady = np.full(profile.share.shape, np.inf)
        for name, activation in activations.items():
            equivalent[name] = profile.equivalent_temperature(activation)
            coefficient[name] = float(self._coefficient(equivalent[name], activation))
            lives[name] = scale * float(self._interpolate(equivalent[name], activation))
            steady = np.minimum(steady, self._interpolate(profile.temperature, activation))
        life = min(lives.values())
        tied = np.isclose(life, max(lives.values()), rtol=1e-9)
        shorter = min(lives, key=lives.__getitem__)
        doubt_ratings(*self._ratings, profile, equivalent[shorter], life / scale)
        doubt_log(profile)
        return CableAssessment(
            life=life,
            survival=survival,
            severity=severity,
            governing="both" if tied else shorter,
            equivalent_temperature=equivalent,
            coefficient=coefficient,
            process_life=lives,
            cumulative_damage_life=scale / float(profile.share @ (1 / steady)),
        )

    def capacity_factor_life(self, temperature: ArrayLike, duty: ArrayLike = 1) -> Result:
        r"""The 95 % life, in s, by the older capacity-factor method. For comparison only.

        .. math:: T_{95} = T_{95,max} / (K_c K_{or}), \quad K_c = t / t_{max}

        ``temperature`` is in K, but the method divides degrees Celsius, so it has no answer at or
        below 0 °C. ``duty`` is :math:`K_{or}`, the share of the time in use. Ivanov et al.,
        eqs. 2 and 3.
        """
        kelvin = checks.temperature("temperature", temperature)
        hottest = self._ratings[0][-1]
        problem = f"the method holds from above 0 °C to {to_celsius(hottest):g} °C ({hottest:g} K)."
        outside = (kelvin <= celsius(0)) | (kelvin > hottest + SAME_TEMPERATURE)
        checks.refuse("temperature", kelvin, outside, problem)
        in_use = checks.positive("duty", checks.fraction("duty", duty))
        capacity = to_celsius(kelvin) / to_celsius(hottest)
        return checks.unwrap(self.life_95_at_hottest / (capacity * in_use))

    def failure_rates(
        self,
        profile: ProfileLike,
        base_rates: Sequence[float],
        *,
        fibers: int,
        length: float,
        rewinding_rate: float = 0,
        severity: float = 1,
        fiber_rewinding_factor: float = 1,
        structure_rewinding_factor: float = 1,
        attenuation_factor: float = 1,
    ) -> CableFailureRates:
        r"""The five failure flows of ``length`` metres of cable with ``fibers`` fibres, per s.

        .. math:: \lambda_1 &= \lambda_{b1} m K_{T1} L K_e, &
                  \lambda_2 &= \lambda_{b2} m K_b K_{T2} L K_e, \\
                  \lambda_3 &= \lambda_{b3} K_{T3} L K_e, &
                  \lambda_4 &= \lambda_{b4} K_b K_{T4} L K_e, \quad
                  \lambda_5 = \lambda_{b5} m K_{T1} K_{cs}

        ``base_rates`` are the five :math:`\lambda_b` at 298 K, from a reliability data book: the
        first and third per m per s, the second and fourth per m per rewinding, the fifth per s.
        ``rewinding_rate`` is :math:`K_b`, per s. The three factors are the data book's
        :math:`K_{T2}`, :math:`K_{T4}` and :math:`K_{cs}`. Ivanov et al., eqs. 5 to 15.
        """
        profile = self._within_ratings(profile)
        base = checks.not_negative("base_rates", base_rates)
        if base.shape != (5,):
            raise ValueError(f"base_rates has {base.size} values. Give five, with 0 for no flow.")
        count = _number("fibers", fibers)
        if count != round(count):
            raise ValueError(f"fibers is {count:g}: it must be a whole number.")
        exposed = _number("length", length) * _severity(severity)
        rewinding = checks.not_negative("rewinding_rate", rewinding_rate)
        wound = exposed * checks.single("rewinding_rate", rewinding)
        fiber, structure = (
            _pace(profile.equivalent_temperature(activation), _REFERENCE_TEMPERATURE, activation)
            for activation in (self.fiber_activation, self.structure_activation)
        )
        factors = [
            count * fiber * exposed,
            count * wound * _number("fiber_rewinding_factor", fiber_rewinding_factor),
            structure * exposed,
            wound * _number("structure_rewinding_factor", structure_rewinding_factor),
            count * fiber * _number("attenuation_factor", attenuation_factor),
        ]
        return CableFailureRates(*(base * np.array(factors)).tolist())

    @property
    def _ratings(self) -> tuple[Array, Array]:
        return np.array(list(self.minimum_life)), np.array(list(self.minimum_life.values()))

    def _coefficient(self, temperature: Result, activation: float) -> Array:
        return _pace(temperature, self._ratings[0][-1], activation)

    def _interpolate(self, temperature: Result, activation: float) -> Array:
        rated, lives = self._ratings
        knots = self._coefficient(rated, activation)
        return np.asarray(np.interp(self._coefficient(temperature, activation), knots, lives))

    def _percentile_ratio(self, survival: float) -> float:
        survival = checks.single("survival", checks.open_fraction("survival", survival))
        remaining = 1 - self.variation * _quantile(survival)
        if remaining <= 0:
            raise ValueError(
                f"survival is {survival:.10g}: the method's normal distribution gives no life "
                "above zero so far into its tail. Ask for 0.999 or less."
            )
        if survival < 0.5:
            warn(
                f"survival is {survival:g}, so most cables fail before this life. For a failure "
                f"probability of {survival:g}, give survival={1 - survival:g}."
            )
        if survival > _MINIMUM_LIFE_SURVIVAL:
            warn(
                "The ratings say nothing of survival above 99.9 %. This life rests on the tail of "
                "an assumed normal distribution.",
                ExtrapolationWarning,
            )
        return remaining / (1 - self.variation * _quantile(_MINIMUM_LIFE_SURVIVAL))

    def _within_ratings(self, given: ProfileLike) -> TemperatureProfile:
        profile, limit = as_profile(given), self._ratings[0][-1]
        if profile.hottest > limit + SAME_TEMPERATURE:
            above = profile.share[profile.temperature > limit + SAME_TEMPERATURE].sum()
            raise ValueError(
                f"The profile reaches {to_celsius(profile.hottest):.5g} °C, and spends "
                f"{100 * above:.3g} % of its time above the hottest rating, {to_celsius(limit):g} "
                "°C. The method has no answer there. Keep the cable cooler, or ask its maker for "
                "a rating at that temperature."
            )
        return profile

    def __repr__(self) -> str:
        ratings = ", ".join(
            f"{life / hour:,.0f} h at {to_celsius(temperature):g} °C"
            for temperature, life in self.minimum_life.items()
        )
        return (
            f"Cable with a minimum life of {ratings}\n"
            f"  95 % life at the hottest: {self.life_95_at_hottest / hour:,.0f} h"
        )


def _pace(temperature: Result, reference: float, activation: float) -> Array:
    """How many times faster than at ``reference`` an Arrhenius process runs."""
    return np.exp(-activation * (1 / np.asarray(temperature) - 1 / reference))


def _number(name: str, value: float) -> float:
    return checks.single(name, checks.positive(name, value))


def _severity(value: float) -> float:
    if _number("severity", value) < 1:
        raise ValueError(
            f"severity is {value:g}: it must be 1 (the conditions of the ratings) or more."
        )
    return float(value)
