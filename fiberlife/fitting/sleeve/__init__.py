"""The fatigue parameters of ceramic sleeves, from destructive tests."""

from ._fatigue import SleeveFatigue
from ._fit import SleeveFit, fit_sleeves

__all__ = ["SleeveFatigue", "SleeveFit", "fit_sleeves"]
