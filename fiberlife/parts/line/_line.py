"""A monitored and inspected line, as a semi-Markov process of eight states."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as checks
from ..._checks import Array, Result
from ..._warnings import warn
from ...fracture._slips import seconds
from ...units import minute
from . import _search
from ._diagnostics import Diagnostics
from ._waiting import RateOrCurve, Waiting, time_before

S0, S1, S2, S3, S4, STO, S1TO, S3TO = range(8)
_EVENTS = ("strain_onset_rate", "failure_rate", "strained_failure_rate", "check_failure_rate")


@dataclass(frozen=True, repr=False, kw_only=True)
class Line:
    """A line that a built-in ``monitor`` watches, and that has an ``inspection`` at intervals.

    A sound line comes under strain at ``strain_onset_rate``. It fails at ``failure_rate`` while
    sound, at ``strained_failure_rate`` while strained, and at ``check_failure_rate`` while it is
    being inspected. Each is a constant rate per s, or else a failure curve: a function from an
    array of times, in s, to the probability that the event has come by then. :class:`WeibullLife`
    and an assessed route's ``failure_curve`` are two such. The three times are means, in s.

    ``strained_failure_rate`` replaces ``failure_rate`` and is not added to it. A route's curve
    holds cracks alone, so give the accidents too, in a list of causes that act independently:
    ``[route.failure_curve, 0.002 / year]``.

    An inspection or a repair leaves the line as good as new: the strain is gone and every curve
    starts again. Real cracks do not heal. A route whose breaks come early is charged for them
    again each time, which errs on the safe side. One whose breaks come late seems to be saved by
    inspection, and that warns. The model is that of the readiness paper, Table 1 and eqs. 1 to 5.

    >>> from fiberlife.units import hour, year
    >>> line = Line(
    ...     strain_onset_rate=0.05 / year, failure_rate=0.002 / year,
    ...     strained_failure_rate=0.02 / year, check_failure_rate=0.002 / year,
    ...     check_time=2 * hour, repair_time=10 * hour, false_alarm_time=1 * hour,
    ...     monitor=Diagnostics(false_alarm=0.01, miss=0.01),
    ...     inspection=Diagnostics(false_alarm=0.005, miss=0.005),
    ... )
    >>> print(f"{line.readiness(interval=10 * year):.6f}")
    0.998786
    >>> print(f"{line.longest_interval(readiness=0.999) / year:.1f} years")
    8.8 years
    """

    strain_onset_rate: RateOrCurve
    failure_rate: RateOrCurve
    strained_failure_rate: RateOrCurve
    check_failure_rate: RateOrCurve
    check_time: float
    repair_time: float
    false_alarm_time: float
    monitor: Diagnostics
    inspection: Diagnostics
    _events: tuple[Waiting, ...] = field(init=False, compare=False)

    states: ClassVar = ("S0", "S1", "S2", "S3", "S4", "STO", "S1TO", "S3TO")
    """Sound, strained, under repair, failed unnoticed, false alarm, and the inspections of a
    sound, a strained and a failed line. Matrices and probabilities are in this order."""

    def __post_init__(self) -> None:
        events = tuple(Waiting(name, getattr(self, name)) for name in _EVENTS)
        object.__setattr__(self, "_events", events)
        for name in ("check_time", "repair_time", "false_alarm_time"):
            time = checks.single(name, seconds(name, getattr(self, name)))
            if 0 < time < minute:
                warn(f"{name} is {time:g} seconds. Did you mean {time:g} * hour?")
            object.__setattr__(self, name, time)
        for name in ("monitor", "inspection"):
            if not isinstance(getattr(self, name), Diagnostics):
                raise ValueError(f"{name} must be a Diagnostics(false_alarm=..., miss=...).")
        if self.inspection.miss == 1:
            raise ValueError(
                "inspection.miss is 1: an unnoticed failure would never be found, and the line "
                "would stay down for good. Give a probability below 1."
            )

    def readiness(self, interval: ArrayLike, *, checks_as_downtime: bool = False) -> Result:
        r"""The long-run share of the time in which the line works, :math:`K_{AF}`.

        .. math:: K_{AF} = \frac{\pi_0 \omega_0 + \pi_1 \omega_1 + \pi_4 \omega_4}
                                {\sum_{i=0}^{4} \pi_i \nu_i}

        ``interval`` is the time between inspections, in s. A visit to a state lasts :math:`\nu`
        on average, and the line works for :math:`\omega` of that. This is the paper's eq. 5,
        which counts no time in inspections; ``checks_as_downtime`` adds it to the denominator.
        """
        working, lost = self._times(self._interval(interval), checks_as_downtime)
        return checks.unwrap(working / (working + sum(lost.values())))

    def unreadiness(self, interval: ArrayLike, *, checks_as_downtime: bool = False) -> Result:
        """One minus :meth:`readiness`, summed from the downtime so that no digits are lost."""
        return checks.unwrap(self._unreadiness(self._interval(interval), checks_as_downtime))

    def unreadiness_by_cause(
        self, interval: ArrayLike, *, checks_as_downtime: bool = False
    ) -> dict[str, Result]:
        """The parts of :meth:`unreadiness`: ``"repair"``, ``"unnoticed"`` and ``"checks"``."""
        working, lost = self._times(self._interval(interval), checks_as_downtime)
        total = working + sum(lost.values())
        return {cause: checks.unwrap(time / total) for cause, time in lost.items()}

    def longest_interval(self, readiness: ArrayLike, *, checks_as_downtime: bool = False) -> Result:
        """The longest time between inspections, in s, that still gives this ``readiness``.

        It is infinite if a million years would do. A target above the line's peak is refused.
        Very short intervals can miss the target too, since an inspection can do harm.
        """
        target = checks.open_fraction("readiness", readiness)
        longest = _search.longest(lambda time: self._unreadiness(time, checks_as_downtime), target)
        self._doubt(longest)
        return checks.unwrap(longest)

    def best_interval(self, *, checks_as_downtime: bool = True) -> float:
        """The time between inspections, in s, with the highest readiness. Infinite means never.

        Here checks count as downtime by default. Without that, as in the paper's eq. 5, they cost
        next to nothing and the peak lies at an interval too short to be of use.
        """
        best = _search.best(lambda time: self._unreadiness(time, checks_as_downtime))
        self._doubt(np.asarray(best))
        return best

    def transition_matrix(self, interval: ArrayLike) -> Array:
        """The chance of each step, from a row's state to a column's: the paper's Table 1.

        The last two axes run over :attr:`states`, and any before them over ``interval``, in s.
        """
        return self._matrix(self._interval(interval))

    def stationary_probabilities(self, interval: ArrayLike) -> Array:
        r"""The share of all steps that land in each of the :attr:`states`, along the last axis.

        .. math:: \pi = \pi P, \quad \sum_i \pi_i = 1

        These count visits, however short, and are not shares of time. The paper's eq. 2.
        """
        visits = self._visits(self._interval(interval))
        return np.asarray(visits / visits.sum(axis=-1, keepdims=True))

    def _interval(self, given: ArrayLike) -> Array:
        interval = checks.positive("interval", seconds("interval", given))
        longest = interval.max() if interval.size else np.inf
        hint = f"Times are in seconds. Did you mean {longest:g} * year?"
        if longest < _search.SHORTEST * (1 - 1e-9):
            raise ValueError(f"interval is {longest:g}, less than a minute. {hint}")
        if longest < self.check_time:
            warn(f"interval is {longest:g}, shorter than the inspection itself. {hint}")
        self._doubt(interval)
        return interval

    def _doubt(self, interval: Array) -> None:
        for event in self._events[1:3]:
            event.doubt_restart(interval)

    def _matrix(self, interval: Array) -> Array:
        strains, fails, fails_strained = (event.happened(interval) for event in self._events[:3])
        fails_in_check = self._events[3].happened(np.array(self.check_time))
        matrix = np.zeros((*interval.shape, 8, 8))
        for state, failed, working, test, passed in (
            (S0, fails, (1 - fails) * (1 - strains), self.monitor, STO),
            (S1, fails_strained, 1 - fails_strained, self.monitor, S1TO),
            (STO, fails_in_check, 1 - fails_in_check, self.inspection, S0),
            (S1TO, fails_in_check, 1 - fails_in_check, self.inspection, S0),
            (S3TO, 1.0, 0.0, self.inspection, S0),
        ):
            matrix[..., state, S2] = (1 - test.miss) * failed
            matrix[..., state, S3] = test.miss * failed
            matrix[..., state, S4] = test.false_alarm * working
            matrix[..., state, passed] = (1 - test.false_alarm) * working
        matrix[..., S0, S1] = (1 - fails) * strains
        matrix[..., [S2, S3, S4], [S0, S3TO, S0]] = 1
        return matrix

    def _visits(self, interval: Array) -> Array:
        """Mean visits to each state between two to S0.

        Taken in this order, the balance equations need no subtraction, so that the rarest state
        keeps all its digits. A linear solver would not.
        """
        matrix = self._matrix(interval)
        visits = np.zeros(matrix.shape[:-1])
        visits[..., S0] = 1
        for state in (S1, STO, S1TO, S3, S3TO, S2, S4):
            visits[..., state] = np.sum(visits * matrix[..., state], axis=-1)
            if state == S3:  # each miss at S3TO brings the line back
                visits[..., S3] /= matrix[..., S3TO, S2]
        return visits

    def _times(self, interval: Array, checks_as_downtime: bool) -> tuple[Array, dict[str, Array]]:
        """Mean working time between two visits to S0, and the mean time lost to each cause."""
        onset, failure, strained_failure, _ = self._events
        visits = np.moveaxis(self._visits(interval), -1, 0)
        working = (
            time_before([onset, failure], interval)
            + visits[S1] * time_before([strained_failure], interval)
            + visits[S4] * self.false_alarm_time
        )
        if not working.all():
            raise ValueError(
                "failure_rate gives a probability of 1 from the start, so the line never works. "
                "A failure curve takes times in s, and rises from 0."
            )
        failed = failure.time_after(interval) + visits[S1] * strained_failure.time_after(interval)
        check_time = self.check_time if checks_as_downtime else 0.0
        return working, {
            "repair": visits[S2] * self.repair_time,
            "unnoticed": self.monitor.miss * failed + visits[S3] * interval,
            "checks": (visits[STO] + visits[S1TO] + visits[S3TO]) * check_time,
        }

    def _unreadiness(self, interval: Array, checks_as_downtime: bool) -> Array:
        working, lost = self._times(interval, checks_as_downtime)
        down = sum(lost.values())
        return np.asarray(down / (working + down))

    def __repr__(self) -> str:
        rows = [(event.name, repr(event)) for event in self._events]
        for name in ("check_time", "repair_time", "false_alarm_time"):
            rows.append((name, _search.duration(getattr(self, name))))
        for name, test in (("monitor", self.monitor), ("inspection", self.inspection)):
            rows.append((name, f"false alarm {test.false_alarm:g}, miss {test.miss:g}"))
        return "\n".join(["Line", *(f"  {name:<23}{text}" for name, text in rows)])
