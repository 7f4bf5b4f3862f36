"""What the five papers show and state, set against this package: the Validation page's rows."""

from ._check import check, counts, summary
from ._claim import STATUSES, Claim
from ._table import table

__all__ = ["STATUSES", "Claim", "check", "counts", "summary", "table"]
