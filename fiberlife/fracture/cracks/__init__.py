"""Real cracks in fibre: their shape, and how climate sets their speed."""

__all__: list[str] = []
