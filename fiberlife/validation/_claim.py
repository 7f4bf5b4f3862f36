"""One row of the Validation page: what a paper shows or states, and what we compute for it."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["reproduced", "predicted", "calibrated", "illustrated", "differs", "described"]

STATUSES: dict[Status, str] = {
    "reproduced": "Computed from published inputs, and it agrees with what the paper states",
    "predicted": "Inputs were tuned on other published numbers, and this one came out",
    "calibrated": "Inputs were tuned to give this number, so agreement proves nothing",
    "illustrated": "A schematic, or a result from assumed inputs or synthetic data",
    "differs": "We do not get the paper's number. The row gives ours, and says why",
    "described": "A photograph, a scan or a list of inputs, told in words",
}
"""What each status means."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A figure, a table or a stated number of a paper, set against this package.

    ``ours`` is computed each time and must lie within ``tolerance`` of ``expected``. Where the
    paper prints a number and we agree, ``expected`` is that number. Where it prints none, or we
    differ, ``expected`` comes from an independent calculation, which ``against`` or ``note``
    names. Only a photograph or a drawing has no number at all.
    """

    item: str  # "Figure 4", "Table 2", or the section that states a result: "Section 3.3"
    subject: str
    status: Status
    link: str  # page and heading, from the book's root: "fiber/lifetime.ipynb#bend-radius"
    paper: str = ""  # the paper's value, as it states it
    ours: float | None = None
    expected: float | None = None
    tolerance: float = 0.0  # absolute, in ``unit``
    unit: str = ""
    note: str = ""
    against: str = ""  # where ``expected`` comes from, to follow the words "Checked against"

    def __post_init__(self) -> None:
        numbers = (self.ours, self.expected)
        wordy = self.status in ("illustrated", "described") and numbers == (None, None)
        if None in numbers and not wordy:
            raise ValueError(f"{self.item} ({self.subject}) needs both `ours` and `expected`.")

    @property
    def holds(self) -> bool:
        """Whether our value lies within the tolerance. NaN does not."""
        if self.ours is None or self.expected is None:
            return True
        return bool(abs(self.ours - self.expected) <= self.tolerance)
