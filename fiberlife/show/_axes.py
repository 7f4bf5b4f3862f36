"""An exploration's fixed axes, which matplotlib draws once."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._figure import HOUSE_STYLE, image_html
from ._text import number

_UNITS_PER_INCH = 288  # Curves are stored as whole numbers of a quarter of a point.
_FAR = 1e4  # Where infinity is drawn, in lengths of the axis.
_WEIBULL_TICKS = (*(10.0**power for power in range(-15, 0)), 0.5, 0.9, 0.999)


@dataclass(frozen=True)
class Axis:
    """A fixed axis of an exploration, from ``low`` to ``high``.

    ``label`` names the unit and may hold matplotlib's ``$maths$``. On the ``"weibull"`` scale,
    values are probabilities F, placed at ln(−ln(1 − F)). ``ticks`` lists values, or maps values
    to their labels.
    """

    label: str
    low: float
    high: float
    _: KW_ONLY
    scale: Literal["linear", "log", "weibull"] = "linear"
    ticks: Sequence[float] | Mapping[float, str] | None = None

    def __post_init__(self) -> None:
        if self.scale not in ("linear", "log", "weibull"):
            raise ValueError(f"Axis {self.label!r}: scale must be 'linear', 'log' or 'weibull'.")
        ends = self._stretch([self.low, self.high])
        if not np.isfinite(ends).all() or ends[0] == ends[1]:
            raise ValueError(
                f"Axis {self.label!r}: {self.low} to {self.high} is no range on a {self.scale} "
                "scale. Give two different limits that the scale can show."
            )

    def _stretch(self, values: ArrayLike) -> NDArray[np.float64]:
        array = np.asarray(values, dtype=float)
        with np.errstate(divide="ignore"):
            if self.scale == "weibull":
                array = -np.log1p(-np.clip(array, 0, 1))
            return array if self.scale == "linear" else np.log(np.maximum(array, 0))


def fraction(axis: Axis, values: ArrayLike) -> NDArray[np.float64]:
    """How far along the axis each value lies. Infinity lands far outside, and NaN stays NaN."""
    low, high = axis._stretch([axis.low, axis.high])
    with np.errstate(over="ignore"):
        return np.clip((axis._stretch(values) - low) / (high - low), -_FAR, _FAR)


class Canvas:
    """The picture of the empty axes, and the place in it where curves go."""

    def __init__(self, x: Axis, y: Axis, alt: str) -> None:
        import matplotlib.style
        from matplotlib.figure import Figure

        self.x, self.y = x, y
        with matplotlib.style.context(HOUSE_STYLE):
            fig = Figure()
            axes = fig.add_subplot()
            _dress(axes, "x", x)
            _dress(axes, "y", y)
            self.image = image_html(fig, alt)
            self.palette: list[str] = matplotlib.rcParams["axes.prop_cycle"].by_key()["color"]
        box = axes.get_position()
        self.width = round(box.width * fig.get_figwidth() * _UNITS_PER_INCH)
        self.height = round(box.height * fig.get_figheight() * _UNITS_PER_INCH)
        self._place = (
            f"left:{box.x0:.3%};top:{1 - box.y1:.3%};width:{box.width:.3%};height:{box.height:.3%}"
        )

    def place(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """Rows of drawing coordinates for the data points."""
        across, up = np.broadcast_arrays(fraction(self.x, x), fraction(self.y, y))
        return np.column_stack([across.ravel() * self.width, (1 - up.ravel()) * self.height])

    def overlay(self, shapes: str) -> str:
        """The SVG element that lies over the axes and clips the curves to them."""
        return (
            f'<svg class="fl-curves" aria-hidden="true" viewBox="0 0 {self.width} {self.height}" '
            f'preserveAspectRatio="none" style="{self._place}">{shapes}</svg>'
        )


def _dress(axes: Any, which: str, axis: Axis) -> None:
    from matplotlib.ticker import NullFormatter

    side = getattr(axes, f"{which}axis")
    side.set_label_text(axis.label)
    low, high = sorted((axis.low, axis.high))
    ticks = axis.ticks
    if axis.scale == "log":
        axes.set(**{f"{which}scale": "log"})
        side.set_minor_formatter(NullFormatter())
        if ticks is None and high / low <= 300:
            steps = (1, 2, 5) if high / low > 8 else (1, 1.5, 2, 3, 4, 5, 6, 8)
            powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 1)
            ticks = [float(f"{step}e{power}") for power in powers for step in steps]
    elif axis.scale == "weibull" and ticks is None:
        ticks = _WEIBULL_TICKS

    # Weibull paper is a linear axis of the stretched values.
    position = axis._stretch if axis.scale == "weibull" else np.asarray
    if ticks is not None:
        shown = [tick for tick in ticks if low <= tick <= high]
        labels = [ticks[tick] if isinstance(ticks, Mapping) else short(tick) for tick in shown]
        side.set_ticks(position(shown), labels)
    axes.set(**{f"{which}lim": tuple(position([axis.low, axis.high]))})


def short(value: float) -> str:
    """A number with no more figures than it needs, and at most six."""
    wanted = float(f"{value:.5e}")
    digits = next(count for count in range(1, 7) if float(f"{value:.{count - 1}e}") == wanted)
    return number(value, digits)
