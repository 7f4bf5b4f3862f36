"""Integrals of a monotonic curve from zero to many ends at once.

SciPy's adaptive rules call a curve point by point, and afresh for each end. A route's failure
curve is too slow for that, and its kink at the no-failure time defeats a fixed rule.
"""

from collections.abc import Callable

import numpy as np

from ..._checks import Array
from ..._warnings import warn

_TOLERANCE = 1e-12
_MOST_HALVINGS = 50
_MOST_PANELS = 100_000

# Lobatto's rule includes the panel's ends, so a monotonic curve cannot hide a step from it.
_LEGENDRE = np.polynomial.Legendre.basis(8)
_NODES = np.concatenate([[-1], np.real(_LEGENDRE.deriv().roots()), [1]])
_WEIGHTS = _LEGENDRE(_NODES) ** -2 / np.sum(_LEGENDRE(_NODES) ** -2)


def integral_to(curve: Callable[[Array], Array], ends: Array) -> Array:
    """The integral from zero to each of the positive ``ends``, to about ten digits."""
    if not ends.size:
        return np.zeros_like(ends)

    def rule(low: Array, high: Array) -> Array:
        times = low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2
        return (high - low) * (curve(times) @ _WEIGHTS)

    # Panels that double in width follow a curve through every scale of time.
    doubling = 2.0 ** np.arange(np.floor(np.log2(ends.min())) - 40, np.log2(ends.max()))
    edges = np.unique(np.concatenate([[0], doubling, ends.ravel()]))
    low, high, owner = edges[:-1], edges[1:], np.arange(edges.size - 1)
    whole = rule(low, high)
    # Each panel is judged against the first integral that it is part of.
    wanted = np.unique(np.searchsorted(edges, ends)) - 1
    allowed = _TOLERANCE * np.cumsum(whole)[wanted[np.searchsorted(wanted, owner)]]
    total = whole.copy()
    for _ in range(_MOST_HALVINGS):
        middle = (low + high) / 2
        low, high = np.stack([low, middle]), np.stack([middle, high])
        halves = rule(low.ravel(), high.ravel()).reshape(low.shape)
        change = halves.sum(axis=0) - whole
        total += np.bincount(owner, change, minlength=total.size)
        rough = np.abs(change) > allowed[owner]
        if not rough.any():
            break
        if rough.sum() > _MOST_PANELS:
            warn("A failure curve is too rough to integrate to full precision. Smooth it.")
            break
        low, high, whole = (part[:, rough].ravel() for part in (low, high, halves))
        owner = np.tile(owner[rough], 2)
    return np.cumsum(total)[np.searchsorted(edges, ends) - 1]
