"""Where a table starts: titles and key-value lines, then headings, units and data."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from ._numbers import is_missing, is_number
from ._rows import BLANKS, Row, is_comment, split_line
from ._units import common_unit
from ._vocabulary import is_known, split_heading, words

_DATE = re.compile(
    r"(?:[A-Za-z]{3,9},? )?(?:\d{1,4}[-/.年 ]+(?:\d{1,2}|[^\W\d]{3,9})[-/.月, ]+\d{1,4}|"
    r"[A-Za-z]{3,9}\.?[- ]+\d{1,2}(?:st|nd|rd|th)?[-, ]+\d\d)|\d+:\d\d|\d{8}[T ]\d"
)


@dataclass(frozen=True)
class Layout:
    headings: list[str]  # Each with the unit from a units row, if there is one. May be empty.
    heading_rows: list[Row]
    first_data: int  # Row number.


def is_filler(cells: list[str]) -> bool:
    """An empty row, or a ruler such as "-------"."""
    text = "".join(cells)
    return not text or bool(re.fullmatch(r"[-=_:+| ]{4,}", text))


def looks_like_date(cell: str) -> bool:
    """A date or a time of day, in any order and whether or not it exists."""
    return bool(_DATE.match(cell)) and not is_number(cell)


def _is_value(cell: str) -> bool:
    return is_number(cell) or bool(_DATE.match(cell))


def _shape(cells: list[str]) -> frozenset[int]:
    return frozenset(index for index, cell in enumerate(cells) if _is_value(cell))


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell and not is_number(cell)]
    units = [cell for cell in filled if common_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)]
    real = [cell for cell in units if not is_missing(cell)]
    dashes = set(cells) <= {"", "-"} and cells[0] in ("", "-") and len(cells) > 1
    return (bool(real) or dashes) and 2 * len(units) >= len(filled) and not _shape(cells)


def _is_labeled_data(cells: list[str]) -> bool:
    """Data rows start with a number or a label such as "A3"; key-value lines start with a key."""
    first = next((cell for cell in cells if cell), "")
    return _is_value(first) or bool(re.fullmatch(r"\S*(?:\d\S*| \d+)", first[:40]))


def _is_spoiled(cells: list[str], shape: frozenset[int]) -> bool:
    """A data row such as "61O" or "A1,n/a", which must not pass for a heading or a title."""
    over_numbers = [cells[index] for index in shape if index < len(cells) and cells[index]]
    return len(over_numbers) == len(shape) and all(
        is_missing(cell) or re.fullmatch(r"(?:[<>~≈(]|about|ca\.?)? ?[-+]?\d\S*", cell)
        for cell in over_numbers
    )


def find_layout(
    name: str, head: list[Row], separator: str | None, wanted: list[str], header_row: int | None
) -> Layout:
    """Find the headings in a file's first rows. ``wanted`` are headings that the caller named."""
    rows = [row for row in head if not is_filler(row[1]) and not is_comment(row[1][0])]
    shapes = [_shape(cells) for _, cells in rows]
    if header_row is not None:
        return _stated(name, head, rows, header_row)
    if not any(shapes):
        raise ValueError(
            f"{name} has no rows of numbers{' near its top' * (len(head) >= 400)}. "
            "Check that the data were exported, with one row for each reading."
        )
    names = {words(text) for text in wanted}

    def score(cells: list[str]) -> int:
        named = sum(bool({words(c), words(split_heading(c)[0])} & names) for c in cells if c)
        return sum(map(is_known, cells[:100])) + 2 * named

    best: tuple[tuple[bool, int, int], Layout] | None = None
    for start in range(1, len(rows)):
        if not shapes[start] or shapes[start - 1]:
            continue
        top = _top_of_headings(rows, shapes, start)
        headings = _join([cells for _, cells in rows[top:start]], separator)
        points = score(headings)
        if not points and _is_spoiled(rows[top][1], shapes[start]):
            continue
        # Text among the data is a bad cell, never a heading that hides the rows above it.
        alike = [rows[i][1] for i in range(top) if shapes[i] == shapes[start]]
        if any(map(_is_labeled_data, alike)) or (alike and not points):
            continue
        end = next((i for i in range(start, len(rows)) if not shapes[i]), len(rows))
        spans = len(headings) > max(shapes[start])
        rank = (spans, points, end - start)
        if best is None or rank > best[0]:
            best = rank, Layout(headings, rows[top:start], rows[start][0])
        if spans and points and sum(_is_labeled_data(c) for _, c in rows[start:end][:2]) == 2:
            break
    if best and (best[0][0] or best[0][1]):
        return _with_unreadable_rows(best[1], rows)
    return _without_headings(head, rows, shapes, separator)


