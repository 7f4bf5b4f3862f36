"""Reads the command line. Each subcommand's module has ``register`` and ``run``."""

import argparse
import sys
from collections.abc import Sequence

from .. import __version__
from . import _book, _lab, _report

_COMMANDS = (_book, _lab, _report)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the ``fiberlife`` command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="fiberlife", description="A handbook that computes how long optical fibre lasts."
    )
    parser.add_argument("--version", action="version", version=f"fiberlife {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.register(commands).set_defaults(run=command.run)
    options = parser.parse_args(arguments)
    if "run" not in options:
        parser.print_help()
        return 2
    try:
        options.run(options)
    except (ValueError, OSError) as error:
        print(f"fiberlife: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
