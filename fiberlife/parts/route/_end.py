"""Where the fibre stops and the instrument's noise begins.

Past the end there is no Brillouin peak, so the instrument reports whichever frequency of its scan
happened to be highest. Its readings hop about, and time and again they land in compression. A
fibre that is being pulled may read high and ragged, but it does not keep diving into compression.
So the dives mark the noise, and the size of a reading never does.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ...units import percent

Flags: TypeAlias = NDArray[np.bool_]

# 50 MHz, wider than the Brillouin line: a neighbour this far away is a different peak.
HOP = 0.1 * percent
COMPRESSED = -0.05 * percent
FEWEST_DIVES = 5
FEWEST_SOUND_READINGS = 10
LEAST_COMPRESSED_SHARE = 0.12
# Scatter narrower than this is a weak signal from real fibre, and not a whole frequency scan.
LEAST_SPREAD = 0.3 * percent


def sound_readings(strain: Array) -> int:
    """How many leading readings come from the fibre. In doubt, all of them. Takes no NaN."""
    # Some instruments pad the record with zeros, which say nothing either way.
    readings = strain[: strain.size - int(np.argmax(strain[::-1] != 0))]
    steps = np.diff(readings, prepend=readings[0])
    dives = np.flatnonzero((steps < -HOP) & (readings < COMPRESSED))
    if dives.size < FEWEST_DIVES:
        return strain.size

    # Noise dives at random, so a long wait between two dives is a stretch of fibre.
    waits = np.diff(dives, append=readings.size)
    usual_wait = 1.5 * float(np.median(waits))
    fiber = np.flatnonzero(waits > usual_wait * (np.log(dives.size) + 8))
    dives = dives[fiber[-1] + 1 :] if fiber.size else dives
    if dives.size < FEWEST_DIVES:
        return strain.size

    hops = np.abs(steps) > HOP
    steady_chance = max(1 - float(hops[dives[0] :].mean()), 0.02)
    # A steady stretch that outlasts anything chance would give is fibre, even amid the noise.
    steady = _streaks(~hops[dives[0] :])
    sections = np.flatnonzero(steady > np.log(1e-4 / steady.size) / np.log(steady_chance))
    if sections.size:
        dives = dives[dives > dives[0] + sections[-1]]
    if dives.size < FEWEST_DIVES or not _fills_a_scan(readings[dives[0] :]):
        return strain.size

    end = _first_noise(readings[: dives[0]], hops[: dives[0]], reach=min(int(4 * usual_wait), 15))
    return end if end >= FEWEST_SOUND_READINGS else strain.size


def _fills_a_scan(readings: Array) -> bool:
    low, high = np.quantile(readings, [0.1, 0.9])
    compressed = np.mean(readings < COMPRESSED)
    return bool(high - low > LEAST_SPREAD and compressed > LEAST_COMPRESSED_SHARE)


def _first_noise(readings: Array, hops: Flags, reach: int) -> int:
    """Noise may hop upwards a few times before its first dive. Tell that from a last section."""
    steady = _streaks(~hops)
    near = max(readings.size - reach - 1, 0)
    if np.any(steady[near:] >= FEWEST_SOUND_READINGS):
        # Three readings that agree may be a short section, so only lone hops go.
        return int(np.flatnonzero(steady >= 2)[-1]) + 1
    # The fibre ends in a ragged section. It stays, up to any spike far above all that went before.
    ceiling = 2 * readings[:near].max(initial=10 * HOP)
    spikes = np.flatnonzero(readings[near:] > ceiling)
    return near + int(spikes[0]) if spikes.size else readings.size


def _streaks(flags: Flags) -> NDArray[np.intp]:
    """At each place, how many flags in a row have been true."""
    places = np.arange(flags.size)
    return places - np.maximum.accumulate(np.where(flags, -1, places))
