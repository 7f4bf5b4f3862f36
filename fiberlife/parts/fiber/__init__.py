"""Will this fibre last?"""

__all__: list[str] = []
