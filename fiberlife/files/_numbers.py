"""Numbers as people write them: either decimal mark, grouped thousands, a unit in the cell."""

import re
import unicodedata
from collections.abc import Iterable

from ._units import common_unit

_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"


def _pattern(point: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{groups} '’][0-9]{{3}})++|[0-9]++)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{point}][0-9]*+)?|[{point}][0-9]++){_EXPONENT}")


_WRITTEN_WITH = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_WITH_UNIT = re.compile(r"([-+]?[.,]?[0-9](?:[0-9.,'’]| [0-9])*+(?:[eE][-+]?[0-9]+)?) ?(\D.*)")
_MISSING = re.compile(
    r"(?i)|[-+]?nan|n/?a|n\.a\.|null|none|[-–—]+|\?|#(?:n/a|nv|н/д|value!|div/0!|num!|ref!)"
)


def split_number(cell: str) -> tuple[str, str]:
    """A cell's digits in ASCII, and any unit written after them."""
    if not cell.isascii():
        # Superscripts would fold into plain digits, and 10³ become 103.
        if re.match(r"[\d\s.,+-]*[²³¹⁰-₟¼-¾①-⑳]", cell):
            return cell, ""
        cell = re.sub(r"^[−–](?=.)", "-", unicodedata.normalize("NFKC", cell)).replace("−", "-")
    if (found := _WITH_UNIT.fullmatch(cell)) and found[2] != "-" and common_unit(found[2]):
        return found[1], found[2]
    return cell, ""


def is_number(cell: str) -> bool:
    digits = split_number(cell)[0]
    return any(pattern.fullmatch(digits) for pattern in _WRITTEN_WITH.values())


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def parse(digits: str, decimal: str) -> float | None:
    if _WRITTEN_WITH[decimal].fullmatch(digits):
        return float(digits.translate(_TO_PYTHON[decimal]))
    return None


def proven_decimal(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read only one way: 1,5 but not 1,500."""
    for cell in cells:
        if "." in cell or "," in cell or not cell.isascii():
            digits = split_number(cell)[0]
            marks = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(digits)]
            if len(marks) == 1:
                return marks[0]
    return None
