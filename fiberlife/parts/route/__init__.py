"""Which metres of this route carry the risk?"""

from ._assessment import RouteAssessment, assess_route
from ._brillouin import brillouin_peak, brillouin_strain, strain_band
from ._sections import RouteSection
from ._trace import StrainTrace

__all__ = [
    "RouteAssessment",
    "RouteSection",
    "StrainTrace",
    "assess_route",
    "brillouin_peak",
    "brillouin_strain",
    "strain_band",
]
