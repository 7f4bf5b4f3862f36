"""What a length of fibre is asked to bear in service."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Result
from .._warnings import warn
from ._slips import check_shapes, service_stress, service_time
from ._stages import Stage, as_stages, settle

WIDEST_BEND = 1.0
_LIKE_A_STRESS = 1e7  # a duration that could be a stress in the wrong place


@dataclass(frozen=True)
class Tension:
    """A steady ``stress`` in Pa along a ``length`` of fibre in m.

    For a known strain, use ``Tension(SILICA.tension_stress(strain), length)``.
    """

    stress: Result
    length: Result

    def __post_init__(self) -> None:
        stress = service_stress("stress", self.stress)
        settle(self, stress=stress, length=check.positive("length", self.length))
        check_shapes(**self._arrays)

    @property
    def _arrays(self) -> dict[str, Result]:
        return {"stress": self.stress, "length": self.length}


@dataclass(frozen=True)
class Bend:
    """A number of ``turns`` at a uniform ``radius``, measured in m to the fibre's axis.

    A right-angle corner is a quarter of a turn.
    """

    radius: Result
    turns: Result = 1.0

    def __post_init__(self) -> None:
        radius = check.positive("radius", self.radius)
        if radius.size and radius.min() >= WIDEST_BEND:
            warn(f"The bend radius is {radius.min():g} m. For millimetres, multiply by mm.")
        settle(self, radius=radius, turns=check.positive("turns", self.turns))
        check_shapes(**self._arrays)

    @property
    def _arrays(self) -> dict[str, Result]:
        return {"radius": self.radius, "turns": self.turns}

    @property
    def length(self) -> Result:
        """The length of bent fibre, in m."""
        return 2 * np.pi * self.radius * self.turns


@dataclass(frozen=True, init=False)
class History:
    """Stages of tension, in order, on a ``length`` of fibre in m. The proof test is not one.

    A stage is ``(stress, duration)`` in Pa and s, a :class:`Hold` or a :class:`Ramp`.

    >>> from fiberlife.units import GPa, hour, km
    >>> History([(0.37 * GPa, 4 * hour), (0.75 * GPa, 5 * hour)], length=1 * km).duration / hour
    9.0
    """

    stages: tuple[Stage, ...]
    length: Result

    def __init__(self, stages: Iterable[Any], length: ArrayLike) -> None:
        given = list(stages) if isinstance(stages, Iterable) else stages
        object.__setattr__(self, "stages", as_stages(given))
        if not self.stages:
            raise ValueError("A History needs at least one stage.")
        settle(self, length=check.positive("length", length))
        check_shapes(**self._arrays)
        ends = (end for stage in self.stages for end in stage._segment[:2] if end is not None)
        service_stress("The highest stress", max(end.max(initial=0.0) for end in ends))
        # A bare pair names neither of its numbers, so it is where a slip goes unseen.
        for number, stage in enumerate(given if isinstance(given, list) else [], 1):
            if not isinstance(stage, tuple | list | np.ndarray):
                continue
            if np.any(service_time(f"Stage {number}: duration", stage[1]) > _LIKE_A_STRESS):
                service_stress(f"Stage {number} is (stress, duration): its stress", stage[0])

    @property
    def _arrays(self) -> dict[str, Result]:
        stages = enumerate(self.stages, 1)
        shapes = {f"stage {number}": np.empty(stage._segment.shape) for number, stage in stages}
        return {**shapes, "length": self.length}

    @property
    def duration(self) -> Result:
        """The time that all the stages take, in s."""
        return sum((stage.duration for stage in self.stages), 0.0)


Load: TypeAlias = Tension | Bend | History
