"""What an exploration can draw, and each as an SVG path."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._axes import Canvas, fraction

_Style = Literal["solid", "dashed", "dotted", "reference"]
_MARGIN = 20  # Lines are cut a little outside the axes, so that their ends do not show.


@dataclass(frozen=True)
class Line:
    """A curve in an exploration. NaN leaves a gap, and infinity runs off the axes.

    ``style="reference"`` is thin and grey. ``color`` is a matplotlib colour, such as ``"C1"``.
    """

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    style: _Style = "solid"
    color: str | None = None


@dataclass(frozen=True)
class Points:
    """One or many dots in an exploration. ``size`` is their diameter in points."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    size: float | None = None
    color: str | None = None


@dataclass(frozen=True)
class Band:
    """The shaded area between ``low`` and ``high`` in an exploration."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    _: KW_ONLY
    color: str | None = None


@dataclass(frozen=True, kw_only=True)
class Guide:
    """A straight line right across an exploration, at one ``x`` or at one ``y``."""

    x: float | None = None
    y: float | None = None
    style: _Style = "dotted"
    color: str | None = "C6"

    def __post_init__(self) -> None:
        if (self.x is None) == (self.y is None):
            raise ValueError("A Guide is vertical or horizontal. Give either x= or y=.")


Curve = Line | Points | Band | Guide


def draw(curve: Curve, canvas: Canvas, color: str) -> tuple[str, str]:
    """The curve's SVG path, and a sample of it for the legend."""
    if isinstance(curve, Band):
        look = f'class="fl-band" fill="{color}"'
        path, sample = _band(curve, canvas), "M0 4h96v32h-96z"
    elif isinstance(curve, Points):
        size = curve.size or (8 if np.broadcast(curve.x, curve.y).size <= 12 else 4)
        look = f'class="fl-points" stroke="{color}" stroke-width="{4 * size:g}"'
        path, sample = _dots(canvas.place(curve.x, curve.y), canvas), "M48 20h0"
    else:
        if curve.style not in ("solid", "dashed", "dotted", "reference"):
            raise ValueError(f"style={curve.style!r}: use solid, dashed, dotted or reference.")
        thin = " fl-thin" if isinstance(curve, Guide) else ""
        look = f'class="fl-{curve.style}{thin}" stroke="{color}"'
        path, sample = _line(_vertices(curve, canvas), canvas), "M4 20h88"
    return (
        f'<path {look} d="{path}"/>',
        f'<svg viewBox="0 0 96 40" aria-hidden="true"><path {look} d="{sample}"/></svg>',
    )


def _vertices(curve: Line | Guide, canvas: Canvas) -> NDArray[np.float64]:
    if isinstance(curve, Line):
        return canvas.place(curve.x, curve.y)
    return canvas.place(
        [canvas.x.low, canvas.x.high] if curve.x is None else curve.x,
        [canvas.y.low, canvas.y.high] if curve.y is None else curve.y,
    )


def _polyline(points: NDArray[np.float64]) -> str:
    whole = np.rint(points).astype(int)
    moves = np.diff(whole, axis=0)
    steps = " ".join(map(str, moves[moves.any(axis=1)].ravel().tolist())).replace(" -", "-")
    return f"M{whole[0, 0]} {whole[0, 1]}l{steps}" if steps else ""


def _line(points: NDArray[np.float64], canvas: Canvas) -> str:
    from matplotlib.path import Path

    if len(points) < 2:
        return ""
    path = Path(points)
    path.simplify_threshold = 0.3
    path.should_simplify = True
    clip = (-_MARGIN, -_MARGIN, canvas.width + _MARGIN, canvas.height + _MARGIN)
    cleaned = path.cleaned(remove_nans=True, clip=clip, simplify=True)
    codes = np.asarray(cleaned.codes)
    vertices = np.asarray(cleaned.vertices)[codes != Path.STOP]
    runs = np.split(vertices, np.flatnonzero(codes == Path.MOVETO))
    return "".join(_polyline(run) for run in runs if len(run) > 1)


def _dots(points: NDArray[np.float64], canvas: Canvas) -> str:
    inside = ((points >= -1) & (points <= (canvas.width + 1, canvas.height + 1))).all(axis=1)
    whole = np.unique(np.rint(points[inside]).astype(int), axis=0)
    steps = np.diff(whole, axis=0, prepend=[[0, 0]])
    return "".join(f"m{across} {down}h0" for across, down in steps.tolist())


def _band(band: Band, canvas: Canvas) -> str:
    x, low, high = np.broadcast_arrays(*np.atleast_1d(band.x, band.low, band.high))
    missing = np.isnan(fraction(canvas.x, x) + fraction(canvas.y, low) + fraction(canvas.y, high))
    outlines = []
    for run in np.split(np.arange(len(x)), np.flatnonzero(missing)):
        run = run[~missing[run]]
        if len(run) > 1:
            edges = [canvas.place(x[run], low[run]), canvas.place(x[run], high[run])[::-1]]
            outlines.append(_polyline(np.clip(np.vstack(edges), -1e5, 1e5)) + "z")
    return "".join(outlines)
