"""``fiberlife book``."""

import argparse
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

from .._data import bundled_folder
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
    parser.add_argument("--page", metavar="PATH", help="build only this page, e.g. glass/strength")
    return parser


def run(options: argparse.Namespace) -> None:
    """Build the book as the options say."""
    book, out = bundled_folder("book"), options.out.expanduser().resolve()
    page = find_page(book, options.page) if options.page else None
    refuse_to_overwrite(out, {"index.html"})  # before the long wait, not after it
    with tempfile.TemporaryDirectory(prefix="fiberlife-") as scratch:
        publish(build(book, Path(scratch), page), out)
    first = out / (page.with_suffix(".html") if page else "index.html")
    print(f"The {'page' if page else 'book'} is at {first}")
    if not options.no_open:
        webbrowser.open(first.as_uri())
