"""Growth laws, load histories and flaw populations: the one fracture model."""

__all__: list[str] = []
