"""How ready is this line, and how often must it be inspected?"""

from ._diagnostics import Diagnostics
from ._line import Line
from ._waiting import WeibullLife

__all__ = ["Diagnostics", "Line", "WeibullLife"]
