"""The temperatures that a cable meets: a logged series, or shares of the time."""

import re
from typing import Unpack

import numpy as np

from .._checks import Array
from .._warnings import warn
from ..parts.cable import TemperatureProfile
from ..units import celsius
from ._column import Column
from ._dates import ORDERS, out_of_order, read_dates
from ._input import Source
from ._layout import looks_like_date
from ._parse import TableOptions, read_table
from ._record import name_rows
from ._table import Choice, Table
from ._units import quantity
from ._vocabulary import DATE, LABEL, SHARE, TEMPERATURE, TIME

# Beyond these lie only wrong units, and the -99.9 or 999 that loggers write for a lost sensor.
_COLDEST, _HOTTEST = celsius(-90.0), celsius(250.0)


def read_temperatures(
    source: Source,
    *,
    column: Choice = None,
    unit: str | None = None,
    time_column: Choice = None,
    time_unit: str | None = None,
    share_column: Choice = None,
    date_order: str | None = None,
    longest_step: float | str | None = None,
    **options: Unpack[TableOptions],
) -> TemperatureProfile:
    r"""Read a temperature log, or a table of temperatures with the share of time at each.

    ``source`` is a path, bytes, an open file, an upload or pasted cells. ``column`` and ``unit``
    name the temperatures and their unit where the file does not. A log has dates or elapsed
    times, and an empty temperature is a missing reading; ``date_order`` is "dmy", "mdy" or "ymd",
    and ``longest_step`` is as in :meth:`TemperatureProfile.from_log`. Shares are fractions, per
    cent or durations.

    >>> read_temperatures("Temperature (°C),Share of time (%)\n20,90\n60,10")
    Temperature profile: 20.0 to 60.0 °C, mean 24.0 °C
    >>> read_temperatures("Time;Temp (°F)\n31.01.2025 12:00;50\n31.01.2025 14:24;68")
    Temperature profile: 10.0 to 20.0 °C, mean 15.0 °C
      2 readings cover 0.1 days
    """
    if date_order is not None and date_order not in ORDERS:
        raise ValueError(f'date_order={date_order!r} must be "dmy", "mdy" or "ymd".')
    step = None if longest_step is None else quantity("longest_step", longest_step, "time")
    table = read_table(source, options, (column, time_column, share_column))
    if column is None and not table.columns[-1].heading and len(table.columns) <= 2:
        column = len(table.columns)
    chosen = table.require(TEMPERATURE, column, "column")
    table.use(chosen, "")
    dated = [c for c in table.columns if c is not chosen and _is_dated(c)]
    shares = None
    if share_column is not None or (time_column is None and not dated):
        shares = table.find(SHARE, share_column, "share_column") or next(
            (c for c in table.columns if share_column is None and _is_percent_of_time(c)), None
        )
    kelvin = table.measure(chosen, TEMPERATURE, unit, "unit", gaps=shares is None)
    table.refuse(
        chosen,
        (kelvin < _COLDEST) | (kelvin > _HOTTEST),
        "is outside -90 to 250 °C. Check the unit. If it marks a lost reading, empty the cell.",
    )
    if shares:
        return TemperatureProfile(kelvin, _shares(table, shares), source=table.record())
    time = _times(table, dated, time_column, time_unit, date_order)
    order = np.argsort(time, kind="stable")
    if np.ptp(time[~np.isnan(kelvin)] if np.isfinite(kelvin).any() else [0]) == 0:
        raise ValueError(
            f"{table.file.name} covers no time. A log needs readings at two different times."
        )
    if (repeats := np.mean(np.diff(time[order]) == 0)) > 0.1:
        warn(
            f"{table.file.name}: {repeats:.0%} of the readings repeat a time, so some count for "
            "nothing. Give one sensor's readings, each with its full date and time."
        )
    return TemperatureProfile.from_log(
        time[order], kelvin[order], longest_step=step, source=table.record()
    )


def _is_dated(column: Column) -> bool:
    sample = column.sample()
    compact = DATE.fits(column.name) and all(re.fullmatch(r"20\d{6}", cell) for cell in sample)
    dated = 2 * sum(compact or looks_like_date(cell) for cell in sample) > len(sample)
    return dated and not SHARE.fits(column.name)


def _is_percent_of_time(column: Column) -> bool:
    return column.heading == "%" or (column.kind() == "ratio" and TIME.fits(column.name))


