"""Crack-growth parameters from velocity and fatigue tests."""

from ._fatigue_tests import FatigueFit, fit_dynamic_fatigue, fit_static_fatigue

__all__ = [
    "FatigueFit",
    "fit_dynamic_fatigue",
    "fit_static_fatigue",
]
