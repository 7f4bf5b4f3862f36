"""The hazard of a cable's fibres at any strain, quickly enough for a million readings."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array
from ...fracture import PowerLaw
from ...fracture._walk import hold, quietly, weakest_before
from ...units import GPa, microstrain
from ..fiber import Fiber
from ._table import CheckedTable

# Far below any instrument's noise, and too small a stress for the checks on units to accept.
NEGLIGIBLE_STRAIN = 1 * microstrain
_STRAIN_CELLS = 2048
# The hazard starts as a power of the margin in log strength, and straightens past 1/_KNEE.
_KNEE = 10.0
_HIGHEST_DEMAND = 500 * GPa
_SHORT = 1e-6  # as a share of the time survived


@dataclass(frozen=True)
class Bundle:
    """``count`` like fibres that share one strain, and have carried it for ``survived`` seconds."""

    fiber: Fiber
    count: int
    survived: float

    def raise_doubts(self, strain: float, time: float, length: float) -> None:
        """Let the fibre warn, as it would if it were asked about this tension itself."""
        self.fiber._doubt_tension(self._stress(strain), length * self.count, time, self.survived)

    @quietly
    def per_meter(self, strain: Array, time: ArrayLike) -> Array:
        """Hazard per metre of cable. It raises no doubts, which would be about grid points."""
        fiber, stress, time, age = self.fiber, self._stress(strain), np.asarray(time), self.survived
        if isinstance(fiber.law, PowerLaw) or np.isneginf(fiber._model.weakest_survivor):
            return self.count * fiber._total(fiber._model.tension(stress, time, age))
        if not age:
            return self.count * _since_new(fiber, stress, time)
        # Over a very short time the subtraction would leave only noise, and the rate is steady.
        span = np.maximum(time, _SHORT * age)
        whole, past = (
            _since_new(fiber, stress, age + span),
            _since_new(fiber, stress, np.array(age)),
        )
        hazard = np.where(np.isinf(whole), whole, np.maximum(whole - past, 0.0) * (time / span))
        return self.count * hazard

    def along(self, strain: Array, lengths: Array, top: int, time: float) -> Array:
        """The hazard of each reading's own length. ``top`` is the peak's index. Takes no NaN."""
        if strain[top] < NEGLIGIBLE_STRAIN:
            return np.zeros_like(strain)
        if strain.size <= 8 * _STRAIN_CELLS:
            hazard = self.per_meter(strain, time)
        else:
            # An error is also harmless if a whole route of it is lost beside the peak's hazard.
            floor = lengths[top] / lengths.sum()
            hazard = CheckedTable(
                lambda strain: self.per_meter(strain, time),
                0.0,
                float(strain[top]),
                cells=_STRAIN_CELLS,
                degree=3,
                tolerance=lambda h: 1e-8 * (h + floor * h[h < np.inf].max(initial=0)),
            ).clipped(strain)
            np.abs(hazard, out=hazard)  # a cubic may dip just below a hazard of next to nothing
        with np.errstate(over="ignore"):
            hazard *= lengths
        return hazard

    def _stress(self, strain: ArrayLike) -> Array:
        pulled = np.where(np.less(strain, NEGLIGIBLE_STRAIN), 0.0, strain)
        return np.asarray(self.fiber.glass.tension_stress(pulled))


def _since_new(fiber: Fiber, stress: Array, time: Array) -> Array:
    """Hazard per metre of one fibre, from its table."""
    model = fiber._model
    margin = _KNEE * (weakest_before([hold(stress, time, fiber.law)]) - model.weakest_survivor)
    hazard, harmful = np.where(np.isposinf(margin), np.inf, 0.0), (margin > 0) & (margin < np.inf)
    margin = margin[harmful]
    hazard[harmful] = np.exp(_by_strength(fiber)(margin + np.log(-np.expm1(-margin))))
    return hazard


@lru_cache(maxsize=8)
def _by_strength(fiber: Fiber) -> CheckedTable:
    """Log hazard per metre against the strength that a load demands, beyond the weakest survivor's.

    The proof test's ramps have a closed form only under the power law, and integrating them is
    slow. But a load matters only through the strength that it demands, so one table serves every
    strain and time.
    """
    model = fiber._model

    @quietly
    def log_hazard(stretched_margin: Array) -> Array:
        demand = model.weakest_survivor + np.logaddexp(0, stretched_margin) / _KNEE
        instant = model.tension(np.exp(demand + fiber.law._offset), np.zeros(()))
        return np.log(fiber._total(instant))

    highest = _KNEE * float(np.log(_HIGHEST_DEMAND) - model.weakest_survivor)
    table = CheckedTable(log_hazard, -12.0, highest, cells=192, degree=7, tolerance=lambda _: 1e-8)
    table.refine(cells=48)  # the curve turns sharply near the proof stress
    return table
