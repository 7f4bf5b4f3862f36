"""One column of a table: its heading, its unit and its cells."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._checks import Array
from ._numbers import is_missing, is_number, parse, proven_decimal, split_number
from ._record import quoted
from ._units import common_unit
from ._vocabulary import split_heading


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    cells: np.ndarray  # Text, or floats where the whole table was plain numbers.

    def __post_init__(self) -> None:
        self.name, self.unit = split_heading(self.heading)
        if not self.unit and len(self.heading) > 1 and common_unit(self.heading):
            self.unit = self.heading  # A column headed "MPa" or "microstrain".
        self.label = quoted(self.heading) if self.heading else str(self.index + 1)

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self.cells), 65536):
            yield from map(str, self.cells[start : start + 65536].tolist())

    def sample(self) -> list[str]:
        """Filled cells from all along the column."""
        spread = self.cells[:: 1 + len(self.cells) // 200].tolist()
        return [cell for cell in map(str, spread) if not is_missing(cell)]

    def rough_values(self) -> tuple[Array, Array]:
        """Each cell's value and the worth of its last digit, or NaN. Enough to judge a shape."""
        mark = proven_decimal(self) or "."
        values, digits = np.full((2, len(self.cells)), np.nan)
        for index, cell in enumerate(self):
            text = split_number(cell)[0]
            value = parse(text, mark)
            if value is not None and abs(value) < 1e100:
                mantissa, _, power = text.lower().partition("e")
                places = len(mantissa.partition(mark)[2]) - float(power or 0)
                values[index], digits[index] = value, 10.0 ** -max(places, -100)
        return values, digits

    def is_numeric(self) -> bool:
        sample = self.sample()
        return 2 * sum(map(is_number, sample)) > len(sample)

    def is_quantity(self) -> bool:
        """Whether the heading has a real unit, as that of a label or a flag does not."""
        return self.unit not in ("-", "1") and common_unit(self.unit) is not None

    def kind(self) -> str | None:
        """The kind of the unit in the heading, or else in the cells."""
        unit = common_unit(self.unit or split_number(str(self.cells[0]))[1])
        return unit.kind if unit else None
