"""Tables as people save them, read into samples and traces."""

from ._record import FileRecord
from ._strengths import read_strengths
from ._traces import read_strain

__all__ = ["FileRecord", "read_strain", "read_strengths"]
