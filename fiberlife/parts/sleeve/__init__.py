"""Will this zirconia sleeve last?"""

from ...fitting.sleeve import SleeveFatigue, SleeveFit, fit_sleeves
from ._geometry import SleeveGeometry
from ._sleeve import Sleeve

__all__ = ["Sleeve", "SleeveFatigue", "SleeveFit", "SleeveGeometry", "fit_sleeves"]
