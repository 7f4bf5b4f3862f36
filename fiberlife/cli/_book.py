"""``fiberlife book``."""

import argparse
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

from .._data import bundled_folder
from ._chromium import find_chromium
from ._execute import shared_bytecode
from ._pdf import PDF_NAME, write_pdf
from ._site import build, find_page, publish, refuse_to_overwrite


def register(commands: Any) -> Any:
    """Add the subcommand and its options."""
    summary = "Execute and render the book, and open it."
    parser = commands.add_parser("book", help=summary, description=summary)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("_build", "book"),
        metavar="DIR",
        help="where the site goes (default: %(default)s); other files there are left alone",
    )
    parser.add_argument("--no-open", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--pdf", action="store_true", help=f"also write DIR/{PDF_NAME} to print (needs Chromium)"
    )
    parser.add_argument("--page", metavar="PATH", help="build only this page, e.g. glass/strength")
    return parser


def run(options: argparse.Namespace) -> None:
    """Build the book as the options say."""
    book, out = bundled_folder("book"), options.out.expanduser().resolve()
    page = find_page(book, options.page) if options.page else None
    first = page.with_suffix(".html").as_posix() if page else "index.html"
    # What can be refused is refused before the long wait, not after it.
    chromium = find_chromium() if options.pdf else None
    refuse_to_overwrite(out, {"index.html", first, *([PDF_NAME] if chromium else [])})
    if any(out.is_relative_to(folder.resolve()) for folder in (book, Path(__file__).parents[1])):
        raise ValueError(f"{out} is inside fiberlife's own files. Give --out another folder.")
    out.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(prefix="fiberlife-") as scratch, shared_bytecode():
        site = build(book, Path(scratch), page)
        if chromium:
            write_pdf(chromium, book, site, page)
        publish(site, out)
    print(f"The {'page' if page else 'book'} is at {out / first}")
    if chromium:
        print(f"The PDF is at {out / PDF_NAME}")
    if not options.no_open:
        webbrowser.open((out / (PDF_NAME if chromium else first)).as_uri())
