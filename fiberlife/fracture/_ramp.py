"""Follow flaws through a ramp under a law that has no closed form for one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array

# Log of a strength in Pa far beyond any glass. Past it a crack has shrunk to nothing, and the
# equation is flattened so that the solver need not chase that singularity.
_FLAWLESS = np.log(1e13)
_TOLERANCE = 1e-11


class Kinetics(NamedTuple):
    """d(ln S)/dt = -creep S² exp[critical (σ/S)^order]."""

    order: int
    critical: float
    creep: float


def follow_ramp(
    kinetics: Kinetics,
    first: Array,
    last: Array,
    duration: Array,
    log_strength: Array,
    width: ArrayLike = 0.0,
    direction: int = 1,
) -> tuple[Array, Array]:
    """Log strength and band width once the stress has gone from ``first`` to ``last``.

    ``direction`` is 1 to run time backwards, as strength returns, and -1 to run it forwards.
    """
    first, last, duration, log_strength, width = np.broadcast_arrays(
        first, last, duration, log_strength, np.asarray(width, dtype=float)
    )
    log_strength, width = log_strength.copy(), width.copy()
    moving = np.isfinite(log_strength) & (duration > 0)
    if moving.any():
        paths = (part[moving] for part in (first, last, duration, log_strength, width))
        log_strength[moving], width[moving] = _integrate(kinetics, direction, *paths)
    return log_strength, width


def _integrate(
    kinetics: Kinetics,
    direction: int,
    first: Array,
    last: Array,
    duration: Array,
    log_strength: Array,
    width: Array,
) -> tuple[Array, Array]:
    from scipy.integrate import DOP853

    order, critical, creep = kinetics
    count = len(log_strength)
    banded = (width > 0) & np.isfinite(width)
    start_width = width[banded]

    def growth(stress: Array, log_strength: Array) -> tuple[Array, Array]:
        # The cap only tames the solver's trial steps: a real flaw has σ ≤ S.
        x = critical * np.minimum(stress * np.exp(-log_strength), 1.01) ** order
        return creep * np.exp(2 * np.minimum(log_strength, _FLAWLESS) + x), x

    # A flaw near breaking changes in picoseconds and then hardly at all for the rest of the
    # ramp. On a logarithmic clock that starts at its own time scale, the path is smooth.
    speed, x = growth(first, log_strength)
    tick = np.minimum(1 / (speed * (order * x + 2)), duration)
    span = np.log1p(duration / tick)

    def slopes(clock: float, state: Array) -> Array:
        elapsed = tick * np.expm1(clock * span)
        now = log_strength + state[:count]
        speed, x = growth(first + (last - first) * elapsed / duration, now)
        rise = direction * speed * (elapsed + tick) * span
        if not start_width.size:
            return rise
        gap = start_width * np.exp(np.clip(state[count:], -300, 30))
        room = np.clip(_FLAWLESS - now[banded], 0, gap)
        contrast = np.expm1(2 * room + x[banded] * np.expm1(-order * gap))
        return np.concatenate([rise, rise[banded] * contrast / gap])

    state = np.zeros(count + start_width.size)
    solver = DOP853(slopes, 0.0, state, 1.0, rtol=_TOLERANCE, atol=_TOLERANCE, max_step=0.05)
    while solver.status == "running":
        solver.step()
    if solver.status != "finished":
        raise ValueError("Crack growth could not be followed through a ramp. Check its units.")
    width[banded] *= np.exp(solver.y[count:])
    return log_strength + solver.y[:count], width
