"""Which metres of this route carry the risk?"""

__all__: list[str] = []
