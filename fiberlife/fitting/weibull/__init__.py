"""Weibull fits of strength data, and their uncertainty."""

__all__: list[str] = []
