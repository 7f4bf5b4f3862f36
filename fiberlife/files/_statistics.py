"""Summary rows that only arithmetic shows up: their label is missing, or is not at the start."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ._column import Column
from ._numbers import rough_value, split_number
from ._record import name_rows
from ._summaries import is_certain, is_summary_label
from ._table import Table

_MOST_CANDIDATES = 1000


def drop_statistics(table: Table, column: Column) -> None:
    """Take out rows whose value in ``column`` is a statistic of the rows above them."""
    values = np.array([rough_value(cell) for cell in column])
    labels = _labels(table)
    drop = _confirmed(column, values, labels)
    # One row may match by chance, so a label counts only if every row that bears it does.
    if failed := {label for index, label in labels.items() if not drop[index]}:
        drop = _confirmed(column, values, {i: s for i, s in labels.items() if s not in failed})
        doubtful = [i for i, label in labels.items() if not drop[i] and is_certain(label)]
        table.odd_rows |= dict.fromkeys(table.rows[doubtful].tolist())
    if not drop.any():
        drop[_unlabeled_start(table, column, values) :] = True
    if drop.any():
        table.skipped.append(f"{name_rows(table.rows[drop])}, statistics of the rows above")
        table.keep(~drop)


def _confirmed(column: Column, values: Array, labels: dict[int, str]) -> NDArray[np.bool_]:
    drop = np.zeros(values.size, dtype=bool)
    start = 0
    for index in sorted(labels)[:_MOST_CANDIDATES]:
        # It may sum up its own lot, or the whole table.
        groups = values[start:index][~drop[start:index]], values[:index][~drop[:index]]
        matches = (_is_statistic(column, index, group, labels[index]) for group in groups)
        drop[index] = drop[index - 1] or any(matches)
        if drop[index] and index + 1 not in labels:
            start = index + 1
    return drop


def _labels(table: Table) -> dict[int, str]:
    """Rows with a word such as "mean" in any column, unless that column uses it as a category."""
    labels: dict[int, str] = {}
    for column in table.columns:
        words = {cell for cell in set(column) if cell[:1] > "9" and len(cell) > 1}
        found = {cell for cell in words if is_summary_label(cell)}
        marked = (
            {index: cell for index, cell in enumerate(column) if cell in found} if found else {}
        )
        if not any(marked.get(index + 1) == cell for index, cell in marked.items()):
            labels |= marked
    return {index: label for index, label in labels.items() if index >= 2}


def _is_statistic(column: Column, index: int, above: Array, label: str = "") -> bool:
    if above.size < 2:
        return False
    statistics = {
        "min|мин|最小": (above.min(),),
        "max|макс|最大": (above.max(),),
        "mean|av|med|mittel|moy|средн|平均": (above.mean(), float(np.median(above))),
        "total|sum|итого|合計": (above.sum(),),
        "s|откл|偏差": _deviations(above),
    }
    named = [found for name, found in statistics.items() if re.search(name, label.casefold())]
    return any(_shows(column, index, found) for found in named or statistics.values())


def _deviations(values: Array) -> tuple[float, float]:
    return float(values.std(ddof=1)), float(values.std())


def _shows(column: Column, index: int, statistics: tuple[float, ...]) -> bool:
    """Whether a cell is one of these, rounded as it is written."""
    cell = str(column.cells[index])
    value = rough_value(cell)
    if np.isnan(value):
        return False
    # It may have been worked out before the data above it were rounded.
    finest = min(_exponent(str(above)) for above in column.cells[: min(index, 20)])
    last_digit = max(10.0 ** min(_exponent(cell), 100), 0.5 * 10.0 ** min(finest, 100))
    return any(
        abs(value - statistic) <= 0.6 * last_digit + 1e-9 * abs(value) for statistic in statistics
    )


def _exponent(cell: str) -> int:
    digits = split_number(cell)[0].replace(",", ".")
    try:
        return int(Decimal(digits).as_tuple().exponent)
    except (ArithmeticError, ValueError):
        return 0


def _unlabeled_start(table: Table, column: Column, values: Array) -> int:
    """Where a closing block of bare statistics starts, or the length of the column if none does.

    A specimen may equal the mean by chance, so the block must also hold the standard deviation,
    or stand apart from the data.
    """
    size = values.size
    for start in range(max(size - 6, 3), size):
        above, block = values[:start], range(start, size)
        if not np.ptp(above) or not all(_is_statistic(column, i, above) for i in block):
            continue
        means = [i for i in block if _shows(column, i, (above.mean(),))]
        spread = any(_shows(column, i, _deviations(above)) for i in block if i not in means)
        evenly_spaced = table.rows[start - 1] - table.rows[0] == start - 1
        apart = evenly_spaced and table.rows[start] > table.rows[start - 1] + 1
        unnumbered = table.rows[start] in table.odd_rows
        if means and (spread or apart or unnumbered):
            return start
    return size
