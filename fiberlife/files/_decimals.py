"""Whether "1,234" and "1.234" are a little over one, or over a thousand."""

import re
from typing import TYPE_CHECKING

from ._column import Column
from ._numbers import is_number, parse, proven_decimal, split_number

if TYPE_CHECKING:
    from ._table import Table


def find_decimal(table: "Table", column: Column, usual: tuple[float, float]) -> str:
    """A column's decimal mark. ``usual`` is its role's range, in the column's own unit."""
    mark = table.decimal or proven_decimal(column) or _from_context(table, column, usual)
    note = "numbers have a decimal comma"
    if mark == "," and note not in table.notes:
        table.notes.append(note)
    return mark


def _from_context(table: "Table", column: Column, usual: tuple[float, float]) -> str:
    """The decimal mark of a column in which every number could be read two ways."""
    marked = ((i, c) for i, c in enumerate(column) if re.search(r"\d[.,．，]\d", c))
    index, cell = next(((i, c) for i, c in marked if is_number(c)), (0, ""))
    if not cell:
        return "."
    digits = split_number(cell)[0]
    mark, other_mark = (",", ".") if "," in digits else (".", ",")
    small, large = parse(digits, mark) or 0.0, parse(digits, other_mark) or 0.0
    if abs(large) > usual[1]:
        return mark
    others = {proven_decimal(other.sample()) for other in table.columns if other.is_numeric()}
    others.discard(None)
    if len(others) == 1 and (mark == "," or others == {"."}):
        return others.pop() or "."
    # Outside comma-separated text a point may group thousands, as it would in "980" and "1.020".
    grouped = table.separator != "," and (
        table.separator == ";" or any(re.fullmatch(r"-?\d{3}", each) for each in column)
    )
    if mark == "," or "," in others or grouped or abs(small) < usual[0]:
        table.fail(
            column,
            index,
            f"could be {small:g} or {large:g}. "
            f'Pass decimal="{mark}" for the first, or decimal="{other_mark}" for the second.',
        )
    return "."
