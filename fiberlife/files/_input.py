"""A path, an upload or pasted cells, as named bytes within the size limits."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, TypeAlias

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | Mapping[str, Any]

MOST_BYTES = 1_000_000_000
MOST_ROWS = 20_000_000
MOST_CELLS = 100_000_000
MOST_COLUMNS = 16_384

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89HDF": "an HDF5 file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


@dataclass(frozen=True)
class Input:
    name: str
    data: bytes
    path: Path | None = None
    is_text: bool = False  # It arrived as text, and ``data`` is that text in UTF-8.


def too_large(name: str, what: str, limit: int) -> ValueError:
    return ValueError(
        f"{name} is past the limit of {limit:,} {what}. Split it, or export only what is needed."
    )


def load(source: Source) -> Input:
    """The bytes of any source. A string with a line break or a tab in it is pasted cells."""
    found = _fetch(source)
    if len(found.data) > MOST_BYTES:
        raise too_large(found.name, "bytes", MOST_BYTES)
    if not found.data:
        raise ValueError(f"{found.name} is empty. Export it again.")
    for mark, kind in _OTHER_FORMATS.items():
        if found.data.startswith(mark):
            raise ValueError(f"{found.name} is {kind}. Save the table as .csv or plain .xlsx.")
    return found


def _fetch(source: Any) -> Input:
    if isinstance(source, str) and re.search(r"[\r\n\t]", source):
        return _in_memory("pasted cells", source)
    if isinstance(source, str | os.PathLike):
        return _from_disk(Path(os.path.expanduser(source)))
    if isinstance(source, bytes | bytearray | memoryview):
        return _in_memory("uploaded data", source)
    if isinstance(source, Mapping) and "content" in source:  # One file of an upload control.
        return _in_memory(str(source.get("name", "uploaded data")), source["content"])
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = Path(name).name if isinstance(name, str) else "uploaded data"
        if getattr(source, "seekable", bool)():
            source.seek(0)  # A notebook cell that runs twice must see the whole file twice.
        try:
            blocks, size = [source.read(1 << 24)], 0
            while blocks[-1] and (size := size + len(blocks[-1])) <= MOST_BYTES:
                blocks.append(source.read(1 << 24))
        except UnicodeError:
            raise ValueError(f'{name} was opened in the wrong encoding. Open it "rb".') from None
        return _in_memory(name, blocks[0][:0].join(blocks))
    raise ValueError(
        f"Cannot read a {type(source).__name__}. Give a path, bytes, an open file or pasted cells."
    )


def _in_memory(name: str, content: str | bytes | bytearray | memoryview) -> Input:
    if isinstance(content, str):
        return Input(name, content.encode("utf-8", "replace"), is_text=True)
    return Input(name, bytes(content))


def _from_disk(path: Path) -> Input:
    try:
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Name a file in it.")
        if path.stat().st_size > MOST_BYTES:
            raise too_large(path.name, "bytes", MOST_BYTES)
        if path.is_file():
            return Input(path.name, path.read_bytes(), path.absolute())
        with path.open("rb") as pipe:
            return _fetch(pipe)
    except FileNotFoundError:
        where = "" if path.is_absolute() else f" in {Path.cwd()}"
        raise ValueError(f"There is no file {path}{where}. Check its name and folder.") from None
    except OSError as error:
        raise ValueError(
            f"{path} cannot be opened ({error.strerror}). Close any program that holds it."
        ) from None
