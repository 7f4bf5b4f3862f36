"""Rows under the data that are not data: means, deviations and closing remarks."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from ._numbers import is_number
from ._rows import Row
from ._vocabulary import split_heading, words

_CERTAIN = (
    r"mean|average|avg|median|(?:standard|std|st) ?(?:dev(?:iation)?|error)|stdev|stddev|"
    r"minimum|maximum|variance|coefficient of variation|coeff? of var|total|subtotal|sum|"
    r"mittelwert|standardabweichung|summe|moyenne|[ée]cart type|promedio|среднее|ско|"
    r"стандартное отклонение|минимум|максимум|медиана|итого|"
    r"平均値?|標準偏差|最[大小]値?|中央値|合計"
)
# These could also be an operator, a lot or the answer "no".
_LIKELY = r"min|max|std|sd|s d|cv|cov|c v|range|count|ave|мин|макс|n|s|x|σ|ν"
_LABEL = re.compile(
    rf"(?:(?:sample|overall|grand|arithmetic|(?:lot|batch)(?: \w+)?) )?"
    rf"(?:(?P<certain>{_CERTAIN})|{_LIKELY})"
    r"(?: (?:value|strength|stress|load|force|strain|temperature|значение|of .*|lot .*))?"
)


def summary_label(cells: list[str]) -> str | None:
    """The cell that may mark this row as a summary."""
    filled = [cell for cell in cells if cell]
    # The label comes first, or else it is the only word beside a single number.
    for cell in filled[: 2 if len(filled) == 2 and not cells[0] else 1]:
        if cell[0] > "9" and _match(cell):
            return cell
    return None


def _match(cell: str) -> re.Match[str] | None:
    return _LABEL.fullmatch(words(split_heading(cell)[0])) if len(cell) < 60 else None


def confirm_summaries(labels: dict[int, str], count: int) -> list[int]:
    """Of the rows with a summary's label, by index among ``count``, those that are summaries."""
    certain = {i for i, label in labels.items() if (found := _match(label)) and found["certain"]}
    ordinary: set[str] = set()
    for _, members in groupby(enumerate(labels), key=lambda pair: pair[1] - pair[0]):
        group = [index for _, index in members]
        seen = Counter(labels[index] for index in group)
        closes = group[-1] == count - 1 and any(len(label) > 1 for label in seen)
        in_summary = closes or not certain.isdisjoint(group)
        ordinary.update(label for label in seen if seen[label] > 1 or not in_summary)
    return [index for index in labels if index in certain or labels[index] not in ordinary]


def count_remarks(tail: list[Row], width: int) -> int:
    """How many of a table's last rows are remarks: words alone, in a table of several columns."""
    count = 0
    for _, cells in reversed(tail):
        filled = [cell for cell in cells if cell]
        is_label = len(filled[0].split()) <= 2 and re.search(r"\d", filled[0])
        if width < 2 or len(filled) > 1 or not cells[0] or is_label or is_number(filled[0]):
            break
        if re.match(r"\d", filled[0]):
            break
        count += 1
    return count


def count_strangers(labels: list[str]) -> int:
    """How many last rows break the pattern of numbered labels, as "Weibull modulus" would."""
    numbered = np.array([bool(re.search(r"\d", label)) for label in labels])
    count = int(np.argmax(numbered[::-1])) if numbered.any() else 0
    return count if len(labels) - count >= 2 and numbered[: len(labels) - count].all() else 0
