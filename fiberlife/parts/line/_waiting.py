"""Waiting times: a constant rate, a Weibull life, or any failure curve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as checks
from ..._checks import Array, Result
from ..._warnings import warn
from ...units import day, hour, year
from ..route import RouteAssessment
from ._integrate import integral_to
from ._search import duration

Cause: TypeAlias = float | Callable[[Array], ArrayLike]
RateOrCurve: TypeAlias = Cause | Sequence[Cause]

# A tabulated curve may dip by its own error of interpolation, and still be a rising curve.
_DIP = 1e-3


@dataclass(frozen=True, repr=False)
class WeibullLife:
    r"""A failure curve for :class:`Line`: call it with times, in s, for the probabilities.

    .. math:: F(t) = 1 - \exp[-(t / \eta)^k]

    ``scale`` is :math:`\eta`, the time in s by which 63 % have failed. A ``shape`` :math:`k` above
    1 is wear-out, 1 is a constant rate, and below 1 the failures come early.

    >>> print(f"{WeibullLife(shape=2, scale=50 * year)(25 * year):.3f}")
    0.221
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        for name in ("shape", "scale"):
            value = checks.single(name, checks.positive(name, getattr(self, name)))
            object.__setattr__(self, name, value)
        if self.scale < hour:
            raise ValueError(
                f"scale is {self.scale:g}: times are in seconds. "
                f"Did you mean {self.scale:g} * year?"
            )

    def __call__(self, time: ArrayLike) -> Result:
        with np.errstate(over="ignore"):
            hazard = (checks.not_negative("time", time) / self.scale) ** self.shape
        return checks.unwrap(-np.expm1(-hazard))

    def __repr__(self) -> str:
        return f"WeibullLife(shape={self.shape:g}, scale={self.scale / year:.4g} * year)"


class Waiting:
    """The time until one kind of event. ``rate`` is None if it follows a curve."""

    def __init__(self, name: str, given: RateOrCurve) -> None:
        self._causes: list[Waiting] = []
        # A list of bare rates is more likely meant as a sweep, so it is refused as an array.
        if isinstance(given, list | tuple) and any(map(callable, given)):
            self._causes = [Waiting(name, cause) for cause in given]
            given = self._by_any_cause
        self.name, self._given = name, cast(Cause, given)
        self.rate = None if callable(self._given) else _rate(name, self._given)
        owner = getattr(given, "__self__", None)
        self._route = owner if isinstance(owner, RouteAssessment) else None
        if self._route is not None and self._route.survived and name == "strained_failure_rate":
            warn(
                f"{name} counts from the onset of strain, but this route's curve leaves out the "
                "breaks of the time already survived. Assess the route with survived=0."
            )

    def happened(self, time: Array) -> Array:
        """F: the probability that the event has come by each time."""
        if not callable(self._given):
            return -np.expm1(-float(self._given) * time)
        times = time.ravel()
        try:
            values = np.asarray(self._given(times), dtype=float)
        except TypeError as error:
            raise ValueError(
                f"{self.name} failed on an array of times ({error}). A failure curve takes one "
                "NumPy array, in s: write it with np.exp, not math.exp, or use np.vectorize."
            ) from error
        if values.shape != times.shape:
            raise ValueError(
                f"{self.name} gave {values.size} values for {times.size} times. "
                "A failure curve returns one probability for each time."
            )
        self._check(times, values)
        return values.reshape(time.shape)

    def _by_any_cause(self, time: Array) -> Array:
        with np.errstate(divide="ignore"):
            return -np.expm1(sum(np.log1p(-cause.happened(time)) for cause in self._causes))

    def _check(self, times: Array, values: Array) -> None:
        for index in np.flatnonzero(~((values >= 0) & (values <= 1))):
            raise ValueError(
                f"{self.name} gives {values[index]:.6g} at {times[index] / year:.3g} years. "
                "A failure curve returns a probability, from 0 to 1, at every time."
            )
        order = np.argsort(times)
        rising = values[order]
        for index in np.flatnonzero(rising < np.maximum.accumulate(rising) * (1 - _DIP) - 1e-15):
            raise ValueError(
                f"{self.name} falls with time, at {times[order[index]] / year:.3g} years. Give the "
                "probability of failure by each time, not that of survival, and not a rate."
            )

    def doubt_restart(self, interval: Array) -> None:
        """Warn where starting a route's curve again at each inspection hides its risk."""
        for cause in self._causes:
            cause.doubt_restart(interval)
        if self._route is None or not self._route.time:
            return
        life = self._route.time
        interval = interval[interval < life]
        with np.errstate(divide="ignore"):
            restarted = -np.expm1(np.log1p(-self.happened(interval)) * life / interval)
        hidden = restarted < self._route.failure_probability / 2
        if hidden.any():
            warn(
                f"{self.name} is a route's failure curve, and the model starts it again at every "
                f"inspection. At an interval of {duration(interval[hidden].max())} that hides "
                "most of the route's risk, since an inspection heals no crack. The readiness "
                "holds only if the strained fibre is replaced each time."
            )

    def time_after(self, interval: Array) -> Array:
        """The mean time from the event to the end of the interval: the integral of F."""
        from scipy.special import gammainc

        if self.rate is None:
            return integral_to(self.happened, interval)
        # T - F / rate would cancel at low rates; this form loses one bit at most.
        early = gammainc(2, self.rate * interval) / (self.rate or 1.0)
        return np.asarray(interval * self.happened(interval) - early)

    def __repr__(self) -> str:
        if self._causes:
            return " and ".join(map(repr, self._causes))
        if self.rate is not None:
            return f"{self.rate * year:.4g} per year"
        return repr(self._given) if isinstance(self._given, WeibullLife) else "a failure curve"


def time_before(events: list[Waiting], interval: Array) -> Array:
    """The mean time until the first of the events, or until the interval ends."""
    from scipy.special import exprel

    rates = [event.rate for event in events if event.rate is not None]
    if len(rates) == len(events):
        return np.asarray(interval * exprel(-sum(rates) * interval))
    return integral_to(
        lambda time: np.prod([1 - event.happened(time) for event in events], axis=0), interval
    )


def _rate(name: str, given: float) -> float:
    if hasattr(given, "failure_curve"):
        raise ValueError(f"{name} takes the assessment's curve: give assessment.failure_curve.")
    rate = checks.single(name, checks.not_negative(name, given))
    hint = f"Rates are per second. Did you mean {rate:g} / year?"
    if rate > 1 / hour:
        raise ValueError(f"{name} is {rate:g}, more than once an hour. {hint}")
    if rate > 1 / day:
        warn(f"{name} is {rate:g}, more than once a day. {hint}")
    return rate
