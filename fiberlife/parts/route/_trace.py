"""Strain against distance along a route, and the record of what was left out of it."""

from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _checks as check
from ..._checks import Array
from ...units import percent
from ._end import sound_readings

# About 7 GPa, which is more than pristine fibre carries in a tensile test in air.
HIGHEST_STRAIN = 8 * percent


def span(start: float, end: float) -> str:
    return f"{start:,.1f} to {end:,.1f} m"


class StrainTrace:
    """Strain along a route: ``distance`` in m, rising, and ``strain`` as a fraction (1 % is 0.01).

    Tension is positive. Each reading stands for the fibre half-way to its neighbours. A NaN
    strain is a gap, and so is a run of rows missing from an evenly sampled trace; gaps are
    reported as unassessed, never as safe. ``resolution`` is the instrument's spatial resolution
    in m, if known, and ``source`` is the record of the file that the trace came from. Every
    reading is kept until :meth:`trimmed` is called.

    >>> StrainTrace(distance=[0, 10, 20, 30], strain=[0.001, 0.004, np.nan, 0.001])
    StrainTrace: 4 readings from 0.0 to 30.0 m, peak strain 0.400 %
      Unassessed, not safe: 10.0 m without readings (15.0 to 25.0 m).
    """

    def __init__(
        self,
        distance: ArrayLike,
        strain: ArrayLike,
        source: object = None,
        *,
        resolution: float | None = None,
    ) -> None:
        self.distance = _frozen(_distances(distance))
        self.strain = _frozen(_strains(strain, self.distance))
        self.source = source
        if resolution is not None:
            resolution = check.single("resolution", check.positive("resolution", resolution))
        self.resolution = resolution
        self._whole: StrainTrace | None = None
        self._cuts: tuple[str, ...] = ()
        self._noise_follows = False

    @property
    def whole(self) -> "StrainTrace":
        """The trace as it was recorded, with whatever :meth:`trimmed` left out."""
        return self._whole or self

    def trimmed(self, end: float | None = None, *, start: float | None = None) -> "StrainTrace":
        """The part that is fibre, without the noise that an instrument records past its end.

        With no ``end`` the end is found: noise hops about and keeps diving into compression all
        the way to the last reading, as strained fibre does not. In doubt, everything is kept.
        Give ``end`` in m to overrule that, or ``math.inf`` to keep it all; ``start`` drops a
        launch lead. Each call starts again from :attr:`whole`, and :attr:`notes` says what was
        left out. A file reader returns ``StrainTrace(distance, strain, source).trimmed(end)``.

        >>> StrainTrace([0, 10, 20, 30], [0.001, 0.004, 0.001, 0.001]).trimmed(end=20)
        StrainTrace: 3 readings from 0.0 to 20.0 m, peak strain 0.400 %
          Left out as asked: 20.0 to 30.0 m.
        """
        whole = self.whole
        distance = whole.distance
        first = 0 if start is None else int(np.searchsorted(distance, _place("start", start)))
        if end is None:
            stop = first + _readings_before_noise(whole.strain[first:])
        else:
            stop = int(np.searchsorted(distance, _place("end", end), side="right"))
        if stop - first < 2 or np.isnan(whole.strain[first:stop]).all():
            raise ValueError(
                f"start={start} and end={end} leave too few readings. Both are distances in m, "
                f"and the trace runs from {span(distance[0], distance[-1])}."
            )
        cuts = [f"Left out as asked: {span(distance[0], distance[first])}."] if first else []
        if stop < distance.size:
            rest = span(distance[stop - 1], distance[-1])
            cuts.append(
                f"Left out as noise past the end of the fibre: {rest}. If the route is longer, "
                "the signal was lost there and the rest is unassessed. Give end= to overrule this."
                if end is None
                else f"Left out as asked: {rest}."
            )
        if not cuts:
            return whole
        part = copy(whole)
        vars(part).pop("_coverage", None)
        part.distance, part.strain = distance[first:stop], whole.strain[first:stop]
        part._whole, part._cuts = whole, tuple(cuts)
        part._noise_follows = end is None and stop < distance.size
        return part

    def shifted(self, strain: float) -> "StrainTrace":
        """The same trace with ``strain`` added all along, such as that of its reference.

        >>> StrainTrace([0, 10], [0.001, 0.004]).shifted(0.0005)
        StrainTrace: 2 readings from 0.0 to 10.0 m, peak strain 0.450 %
        """
        added = check.finite("strain", strain)
        check.refuse(
            "strain", added, abs(added) > HIGHEST_STRAIN, "it is a fraction (1 % is 0.01)."
        )
        _ = self._coverage  # Worked out once, for every copy.
        moved = copy(self)
        moved.strain = _frozen(self.strain + check.single("strain", added))
        moved._whole = self._whole and self._whole.shifted(strain)
        return moved

    @property
    def lengths(self) -> Array:
        """The length of fibre that each reading stands for, in m. It is zero in a gap."""
        return self._coverage[0]

    @property
    def gaps(self) -> Array:
        """Start and end of each stretch without readings, in m, one row for each."""
        return self._coverage[1]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out and what is missing, in words."""
        if not self.gaps.size:
            return self._cuts
        places = ", ".join(span(*gap) for gap in self.gaps[:3])
        more = f" and {len(self.gaps) - 3:,} more gaps" if len(self.gaps) > 3 else ""
        missing = np.diff(self.gaps).sum()
        note = f"Unassessed, not safe: {missing:,.1f} m without readings ({places}{more})."
        return (*self._cuts, note)

    @cached_property
    def _coverage(self) -> tuple[Array, Array]:
        distance = self.distance
        reach = np.diff(distance)
        holes, usual = _missing_rows(reach)
        reach[holes] = usual
        reach *= 0.5
        lengths = np.append(reach, 0.0)
        lengths[1:] += reach
        blank = np.flatnonzero(np.isnan(self.strain))
        lengths[blank] = 0.0

        left, right = blank[blank > 0] - 1, blank[blank < reach.size]
        starts = [distance[holes] + usual / 2, distance[left + 1] - reach[left], distance[right]]
        ends = [distance[holes + 1] - usual / 2, distance[left + 1], distance[right] + reach[right]]
        return _frozen(lengths), _joined(np.concatenate(starts), np.concatenate(ends))

    def __repr__(self) -> str:
        head = (
            f"StrainTrace: {self.distance.size:,} readings from "
            f"{span(self.distance[0], self.distance[-1])}, "
            f"peak strain {np.nanmax(self.strain) / percent:.3f} %"
        )
        return "\n  ".join([head, *self.notes])


def _frozen(values: Array) -> Array:
    values.flags.writeable = False
    return values


def _distances(values: ArrayLike) -> Array:
    distance = check.finite("distance", values).copy()
    if distance.ndim != 1 or distance.size < 2:
        raise ValueError("distance must be a list of at least two positions along the route, in m.")
    falls = np.append(False, distance[1:] <= distance[:-1])
    problem = "distances must rise from each reading to the next. Sort them and remove repeats."
    check.refuse("distance", distance, falls, problem)
    return distance


def _strains(values: ArrayLike, distance: Array) -> Array:
    try:
        strain: Array = np.ma.filled(np.ma.array(values, dtype=float, copy=True), np.nan)
    except (TypeError, ValueError):
        raise ValueError("strain must be a list of numbers, with NaN for a gap.") from None
    if strain.shape != distance.shape:
        raise ValueError(
            f"strain has shape {strain.shape} and distance {distance.shape}: "
            "give one strain for each distance."
        )
    check.refuse("strain", strain, np.isinf(strain), "it must be finite, or NaN for a gap.")
    measured = ~np.isnan(strain)
    if not measured.any():
        raise ValueError("Every strain is NaN, so there is nothing to assess. Check the column.")
    # Noise past the end may read anything, so the unit is judged where the trace begins.
    begins = strain[np.argmax(measured) :][:100]
    typical = float(np.nanmedian(np.abs(begins)))
    if typical > HIGHEST_STRAIN:
        unit = "microstrain" if typical > 5 else "percent"
        raise ValueError(
            f"The first strains are about {typical:.3g}, which no fibre survives. Strain is a "
            f"fraction (1 % is 0.01): did you mean to multiply by fiberlife.units.{unit}?"
        )
    return strain


def _place(name: str, value: float) -> float:
    if isinstance(value, float) and np.isinf(value):
        return value
    return check.single(name, check.finite(name, value))


def _readings_before_noise(strain: Array) -> int:
    measured = np.flatnonzero(~np.isnan(strain))
    if measured.size < 2:
        return strain.size
    sound = sound_readings(strain[measured])
    return strain.size if sound == measured.size else int(measured[sound - 1]) + 1


def _missing_rows(steps: Array) -> tuple[NDArray[np.intp], float]:
    """The steps that leap over rows of an evenly sampled trace, and its usual step."""
    sample = steps[:: steps.size // 1000 + 1]
    usual = float(np.median(sample))
    leaps = np.flatnonzero(steps > 5 * usual)
    if np.mean(np.abs(sample - usual) < 0.25 * usual) < 0.9:
        return leaps[:0], usual
    # Equal steps in a row are a change to coarser sampling.
    repeats = (np.diff(leaps) == 1) & np.isclose(steps[leaps[1:]], steps[leaps[:-1]], rtol=0.05)
    coarser = np.append(repeats, False) | np.append(False, repeats)
    return leaps[~coarser[: leaps.size]], usual


def _joined(starts: Array, ends: Array) -> Array:
    """Stretches that do not overlap, in order, with those that touch made one."""
    starts, ends = np.sort(starts), np.sort(ends)
    apart = starts[1:] - ends[:-1] > 1e-6
    opens, closes = np.append(True, apart)[: starts.size], np.append(apart, True)[: starts.size]
    return np.column_stack([starts[opens], ends[closes]])
