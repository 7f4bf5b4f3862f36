"""Rows under the data that are not data: means, deviations and closing remarks."""

import re
from collections import Counter
from itertools import groupby

from ._numbers import is_number
from ._vocabulary import split_heading, words

_CERTAIN = (
    r"mean|average|avg|median|(?:standard|std|st) ?(?:dev(?:iation)?|err(?:or)?)|stdev|stddev|"
    r"minimum|maximum|variance|coefficient of variation|coeff? of var|total|subtotal|sum|"
    r"weibull|modulus|characteristic|percentile|quartile|confidence|skewness|kurtosis|"
    r"mittelwert|standardabweichung|variationskoeffizient|summe|moyenne|[ée]cart type|promedio|"
    r"среднее|ско|стандартное отклонение|минимум|максимум|медиана|итого|"
    r"平均値?|標準偏差|最[大小]値?|中央値|合計|変動係数"
)
# These could also be an operator, a lot or the answer "no".
_LIKELY = (
    r"min|max|std|sd|s d|sem|cv|cov|c v|rsd|ci|range|count|ave|slope|scale|shape|mw|мин|макс|"
    r"n|s|x|σ|ν"
)
_BESIDE = (
    r"sample|overall|grand|arithmetic|geometric|(?:lot|batch|group)(?: \w+)?|values?|strength|"
    r"stress|load|force|strain|temperature|parameter|interval|limit|upper|lower|sigma|m|[mg]pa|"
    r"plus|minus|\d+(?:st|nd|rd|th|sd|s|σ)?|значение|of \w+"
)
_LABEL = re.compile(rf"(?:(?:{_CERTAIN}|{_LIKELY}|{_BESIDE})(?: |$)){{1,6}}")
_KEY = {certain: re.compile(rf"\b(?:{p})\b") for certain, p in ((True, _CERTAIN), (False, _LIKELY))}


def is_summary_label(cell: str) -> bool:
    """Whether a cell is made of the words of statistics alone: "Mean + 3 SD", not "Sample 3"."""
    plain = _plain(cell)
    if not _LABEL.fullmatch(plain):
        return False
    # "S 3" and "SD 12" number a specimen, and "Lot S" names a lot.
    labels_something = re.search(r"\d$|^(?:lot|batch|group|sample) \w+$", plain)
    return is_certain(cell) or (bool(_KEY[False].search(plain)) and not labels_something)


def is_certain(label: str) -> bool:
    return bool(_KEY[True].search(_plain(label)))


def _plain(cell: str) -> str:
    return words(split_heading(cell)[0]) if len(cell) < 60 and cell[:1] not in "=@'" else ""


def summary_label(cells: list[str]) -> str | None:
    """The first filled cell, if it may mark this row as a summary."""
    first = next((cell for cell in cells if cell), "")
    if len(cells) == 1:  # "Mean: 656", below a single column.
        first = re.sub(r"[\s:=,;]+[-+]?\d[\d.,]*$", "", first[:80])
    return first if re.search(r"[^\W\d]", first) and is_summary_label(first) else None


def confirm_summaries(labels: dict[int, str], last_data: int, numbered: bool) -> list[int]:
    """Of the rows with a summary's label, by index, those that are surely summaries.

    Unless the data are ``numbered``, Min and Max may be people. Such rows stay, as does a lone
    "Average" amid the data, which may be a grade; arithmetic judges them later.
    """
    certain = {index for index, label in labels.items() if is_certain(label)}
    ordinary: set[str] = set()
    closing: list[int] = []
    for _, members in groupby(enumerate(labels), key=lambda pair: pair[1] - pair[0]):
        group = [index for _, index in members]
        seen = Counter(labels[index] for index in group)
        long_labels = sum(len(label) > 1 for label in seen)
        closes = group[0] > last_data and long_labels >= (1 if numbered else 2)
        first_certain = min(certain.intersection(group), default=None)
        scattered = len(group) == 1 and 0 < group[0] < last_data
        if scattered or not (closes or first_certain is not None):
            ordinary.update(seen)
        ordinary.update(label for label in seen if seen[label] > 1)
        if closes and first_certain is not None:
            closing = [index for index in group if index >= first_certain]
        leading = [labels[i] for i in group if first_certain is None or i < first_certain]
        ordinary.update(s for s in leading if not numbered and _plain(s) in ("min", "max", "макс"))
    # Below the closing "Mean", a "Max" is a statistic even if an operator has that name too.
    if len({labels[index] for index in closing}) < max(len(closing), 2):
        closing = []
    return [index for index in labels if labels[index] not in ordinary or index in closing]


def count_remarks(tail: list[list[str]], width: int) -> int:
    """How many of a table's last rows are remarks: words alone, in a table of several columns."""
    count = 0
    for cells in reversed(tail):
        filled = [cell for cell in cells if cell]
        is_label = len(cells[0].split()) <= 2 and re.search(r"\d", cells[0])
        if width < 2 or len(filled) != 1 or not cells[0] or is_label or is_number(cells[0]):
            break
        if re.match(r"\d", cells[0]):
            break
        count += 1
    return count


def count_strangers(labels: list[str]) -> int:
    """How many last rows have labels unlike all above them: "B10" or nothing, below 1, 2, 3."""
    forms = [_form(label) for label in labels]
    usual = {form for form, seen in Counter(forms).items() if seen > 1 and form} | set(forms[:1])
    count = next((i for i, form in enumerate(reversed(forms)) if form in usual), 0)
    return count if len(labels) - count >= 2 else 0


def _form(label: str) -> str:
    """What labels of one series share: "12" and "12b" are alike, and so are "Anna" and "Bo"."""
    if is_number(label):
        return "9"
    form = re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", label[:60]))
    return re.sub(r"(?<=9)(?:a|\*)$", "", form)
