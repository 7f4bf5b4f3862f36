"""Which encoding a text file is in."""

import codecs
import re
from contextlib import suppress

from ._input import Input
from ._vocabulary import is_known

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1252", "cp1251", "cp932", "euc_jp", "koi8_r", "cp866"]
_BLOCK = 1 << 16


def find_encoding(file: Input, given: str | None) -> tuple[str, bool]:
    """An encoding that decodes the whole file, and whether it is only a guess."""
    data = file.data
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    stated = marked or ("utf-8" if file.is_text else given) or _unmarked_utf16(data[:4096])
    encoding = stated or "utf-8"
    try:
        "".encode(encoding)
        fault = _first_fault(data, encoding)
    except (LookupError, UnicodeError):
        raise ValueError(
            f'encoding={given!r} is not known. Try "utf-8", "cp1252", "cp1251" or "cp932".'
        ) from None
    if fault is None:
        return encoding, False
    if not stated and (guess := _guess_code_page(data)):
        return guess, True
    row = data.count(b"\n", 0, fault) + 1
    raise ValueError(
        f"{file.name}, row {row}: this is not {encoding} text. Save the table as UTF-8 CSV, or "
        'name its encoding, as in encoding="cp1252".'
    )


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_fault(data: bytes, encoding: str) -> int | None:
    """Offset of the first byte that does not decode. Works in blocks, to spare memory."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), _BLOCK):
        try:
            decoder.decode(data[start : start + _BLOCK], final=start + _BLOCK >= len(data))
        except UnicodeDecodeError as error:
            return start + error.start
    return None


def _guess_code_page(data: bytes) -> str | None:
    """Tables hold too few letters for statistics alone, so known headings and units come first."""
    lines = [line for line in data[: 16 * _BLOCK].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])[:_BLOCK]
    as_utf8 = sample.decode("utf-8", "replace")
    faults = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) > 3 * faults:
        return None  # Damaged UTF-8: any code page would garble the sound letters.
    possible = [page for page in _CODE_PAGES if _first_fault(data, page) is None]

    def known_words(page: str) -> int:
        cells = re.split(r'[\n\t;,"]', sample.decode(page, "ignore"))[:200]
        return sum(not cell.isascii() and is_known(cell) for cell in cells)

    scores = {page: known_words(page) for page in possible}
    possible = [page for page in possible if scores[page] == max(scores.values())]
    # Western accents stand alone among plain letters; other scripts come in runs.
    if "cp1252" in possible and not re.search(rb"[\x80-\xff]{3}|[\x81-\x90]", sample):
        return "cp1252"
    if len(possible) > 1:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=possible, preemptive_behaviour=False).best()
        with suppress(StopIteration):
            return next(page for page in possible if best and page in best.could_be_from_charset)
    return possible[0] if possible else None
