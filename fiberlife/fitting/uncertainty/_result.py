"""An answer with its interval."""

from dataclasses import dataclass

from ..._checks import Array


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """An ``estimate`` and its interval, ``low`` to ``high``, as :func:`propagate` returns them.

    ``draws`` holds the answer for each draw of the inputs that had one, and ``refused`` counts
    the others. ``influence`` maps each uncertain input to the interval that it causes alone,
    the one that matters most first.
    """

    estimate: float
    low: float
    high: float
    confidence: float
    draws: Array
    refused: int
    influence: dict[str, tuple[float, float]]

    @property
    def method(self) -> str:
        """How the interval was found."""
        return f"percentiles of {self.draws.size + self.refused:,} seeded draws of the inputs"

    @property
    def main_input(self) -> str | None:
        """The input whose doubt matters most, or None if none moves the answer."""
        name, (low, high) = next(iter(self.influence.items()))
        return name if high > low else None

    def __repr__(self) -> str:
        limits = f"{100 * self.confidence:g} % interval {self.low:.3g} to {self.high:.3g}"
        driver = f" Most of the doubt comes from {self.main_input}." if self.main_input else ""
        return f"{self.estimate:.3g} ({limits}). Method: {self.method}.{driver}"
