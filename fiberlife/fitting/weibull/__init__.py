"""Weibull fits of strength data, and their uncertainty."""

from ._fit import fit_weibull
from ._population import WeibullPopulation
from ._result import WeibullFit
from ._sample import StrengthSample

__all__ = ["StrengthSample", "WeibullFit", "WeibullPopulation", "fit_weibull"]
