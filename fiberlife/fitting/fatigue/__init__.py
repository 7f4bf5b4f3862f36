"""Crack-growth parameters from velocity and fatigue tests."""

__all__: list[str] = []
