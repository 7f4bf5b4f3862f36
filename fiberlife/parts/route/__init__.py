"""Which metres of this route carry the risk?"""

from ._brillouin import brillouin_peak, brillouin_strain, strain_band
from ._trace import StrainTrace

__all__ = ["StrainTrace", "brillouin_peak", "brillouin_strain", "strain_band"]
