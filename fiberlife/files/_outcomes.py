"""Which specimens broke, and how many a row stands for."""

import re

import numpy as np
from numpy.typing import NDArray

from .._warnings import warn
from ._column import Column
from ._record import name_rows, quoted
from ._table import Choice, Table
from ._vocabulary import BROKE, CENSORED, COUNT, OUTCOME, words

_YES = r"1|1 0+|y|yes|t|true|x|ja|wahr|oui|vrai|s[ií]|да|истина|はい|有り?|あり"
_NO = r"0|0 0+|n|no|false|nein|falsch|non|faux|нет|ложь|いいえ|無し?|なし"
_BROKEN = (
    r"broke|broken|break|failed|failure|fractured?|uncensored|exact|bruch|gebrochen|rompu|"
    r"разрушен|обрыв|破断"
)
_WHOLE = (
    r"(?:right )?censored|suspended|suspension|survived|survivor|unbroken|intact|run ?out|"
    r"no (?:break|failure|fracture)|(?:did )?not (?:break|broken|fail|failed)|slip|slipped|"
    r"kein bruch|не разрушен|未破断"
)
_MAY_COUNT = r"n|number|specimens|breaks|failures|weight|freq"
_FLAG = re.compile(r"broke|break|fail|fracture|cens|surviv|valid|exclu|includ|slip|flag|gültig")
_DOUBTFUL = re.compile(rf"\b(?:{_WHOLE}|invalid|excluded?|discard(?:ed)?|rejected|void|aborted)\b")


def read_broke(table: Table, choice: Choice) -> NDArray[np.bool_]:
    """True for each row whose specimen broke. With no column to say, all of them did."""
    found = (table.find(role, choice, "broke_column") for role in (BROKE, CENSORED, OUTCOME))
    column = next(filter(None, found), None)
    if column is None:
        return np.ones(len(table.rows), dtype=bool)
    cells, places = np.unique(column.cells.astype("U60"), return_inverse=True)
    spelled = [words(cell) if not cell.startswith("-") else cell for cell in cells]
    inverted = CENSORED.fits(column.name)
    # Under "Status", 1 or "yes" could mean either, and "fail" could mean below specification.
    vague = choice is None and OUTCOME.fits(column.name)
    meanings = [_meaning(word, set(spelled), inverted, vague) for word in spelled]
    if legend := re.search(r"\b([01]) ?= ?([^\W\d][^,;)\]=\d]*)", column.heading):
        said = _meaning(words(legend[2]), set(), inverted, vague)
        key = {legend[1]: said, str(1 - int(legend[1])): None if said is None else not said}
        meanings = [
            key.get(word[:1]) if re.fullmatch("[01]( 0+)?", word) else None for word in spelled
        ]
    elif vague and meanings == [None]:
        return np.ones(len(table.rows), dtype=bool)
    table.refuse(
        column,
        np.array([meaning is None for meaning in meanings])[places],
        'does not say whether the specimen broke. Write "broke" or "unbroken". Or name a yes/no '
        'column with broke_column=, or pass broke_column="none" if every specimen broke.',
    )
    broke = np.array(meanings, dtype=bool)[places]
    table.use(column, "broke")
    if whole := [cell for cell, meaning in zip(cells, meanings, strict=True) if not meaning]:
        marks = " or ".join(map(quoted, whole[:4]))
        table.notes.append(f"{marks} means unbroken: {name_rows(table.rows[~broke])}")
    return broke


def _meaning(word: str, all_words: set[str], inverted: bool, vague: bool) -> bool | None:
    if re.fullmatch(_WHOLE, word):
        return False
    if re.fullmatch(_BROKEN, word):
        return None if vague and all_words & {"pass", "passed", "ok"} else True
    if all_words in ({"f", "s"}, {"f", "c"}):  # Failed, and suspended or censored.
        return word == "f"
    if vague:
        return None
    if re.fullmatch(_YES, word):
        return not inverted
    if re.fullmatch(_NO, word) or (word == "f" and "t" in all_words):
        return inverted
    # A "Censored" column is often marked only where it applies.
    others = all_words - {""}
    if not word and inverted and all(re.fullmatch(f"{_YES}|{_WHOLE}", each) for each in others):
        return True
    return None


def read_counts(table: Table, choice: Choice) -> NDArray[np.int64]:
    """The number of specimens in each row, which may be zero."""
    column = table.find(COUNT, choice, "count_column")
    if column is None:
        if choice is None:
            _doubt_counts(table)
        return np.ones(len(table.rows), dtype=np.int64)
    counts = table.numbers(column)[0]
    bad = (counts < 0) | (counts != np.floor(counts)) | (counts > 1e9)
    table.refuse(
        column, bad, 'is not a number of specimens. Correct it, or set count_column="none".'
    )
    if choice is None and counts.size > 2 and np.all(np.diff(counts) == 1):
        raise ValueError(
            f"{table.file.name}, column {column.label}: this could number the rows, or count the "
            'specimens in each. Pass count_column="none" for the first, or '
            f"count_column={column.label} for the second."
        )
    table.use(column, "count")
    return counts.astype(np.int64)


def _doubt_counts(table: Table) -> None:
    """A heading such as "n" may number the rows, but then no number comes twice or out of turn."""
    for column in table.columns:
        if column not in table.used and re.fullmatch(_MAY_COUNT, words(column.heading)):
            cells = list(column)
            if all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in cells):
                numbers = np.array(cells, dtype=int)
                if numbers.max() > 1 and np.any(np.diff(numbers) <= 0):
                    warn(
                        f"{table.file.name}: each row was read as one specimen. If column "
                        f"{column.label} counts specimens, pass count_column={column.label}; "
                        'if not, pass count_column="none".'
                    )


def heed_remarks(table: Table, broke_column: Choice) -> None:
    """Warn where a column that was not read says that a specimen slipped or is invalid."""
    for column in table.columns:
        if column in table.used or column.is_quantity() or broke_column is not None:
            continue
        answers = {words(cell) for cell in column.sample()}
        if _FLAG.search(words(column.name)) and _is_mixed(answers, "" in set(column)):
            warn(
                f"{table.file.name}: column {column.label} was not acted on. If it tells which "
                f"specimens broke, pass broke_column={column.label}. If it marks invalid tests, "
                'delete those rows. To ignore it, pass broke_column="none".'
            )
        elif not column.is_numeric():
            _heed(table, column)


def _is_mixed(answers: set[str], has_blanks: bool) -> bool:
    plain = all(re.fullmatch(f"{_YES}|{_NO}", answer) for answer in answers)
    return plain and len(answers) + has_blanks > 1


def _heed(table: Table, column: Column) -> None:
    doubtful = [cell for cell in dict.fromkeys(column) if _DOUBTFUL.search(words(cell[:200]))]
    if doubtful:
        marked = set(doubtful)
        rows = table.rows[[cell in marked for cell in column]]
        doubt = f"column {column.label} says {quoted(doubtful[0])} ({name_rows(rows)})"
        table.notes.append(f"{doubt}, which was not acted on")
        warn(
            f"{table.file.name}: {doubt}, but remarks are not acted on. Mark unbroken specimens "
            'with "no" in a column headed "Broke", and delete invalid tests.'
        )
