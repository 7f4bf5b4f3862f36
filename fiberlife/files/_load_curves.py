"""Tells one specimen's raw load curve from a list of strengths."""

import re

import numpy as np

from .._checks import Array
from ._column import Column
from ._table import Table
from ._vocabulary import TRAVEL, words

_AT_BREAK = re.compile(r"break|fail|fracture|max|peak|ultimate|strength|bruch|festigkeit")


def refuse_load_curve(table: Table, column: Column) -> None:
    """Raise if ``column`` creeps from row to row, as one test does and separate specimens do not.

    Sorted strengths creep too, so it also takes an even clock or a start from no load.
    """
    values = _numbers(column)
    if values.size < 8 or _AT_BREAK.search(words(column.name)) or not np.ptp(values):
        return
    if np.median(np.abs(np.diff(values))) > 0.45 * values.std():
        return
    travels = [
        other
        for other in table.columns
        if other is not column
        and TRAVEL.fits(other.name)
        and other.is_numeric()
        and not _AT_BREAK.search(words(other.name))
    ]
    from_rest = values.min() <= 0.05 * values.max()
    clocked = any(_evenly_stepped(_numbers(other)) for other in travels)
    if clocked or (from_rest and (travels or (values.size >= 30 and _evenly_stepped(values)))):
        raise ValueError(
            f"{table.file.name}, column {column.label}: this is the raw load curve of one "
            "specimen, not a list of strengths. Export the results table, with one row for each "
            'specimen. If these are separate specimens, put "at break" in the heading.'
        )


def _numbers(column: Column) -> Array:
    """Enough of a column to judge its shape, whatever else is wrong with it."""
    values = column.rough_values()[0]
    return values[~np.isnan(values)]


def _evenly_stepped(values: Array) -> bool:
    steps = np.diff(values)
    usual = np.median(steps) if steps.size else 0.0
    return bool(usual and np.mean(np.abs(steps - usual) <= 0.25 * abs(usual)) >= 0.7)
