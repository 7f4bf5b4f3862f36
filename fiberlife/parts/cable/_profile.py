"""The temperatures that a cable meets, each with its share of the time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as checks
from ..._checks import Array
from ...units import day, to_celsius
from . import _log

# Three shares typed as 0.333 are still the whole of the time.
_ROUNDING = 0.002


@dataclass(frozen=True, eq=False, repr=False)
class TemperatureProfile:
    """Temperatures in K, and the share of the time spent at each. The shares add up to 1.

    Build one from two arrays, with :meth:`from_shares`, or with :meth:`from_log`. The remaining
    fields describe a log: ``time`` of each reading and the (start, end) of its ``gaps``, both in s
    since the log began; the ``duration`` covered, in s, without the gaps; and the number of
    ``missing`` readings. ``source`` is the reader's record of the file, if there was one.

    >>> from fiberlife.units import celsius
    >>> TemperatureProfile([celsius(20), celsius(60)], [0.9, 0.1])
    Temperature profile: 20.0 to 60.0 °C, mean 24.0 °C
    """

    temperature: Array
    share: Array
    time: Array | None = field(default=None, kw_only=True)
    duration: float | None = field(default=None, kw_only=True)
    gaps: tuple[tuple[float, float], ...] = field(default=(), kw_only=True)
    missing: int = field(default=0, kw_only=True)
    source: Any = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        temperature = np.array(checks.temperature("temperature", self.temperature), ndmin=1)
        share = np.atleast_1d(checks.not_negative("share", self.share))
        if temperature.ndim != 1 or temperature.shape != share.shape or not share.size:
            raise ValueError(
                f"There are {temperature.size} temperatures and {share.size} shares. "
                "Give a flat list of at least one temperature, and one share for each."
            )
        total = share.sum()
        if abs(total - 1) > _ROUNDING:
            raise ValueError(
                f"The shares of time add up to {total:.6g}, not to 1. Account for all of the "
                "time, storage and idle time too, and write 25 % as 0.25."
            )
        for name, values in (("temperature", temperature), ("share", share / total)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @classmethod
    def from_shares(cls, shares: Mapping[float, float], *, source: Any = None) -> Self:
        """A profile from a mapping of temperature, in K, to share of the time.

        >>> from fiberlife.units import celsius
        >>> TemperatureProfile.from_shares({celsius(10): 0.5, celsius(30): 0.5})
        Temperature profile: 10.0 to 30.0 °C, mean 20.0 °C
        """
        return cls(np.array(list(shares)), np.array(list(shares.values())), source=source)

    @classmethod
    def from_log(
        cls,
        time: ArrayLike,
        temperature: ArrayLike,
        *,
        longest_step: float | None = None,
        source: Any = None,
    ) -> Self:
        """A profile from a logged series: times in s or as dates, and temperatures in K.

        Each reading stands for half the step before it and half the step after, so steps may be
        uneven. Times may repeat but not fall. A temperature of NaN is a missing reading.

        A step longer than ``longest_step``, in s, is a gap: it is reported and left out, which
        assumes that it resembled the rest of the log. By default a gap is longer than both three
        hours and three times the steps around it.

        >>> from fiberlife.units import celsius, hour
        >>> time = np.array([0, 1, 2, 3, 51, 52, 53]) * hour
        >>> TemperatureProfile.from_log(time, celsius(np.array([20, 20, 20, 20, 40, 40, 40])))
        Temperature profile: 20.0 to 40.0 °C, mean 28.3 °C
          7 readings cover 0.25 days
          left out: 1 gap of 1.96 days in all (89 % of the log)
        """
        seconds = _log.elapsed(time)
        try:
            readings = np.asarray(temperature, dtype=float)
        except (TypeError, ValueError):
            raise ValueError("temperature must hold numbers, with NaN for a missing one.") from None
        if readings.shape != seconds.shape:
            raise ValueError(
                f"The log has {seconds.size} times and {readings.size} temperatures. "
                "Give a flat list with one temperature for each time."
            )
        present = ~np.isnan(readings)
        # Checked before anything is removed, so that a refusal names the caller's own index.
        checks.temperature("temperature", np.where(present, readings, 300.0))
        seconds = seconds[present]
        weight, is_gap = _log.weigh(seconds, longest_step)
        starts, ends = seconds[:-1][is_gap].tolist(), seconds[1:][is_gap].tolist()
        return cls(
            readings[present],
            weight / weight.sum(),
            time=seconds,
            duration=float(weight.sum()),
            gaps=tuple(zip(starts, ends, strict=True)),
            missing=int((~present).sum()),
            source=source,
        )

    @property
    def mean(self) -> float:
        """The mean temperature over time, in K."""
        return float(self.share @ self.temperature)

    @property
    def hottest(self) -> float:
        """The highest temperature at which any time is spent, in K."""
        return float(self.temperature[self.share > 0].max())

    @property
    def coverage(self) -> float:
        """The share of a log's span that is not lost in gaps; 1 for shares of time."""
        if self.time is None or self.duration is None:
            return 1.0
        return self.duration / float(self.time[-1] - self.time[0])

    def equivalent_temperature(self, activation: float) -> float:
        r"""The steady temperature, in K, that ages the cable as fast as this profile does.

        .. math:: e^{-K_E / T_{eq}} = \sum_i s_i \, e^{-K_E / T_i}

        ``activation`` is :math:`K_E`, the activation energy over Boltzmann's constant, in K.
        Ivanov et al., eqs. 12 and 13, in which the choice of :math:`T_{max}` cancels.

        >>> from fiberlife.units import celsius
        >>> profile = TemperatureProfile([celsius(20), celsius(60)], [0.9, 0.1])
        >>> print(f"{to_celsius(profile.equivalent_temperature(13_440)):.1f} °C")
        42.3 °C
        """
        activation = checks.single("activation", checks.positive("activation", activation))
        hottest = self.hottest
        pace = np.exp(-activation * np.maximum(1 / self.temperature - 1 / hottest, 0))
        return float(1 / (1 / hottest - np.log(self.share @ pace) / activation))

    def __repr__(self) -> str:
        coolest = to_celsius(float(self.temperature[self.share > 0].min()))
        lines = [
            f"Temperature profile: {coolest:.1f} to {to_celsius(self.hottest):.1f} °C, "
            f"mean {to_celsius(self.mean):.1f} °C"
        ]
        if self.duration is not None:
            lines.append(f"  {self.share.size:,} readings cover {self.duration / day:.4g} days")
            if self.gaps:
                lost = self.duration * (1 / self.coverage - 1)
                lines.append(
                    f"  left out: {_count(len(self.gaps), 'gap')} of {lost / day:.3g} days in all "
                    f"({100 * (1 - self.coverage):.2g} % of the log)"
                )
        if self.missing:
            lines.append(f"  left out: {_count(self.missing, 'missing reading')}")
        return "\n".join(lines)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


ProfileLike: TypeAlias = TemperatureProfile | Mapping[float, float] | float


def as_profile(profile: ProfileLike) -> TemperatureProfile:
    """A profile from itself, from shares of time, or from one steady temperature."""
    if isinstance(profile, TemperatureProfile):
        return profile
    if isinstance(profile, Mapping):
        return TemperatureProfile.from_shares(profile)
    if np.ndim(profile):
        raise ValueError(
            "A list of temperatures does not say how long each lasts. Give a mapping of "
            "temperature to share of the time, or use TemperatureProfile.from_log."
        )
    return TemperatureProfile(np.asarray(profile), np.ones(1))
