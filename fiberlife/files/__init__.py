"""Tables as people save them, read into samples and traces."""

__all__: list[str] = []
