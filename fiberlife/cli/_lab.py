"""``fiberlife lab``."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._data import bundled_folder
from ._links import point_at_lab_headings

_SETTINGS = Path(__file__).with_name("lab-settings")
_MOST_NAMED = 8


def register(commands: Any) -> Any:
    """Add the subcommand and its options."""
    summary = "Copy the notebooks and data to a folder of yours, and start JupyterLab there."
    parser = commands.add_parser("lab", help=summary, description=summary)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("fiberlife-notebooks"),
        metavar="DIR",
        help="your folder (default: %(default)s); files already there are never overwritten",
    )
    parser.add_argument("--no-open", action="store_true", help="do not open a browser")
    parser.add_argument("--no-start", action="store_true", help="only copy the files")
    parser.add_argument("--port", type=int, help="the port that JupyterLab listens on")
    return parser


def run(options: argparse.Namespace) -> None:
    """Fill the folder and start JupyterLab, as the options say."""
    folder = options.folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the notebooks.")
    copied, kept = _fill(folder)
    print(f"The notebooks are in {folder} ({copied} new file{'' if copied == 1 else 's'}).")
    if kept:
        more = f" and {len(kept) - _MOST_NAMED} more" if len(kept) > _MOST_NAMED else ""
        print(
            f"Kept your own version of {', '.join(kept[:_MOST_NAMED])}{more}. "
            "For a fresh copy of a file, rename yours and run this again."
        )
    if not options.no_start:
        _start(folder, options)


def _originals() -> Iterator[tuple[Path, bytes]]:
    book, data = bundled_folder("book"), bundled_folder("data")
    for source, prefix in ((book, Path()), (data, Path("data"))):
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source)
            if not path.is_file() or any(part.startswith(("_", ".")) for part in name.parts):
                continue
            if source == book and path.suffix in (".ipynb", ".md"):
                yield name, point_at_lab_headings(path).encode()
            else:
                yield prefix / name, path.read_bytes()


def _fill(folder: Path) -> tuple[int, list[str]]:
    """Copy what is missing. Returns how many files that was, and those that differ from ours."""
    copied, kept = 0, []
    for name, content in list(_originals()):
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(target):
            target.write_bytes(content)
            copied += 1
        elif not target.is_file() or target.read_bytes() != content:
            kept.append(name.as_posix())
    return copied, kept


def _start(folder: Path, options: argparse.Namespace) -> None:
    # Otherwise a "python3" kernel of the user's own, without this package, could come first.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    from jupyterlab.labapp import LabApp

    arguments = [
        f"--ServerApp.root_dir={folder}",
        "--ServerApp.allow_root=True",  # In a container there is often no other user.
        f"--LabApp.app_settings_dir={_SETTINGS}",
        "--LabApp.default_url=/lab/tree/index.md",
    ]
    if options.no_open:
        arguments.append("--no-browser")
    if options.port is not None:
        arguments += [f"--ServerApp.port={options.port}", "--ServerApp.port_retries=0"]
    LabApp.launch_instance(arguments)
