"""From the uncertainty of the inputs to that of an answer."""

from ._inputs import Uncertain
from ._propagate import propagate
from ._result import Answer

__all__ = ["Answer", "Uncertain", "propagate"]