def _top_of_headings(rows: list[Row], shapes: list[frozenset[int]], start: int) -> int:
    """Index of the names row above the data at ``start``: a units row may lie between."""
    top = start - 1
    # First rows with no number in them, such as "A1,n/a", are data and not headings.
    for index in range(start - 1, max(start - 6, 0), -1):
        if shapes[index - 1]:
            break
        here, above = rows[index][1], rows[index - 1][1]
        over_numbers = [here[i] for i in shapes[start] if i < len(here)]
        named = any(map(is_known, here)) and not all(map(is_missing, over_numbers))
        covers = sum(map(bool, above)) >= sum(map(bool, here))
        if named and not (_is_units_row(here) and (covers or not all(here))):
            break
        if _is_units_row(here) or (covers and any(is_known(cell) for cell in above)):
            top = index - 1
    return top


def _join(lines: list[list[str]], separator: str | None) -> list[str]:
    """Headings from a names row and any units row below it."""
    names = [" ".join(cell.split()) for cell in lines[0]]
    if len(lines) < 2 or not _is_units_row(lines[1]):
        return names
    units = lines[1]
    if separator == BLANKS and len(units) != len(names):
        return names  # Nothing says which columns these few units belong to.
    return [
        name if is_missing(unit) else f"{name} {unit if unit[0] in '([' else f'({unit})'}"
        for name, unit in zip_longest(names, units, fillvalue="")
    ]


def _with_unreadable_rows(layout: Layout, rows: list[Row]) -> Layout:
    """Start the data straight below the headings, so that a bad first cell is reported."""
    kept = layout.heading_rows[:2]
    if len(kept) == 2 and not _is_units_row(kept[1][1]):
        kept = kept[:1]
    return Layout(layout.headings, kept, next(n for n, _ in rows if n > kept[-1][0]))


def _stated(name: str, head: list[Row], rows: list[Row], header_row: int) -> Layout:
    if header_row == 0:
        return Layout([], [], head[0][0] if head else 1)
    kept = [row for row in head if row[0] == header_row and any(row[1])]
    below = [row for row in rows if row[0] > header_row]
    if not kept or not below:
        raise ValueError(f"{name}: header_row={header_row} is not a row of headings above data.")
    if _is_units_row(below[0][1]):
        kept.append(below[0])
    return Layout(_join([cells for _, cells in kept], None), kept, kept[-1][0] + 1)


def _without_headings(
    head: list[Row], rows: list[Row], shapes: list[frozenset[int]], separator: str | None
) -> Layout:
    start = next(index for index, shape in enumerate(shapes) if shape)
    while start and _is_spoiled(rows[start - 1][1], shapes[start]):
        shapes[start - 1] = shapes[start]
        start -= 1
    number, cells = rows[start]
    # Headings may be numbers themselves: "Distance (m), 2023, 2024".
    if is_known(cells[0]) and shapes[start + 1 : start + 2] > [shapes[start]]:
        return Layout(cells, [rows[start]], number + 1)
    # numpy.savetxt and gnuplot put the headings in the last comment.
    comments = [row for row in head if row[0] < number and row[1] and is_comment(row[1][0])]
    if comments and separator is not None:
        headings = split_line(comments[-1][1][0].lstrip("# "), separator)
        brief = all(len(split_heading(heading)[0].split()) <= 3 for heading in headings)
        if len(headings) == len(cells) and brief and any(map(is_known, headings)):
            return Layout(headings, comments[-1:], number)
    return Layout([], [], number)
