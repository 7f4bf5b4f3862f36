"""Summary rows that only arithmetic shows up: their label is missing, or is not at the start."""

import re

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ._column import Column
from ._record import name_rows
from ._summaries import is_certain, is_summary_label
from ._table import Table

_MOST_CANDIDATES = 1000


def drop_statistics(table: Table, column: Column) -> None:
    """Take out rows whose value in ``column`` is a statistic of the rows above them."""
    values, last_digit = column.rough_values()
    # A statistic may have been worked out before the data above it were rounded.
    rounding = np.fmax(0.6 * last_digit, 0.3 * np.fmin.reduce(last_digit[:20]))
    cells = np.column_stack([values, rounding + 1e-9 * np.abs(values)])
    labels = _labels(table)
    drop = matched = _confirmed(cells, labels)
    # One row may match by chance, so a label counts only if every row that bears it does,
    # and a lone "Max" never does.
    failed = {label for index, label in labels.items() if not matched[index]}
    if failed:
        drop = _confirmed(cells, {i: s for i, s in labels.items() if s not in failed})
    if drop.sum() == 1 and not is_certain(labels[int(drop.argmax())]):
        drop = np.zeros_like(drop)
    closes = np.logical_and.accumulate(matched[::-1])[::-1]
    doubtful = [i for i, s in labels.items() if not drop[i] and (closes[i] or is_certain(s))]
    table.odd_rows |= dict.fromkeys(table.rows[doubtful].tolist())
    if not drop.any():
        drop[_unlabeled_start(table, cells) :] = True
    if drop.any():
        table.skipped.append(f"{name_rows(table.rows[drop])}, statistics of the rows above")
        table.keep(~drop)


def _confirmed(cells: Array, labels: dict[int, str]) -> NDArray[np.bool_]:
    values = cells[:, 0]
    drop = np.zeros(values.size, dtype=bool)
    start = 0
    for index in sorted(labels)[:_MOST_CANDIDATES]:
        # It may sum up its own lot, or the whole table.
        groups = values[start:index][~drop[start:index]], values[:index][~drop[:index]]
        matches = (_is_statistic(cells[index], group, labels[index]) for group in groups)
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
        repeats = {cell for index, cell in marked.items() if marked.get(index + 1) == cell}
        counts = [i + 1 for i in marked if i + 1 < len(column.cells) and column.cells[i + 1] == "n"]
        last_two = {
            i for i, s in marked.items() if i >= len(column.cells) - 2 and not is_certain(s)
        }
        labels |= {i: s for i, s in marked.items() if s not in repeats or i in last_two}
        labels |= dict.fromkeys(counts, "n")
    return {index: label for index, label in labels.items() if index >= 2}


def _is_statistic(cell: Array, above: Array, label: str = "") -> bool:
    if above.size < 2:
        return False
    statistics: dict[str, tuple[float, ...]] = {
        "min|мин|最小": (above.min(),),
        "max|макс|最大": (above.max(),),
        "mean|av|med|mittel|moy|средн|平均": (above.mean(), float(np.median(above))),
        "^n$|count": (above.size,),
        "total|sum|итого|合計": (above.sum(),),
        "s|откл|偏差": _deviations(above),
    }
    named = [found for name, found in statistics.items() if re.search(name, label.casefold())]
    return any(_shows(cell, found) for found in named or statistics.values())


def _deviations(values: Array) -> tuple[float, float]:
    return float(values.std(ddof=1)), float(values.std())


def _shows(cell: Array, statistics: tuple[float, ...]) -> bool:
    """Whether a value, with its tolerance, is one of these."""
    value, tolerance = cell
    return any(abs(value - statistic) <= tolerance for statistic in statistics)


def _unlabeled_start(table: Table, cells: Array) -> int:
    """Where a closing block of bare statistics starts, or the length of the column if none does.

    A specimen may equal the mean by chance, so the block must also hold the standard deviation,
    or stand apart from the data.
    """
    values, size = cells[:, 0], len(cells)
    for start in range(max(size - 6, 3), size):
        above, block = values[:start], range(start, size)
        if not np.ptp(above) or not all(_is_statistic(cells[i], above) for i in block):
            continue
        means = [i for i in block if _shows(cells[i], (above.mean(),))]
        spread = any(_shows(cells[i], _deviations(above)) for i in block if i not in means)
        evenly_spaced = table.rows[start - 1] - table.rows[0] == start - 1
        apart = evenly_spaced and table.rows[start] > table.rows[start - 1] + 1
        unnumbered = table.rows[start] in table.odd_rows
        if means and (spread or apart or unnumbered):
            return start
    return size
