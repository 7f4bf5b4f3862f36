"""Will this fibre last?"""

from ._fiber import Fiber
from ._model import effective_length
from ._risks import StageRisk

__all__ = ["Fiber", "StageRisk", "effective_length"]
