"""How long does this cable last at its temperatures?"""

__all__: list[str] = []
