"""How ready is this line, and how often must it be inspected?"""

__all__: list[str] = []
