"""Dates and times of day in a log, as seconds."""

import re
import unicodedata
from datetime import date, datetime
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ..units import day, hour, minute
from ._column import Column
from ._table import Table

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_CLOCK = re.compile(
    r"(?i)(?:(?<![\d:])|(?<=\d{4}:))(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?![\d:])"
    r" ?(?:([ap])\.? ?m\b\.?)? ?(?:z|utc|gmt)? ?(?:([-+])(\d\d)(?::?(\d\d))?)?"
)
# Weekdays, and named zones: a change of zone within a log moves it by an hour at most.
_ASIDES = re.compile(
    r"(?i)\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|[ecmp][sd]t|[cew]es?t|bst|jst|msk)(?![a-z])"
)
_NUMERIC = re.compile(r"(\d{1,4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,4})[.日]?|(\d{4})(\d\d)(\d\d)")


def read_dates(table: Table, dates: Column, clocks: Column | None, order: str | None) -> Array:
    """Seconds from an arbitrary start. ``clocks`` holds the time of day if ``dates`` does not."""
    days, seconds = _split(table, dates)
    if clocks is not None:
        also, seconds = _split(table, clocks)
        if any(also):  # The time has the date in it too.
            days, dates = also, clocks
    if not any(days):
        return _past_midnight(table, seconds)
    spellings, places = np.unique(days, return_inverse=True)
    readings: dict[str, Array] = {}
    for candidate in [order] if order else _likely_orders(days[0]):
        ordinals = np.array([_ordinal(text, candidate) for text in spellings.tolist()])
        readings[candidate] = ordinals[places] * day + seconds
    return _only_reading(table, dates, readings)


def _split(table: Table, column: Column) -> tuple[list[str], Array]:
    """The date part of each cell, and its time of day in seconds, less any offset from UTC."""
    days, seconds = [], np.zeros(len(column.cells))
    for index, cell in enumerate(column):
        text = unicodedata.normalize("NFKC", cell[:80])
        if found := _CLOCK.search(text):
            hours, minutes, secs, half, sign, zone_hours, zone_minutes = found.groups("")
            text = f"{text[: found.start()].removesuffix('T')} {text[found.end() :]}"
            if int(hours) > (12 if half else 24 if text.strip() else 9999):
                table.fail(column, index, "is not a time of day. Correct it.")
            clock = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
            seconds[index] = clock * hour + int(minutes) * minute
            seconds[index] += float(secs.replace(",", ".") or 0)
            if sign:
                offset = int(zone_hours) * hour + int(zone_minutes or 0) * minute
                seconds[index] -= offset if sign == "+" else -offset
        elif not text:
            table.fail(column, index, "gives no time. Fill it in, or delete the row.")
        days.append(_ASIDES.sub("", text).strip(" ,_:"))
    return days, seconds


def _likely_orders(first: str) -> list[str]:
    # Dots go with the day first wherever they are used.
    return ["dmy"] if re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d{4}\.?", first) else list(ORDERS)


def _ordinal(text: str, order: str) -> float:
    """The day's number, or NaN if the text is no date in this order."""
    try:
        if not (found := _NUMERIC.fullmatch(text)):
            return _spelled_out(text)
        parts = [part for part in found.groups() if part]
        named = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
        if len(named["y"]) not in (2, 4):
            return np.nan
        year = int(named["y"]) + 2000 * (len(named["y"]) == 2)
        return date(year, int(named["m"]), int(named["d"])).toordinal()
    except (ValueError, OverflowError):
        return np.nan


@lru_cache(maxsize=4096)
def _spelled_out(text: str) -> float:
    """A date with its month as a word. Two defaults show up any part that the parser made up."""
    from dateutil.parser import parse

    if not re.search(r"[A-Za-z]{3}", text):
        return np.nan
    if _NUMERIC.search(text):  # Beside some other word, its order would be guessed.
        return np.nan
    defaults = (datetime(2000, 1, 1), datetime(2004, 3, 2))
    try:
        days = {
            parse(text, default=each, dayfirst=True, ignoretz=True).toordinal() for each in defaults
        }
    except ArithmeticError:
        return np.nan
    return days.pop() if len(days) == 1 else np.nan


def _only_reading(table: Table, column: Column, readings: dict[str, Array]) -> Array:
    """The times, if every order of day and month that fits the column gives the same ones."""
    valid = {order: time for order, time in readings.items() if not np.isnan(time).any()}
    if not valid:
        nearest = min(readings.values(), key=lambda time: int(np.isnan(time).sum()))
        problem = 'is not a date like the others. Write it as in "2025-01-31 14:00".'
        table.fail(column, int(np.argmax(np.isnan(nearest))), problem)
    ordered = {order: time for order, time in valid.items() if not out_of_order(time).any()}
    (order, time), *others = (ordered or valid).items()
    for other_order, other in others if ordered else ():
        differs = np.abs((other - other[0]) - (time - time[0])) > 1
        problem = (
            f"could have the {ORDERS[order]} or the {ORDERS[other_order]}. "
            f'Pass date_order="{order}" or date_order="{other_order}".'
        )
        table.refuse(column, differs, problem)
    if len(others) < 2 and not re.match(r"\d{4}|.*[A-Za-z]{3}", str(column.cells[0])):
        table.notes.append(f"dates have the {ORDERS[order]}")
    return time


def out_of_order(time: Array) -> NDArray[np.bool_]:
    """Rows that go against the log's direction by more than a change from summer time."""
    steps = np.diff(time, prepend=time[0])
    backwards = np.sum(steps < 0) > np.sum(steps > 0)
    return np.asarray((steps if backwards else -steps) > hour)


def _past_midnight(table: Table, seconds: Array) -> Array:
    """Times of day with no date start again at midnight."""
    steps = np.diff(seconds, prepend=seconds[0])
    wraps = steps <= -day / 2
    if not wraps.any() or seconds.max() > day:
        return seconds
    table.notes.append("the times have no dates, so each return to the morning is the next day")
    return seconds + day * np.cumsum(wraps)
