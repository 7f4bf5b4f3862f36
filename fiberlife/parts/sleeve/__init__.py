"""Will this zirconia sleeve last?"""

__all__: list[str] = []
