"""``python -m fiberlife.cli``, for where the ``fiberlife`` script is not on the path."""

from ._main import main

if __name__ == "__main__":
    raise SystemExit(main())
