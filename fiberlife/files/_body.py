"""The rows below the headings, into columns. Every row that is not data is accounted for."""

import re
from collections.abc import Iterable

import numpy as np

from .._warnings import warn
from . import _input
from ._column import Column
from ._input import too_large
from ._layout import Layout, is_filler
from ._numbers import is_number
from ._record import listed, name_rows, quoted
from ._rows import BLANKS, Row, is_comment
from ._summaries import confirm_summaries, count_remarks, count_strangers, summary_label
from ._table import Table

_TEXT = np.dtypes.StringDType()
_TAIL = 60  # Closing rows are looked for among this many.


def collect(
    table: Table, layout: Layout, headings: list[str], width: int, rows: Iterable[Row]
) -> None:
    """Gather the data rows into columns, and account for every row that is not data."""
    count, name = len(headings), table.file.name
    repeats = [cells for _, cells in layout.heading_rows]
    skipped: dict[str, list[int]] = {}
    labels: dict[int, str] = {}
    misfits: dict[int, int] = {}
    prose: set[int] = set()  # Between blanks, a remark falls into many cells.
    numbers: list[int] = []
    blocks: list[np.ndarray] = []
    block: list[list[str]] = []
    # Only where a cell may hold the separator, or be left out, can a row slip sideways.
    can_slip = table.separator in (",", BLANKS)
    for number, cells in rows:
        if not (cells[0][:1].isdigit() and cells[0][-1].isdigit()):
            why = _why_not_data(cells, repeats)
            if why:
                skipped.setdefault(why, []).append(number)
                continue
            if label := summary_label(cells):
                labels[len(numbers)] = label
        if len(cells) != count:
            too_long = any(cells[count:]) and (can_slip or len(cells) == width > count)
            too_short = table.separator == BLANKS and count > 2
            if table.separator is not None and (
                too_long or too_short or can_slip * len(cells) > width
            ):
                misfits[len(numbers)] = len(cells)
                if table.separator == BLANKS and not any(map(is_number, (cells[0], cells[-1]))):
                    prose.add(len(numbers))
            elif any(cells[count:]):
                skipped.setdefault("the cells beside the table", []).append(number)
            cells = (cells + [""] * count)[:count]
        numbers.append(number)
        block.append(cells)
        if len(block) * count >= 100_000:
            if len(numbers) * count > _input.MOST_CELLS:
                raise too_large(name, "cells", _input.MOST_CELLS)
            blocks.append(np.array(block, dtype=_TEXT))
            block = []
    grid = np.concatenate([*blocks, np.array(block, dtype=_TEXT).reshape(-1, count)])
    keep = _drop_closing_rows(table, grid, numbers, labels, prose)
    for index, found in misfits.items():
        if keep[index]:
            raise ValueError(
                f"{name}, row {numbers[index]}: {found} cells, but the table has {count} columns. "
                "Give each column a heading and a value, and put quotes round any value that "
                'holds the separator, as in "1,234.5".'
            )
    if not keep.any():
        raise ValueError(f"{name} has no data rows. Check that the readings were exported.")
    last = numbers[-1]
    for why, found_at in skipped.items():
        if inner := [number for number in found_at if why != "empty" or number < last]:
            table.skipped.append(f"{name_rows(inner)}, {why}")
    table.rows = np.array(numbers)
    table.columns = [Column(i, heading, grid[:, i]) for i, heading in enumerate(headings)]
    if not keep.all():
        table.keep(keep)


def _why_not_data(cells: list[str], headings: list[list[str]]) -> str | None:
    if is_filler(cells):
        return "empty"
    if is_comment(cells[0]):
        return "a comment"
    return "the headings again" if cells in headings else None


def _drop_closing_rows(
    table: Table, grid: np.ndarray, numbers: list[int], labels: dict[int, str], prose: set[int]
) -> np.ndarray:
    """Which rows stay, once summaries and closing remarks are taken out."""
    keep = np.ones(len(numbers), dtype=bool)
    tail = {i: grid[i].tolist() for i in range(max(len(numbers) - _TAIL, 0), len(numbers))}
    tail |= {i: [" ".join(tail[i])] for i in prose & set(tail)}
    end = len(numbers) - count_remarks(list(tail.values()), grid.shape[1])
    first = next((i for i in range(grid.shape[1]) if (grid[:_TAIL, i] != "").any()), 0)
    names = {i: str(grid[i, first]) for i in tail if i < end}
    plain = [i for i in names if i not in labels]
    data = plain[: len(plain) - count_strangers([names[i] for i in plain])]
    numbered = bool(data) and all(re.search(r"\d", names[i]) for i in data)
    candidates = {i: label for i, label in labels.items() if i < end}
    summaries = confirm_summaries(candidates, max(data, default=min(tail, default=0) - 1), numbered)
    keep[summaries] = keep[end:] = False
    strangers = plain[len(data) :]
    # What follows a summary under a label of its own, such as "B10", is most likely one too.
    if unsure := [i for i in strangers if summaries and i > summaries[-1] >= i - 12]:
        keep[unsure] = False
        where = name_rows([numbers[i] for i in unsure])
        table.skipped.append(f"{where}, below the summary")
        warn(f"{table.file.name}: {where} left out with the summary. Move any data above it.")
    # Only where each specimen has a name of its own does an odd one stand out.
    above = [names[i] for i in data]
    named = len(set(above)) > 0.8 * len(above)
    odd = [i for i in strangers if keep[i] and all(above) and (named or not names[i])]
    table.odd_rows = {numbers[i]: first for i in odd}
    if summaries:
        shown = listed(list(dict.fromkeys(quoted(labels[i]) for i in summaries)), 8)
        table.skipped.append(f"{name_rows([numbers[i] for i in summaries])}, a summary ({shown})")
    if end < len(numbers):
        table.skipped.append(f"{name_rows(numbers[end:])}, text below the table")
    return keep
