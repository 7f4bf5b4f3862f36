"""The package's doubts, raised as warnings at the caller's own line."""

import sys
import warnings
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parent)


class FiberlifeWarning(UserWarning):
    """The answer was computed, but there is a reason to doubt it."""


class ExtrapolationWarning(FiberlifeWarning):
    """The question reaches beyond what the data describe."""


def warn(message: str, category: type[FiberlifeWarning] = FiberlifeWarning) -> None:
    """Warn, and blame the first frame outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
