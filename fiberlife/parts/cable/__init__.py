"""How long does this cable last at its temperatures?"""

from ._cable import Cable
from ._profile import TemperatureProfile
from ._results import CableAssessment, CableFailureRates

__all__ = ["Cable", "CableAssessment", "CableFailureRates", "TemperatureProfile"]
