"""The two ways in which a test of a line can be wrong."""

from dataclasses import dataclass

from ... import _checks as checks


@dataclass(frozen=True)
class Diagnostics:
    """How often a monitor or an inspection is wrong. Both are probabilities, from 0 to 1.

    ``false_alarm`` (α) is the chance that it condemns a working line, and ``miss`` (β) the chance
    that it passes a failed one. A monitor's false alarms are counted once an interval.

    >>> Diagnostics(false_alarm=0.01, miss=0.02)
    Diagnostics(false_alarm=0.01, miss=0.02)
    """

    false_alarm: float
    miss: float

    def __post_init__(self) -> None:
        for name in ("false_alarm", "miss"):
            value = checks.single(name, checks.fraction(name, getattr(self, name)))
            object.__setattr__(self, name, value)