def _shares(table: Table, column: Column) -> Array:
    """Shares that add up to 1. With no unit, their sum shows if they are fractions or per cent."""
    values = table.numbers(column)[0]
    table.refuse(column, (values < 0) | (values > 1e15), "is not a share of the time. Correct it.")
    total = values.sum()
    if column.kind() == "time" or re.search(r"(?i)hours|days|duration|dauer", column.name):
        table.use(column, SHARE.meaning, column.unit)
        table.notes.append(f"each duration is taken as a share of their sum, {total:g}")
        whole = total
    elif column.kind():
        values = table.measure(column, SHARE)
        total, whole = values.sum(), 1.0
    else:
        whole = 100.0 if total > 10 else 1.0
        table.use(column, SHARE.meaning, "%" if whole == 100 else "")
    if not total or abs(total / whole - 1) > 0.002:
        raise ValueError(
            f"{table.file.name}, column {column.label}: the shares add up to "
            f"{100 * total / (whole or 1):.4g} %, not 100 %. Account for all of the time, or give "
            'durations under a heading such as "Duration (h)".'
        )
    return values / total


def _times(
    table: Table, dated: list[Column], choice: Choice, unit: str | None, order: str | None
) -> Array:
    """Seconds of each row, running forwards or backwards."""
    if choice is None and not dated and not table.columns[0].heading and len(table.columns) == 2:
        column = table.columns[0]
    elif choice is None and dated:
        column = dated[0]
    else:
        column = _time_column(table, choice)
    if column not in dated:
        if not unit and not column.unit and not column.kind():
            raise ValueError(
                f"{table.file.name}, column {column.label}: these are neither dates nor times "
                'with a unit. Pass one, as in time_unit="h": "day" suits the date numbers of a '
                'spreadsheet, and "s" suits Unix time.'
            )
        time = table.measure(column, TIME, unit, "time_unit")
        table.refuse(column, np.abs(time) > 1e13, "is too long a time. Check the unit.")
        if choice is None:
            _refuse_durations(table, column, time)
        problem = "is earlier than the row above. Sort the log by time."
        falls = np.diff(time, prepend=time[0]) < 0
        table.refuse(column, falls & ~falls[1:].all(), problem)
        return time
    dates = [c for c in dated if not re.match(r"\d+:", c.sample()[0])]
    clocks = [c for c in dated if c not in dates]
    if choice is None and (len(dates) > 1 or len(clocks) > 1):
        table.ask("several columns could be the time", "time_column", dated)
    if len(dates) == len(clocks) == 1 and (column in clocks or ":" not in column.sample()[0]):
        column, clock = dates[0], clocks[0]
        table.use(clock, "time of day")
    else:
        column, clock = (dates[0] if dates and choice is None else column), None
    table.use(column, "time")
    time = read_dates(table, column, clock, order)
    if not dates and choice is None and any(re.match(r"\d{3}|2[5-9]|[3-9]\d", c) for c in column):
        _refuse_durations(table, column, time)
    problem = "is out of order. Sort the log by time, and keep one sensor to a file."
    table.refuse(column, out_of_order(time), problem)
    steps = np.diff(time)
    if time[-1] < time[0]:
        table.notes.append("the log runs from newest to oldest")
    if (against := steps * (time[-1] - time[0]) < 0).any():
        rows = name_rows(table.rows[1:][against])
        table.notes.append(f"the clock goes back by up to an hour at {rows}; times were sorted")
    return time


def _time_column(table: Table, choice: Choice) -> Column:
    found = table.find(TIME, choice, "time_column", by_unit=True)
    if found := found or table.find(DATE, None, "time_column"):
        return found
    others = [c.label for c in table.columns if c not in table.used and not LABEL.fits(c.name)]
    raise ValueError(
        f"{table.file.name}: nothing says how long each temperature lasts. "
        + (
            f"Name one of {', '.join(others[:20])} with time_column= or share_column=."
            if others
            else 'Add a column such as "Time (h)" or "Share of time (%)".'
        )
    )


def _refuse_durations(table: Table, column: Column, time: Array) -> None:
    """In a short table, "Time (h)" may be a clock or the hours spent at each temperature."""
    steps = np.diff(time)
    rises = steps.size and np.all(steps >= 0)
    even = steps.size >= 3 and np.ptp(steps) <= 0.01 * abs(steps[0])
    if not (time.size > 50 or "elapsed" in column.name.lower() or (rises and even)):
        raise ValueError(
            f"{table.file.name}, column {column.label}: this could be the time of each reading, "
            f"or the time spent at each temperature. Pass time_column={column.label} for the "
            f"first, or share_column={column.label} for the second."
        )
