"""Where each break goes on Weibull paper."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ._sample import StrengthSample

_MOST_BREAKS = 20_000_000


def each_break(counts: Array | NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For every break, its row and its place within that row."""
    if counts.sum() > _MOST_BREAKS:
        raise ValueError(
            f"There are {counts.sum():,.0f} breaks, and no more than {_MOST_BREAKS:,} can be "
            "ranked one by one. Check the column of counts."
        )
    whole = counts.astype(np.int64)
    rows = np.repeat(np.arange(whole.size), whole)
    return rows, np.arange(rows.size) - (np.cumsum(whole) - whole)[rows]


def median_hazards(
    sample: StrengthSample, lengths: Array, floors: Array, fitted: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """The breaks in rising order, and the median of the hazard per unit of ``lengths`` at each.

    Each break adds one over the length still under test (Nelson and Aalen). Where truncation left
    no specimen under test the data are silent, and the ``fitted`` hazard bridges the gap.
    """
    size = len(sample)
    stress = np.concatenate([floors, sample.strength])
    # At one stress, specimens come in first, then break, and the unbroken leave last.
    order = np.lexsort((np.concatenate([np.zeros(size), 2 - sample.broke]), stress))
    stress, row = stress[order], order % size
    leaving = np.where(order < size, -1, 1) * sample.count[row]
    at_risk = np.cumsum((leaving * lengths[row])[::-1])[::-1]
    unwatched = np.cumsum(leaving[::-1])[::-1] == 0
    bridged = np.cumsum(np.where(unwatched, np.diff(fitted(stress), prepend=0.0), 0.0))

    events = np.flatnonzero((order >= size) & sample.broke[row])
    rows, places = each_break(leaving[events])
    events = events[rows]
    steps = 1 / (at_risk[events] - places * lengths[row[events]])
    # The sum is a mean. This shift to the median is exact for the first break.
    skew = (1 - math.log(2)) * np.cumsum(steps**3) / np.cumsum(steps**2)
    return stress[events], bridged[events] + np.cumsum(steps) - skew
