"""Each stage's part in the risk of a history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ... import _checks as check
from ..._checks import Array, Result
from ...fracture import History
from ...fracture._walk import quietly


@dataclass(frozen=True)
class StageRisk:
    """The ``hazard`` that one stage adds to those before it, and its ``share`` of the total."""

    name: str
    hazard: Result
    share: Result


@quietly
def apportion(history: History, hazards: Sequence[Array]) -> tuple[StageRisk, ...]:
    stacked = np.stack(np.broadcast_arrays(*hazards))
    # The first stage that is certain to break the fibre takes the whole share.
    certain = np.isinf(stacked)
    weights = np.where(certain.any(axis=0), certain & (certain.cumsum(axis=0) == 1), stacked)
    total = weights.sum(axis=0)
    shares = np.where(total > 0, weights / total, 0.0)
    return tuple(
        StageRisk(stage.name or f"stage {index + 1}", check.unwrap(hazard), check.unwrap(share))
        for index, (stage, hazard, share) in enumerate(
            zip(history.stages, stacked, shares, strict=True)
        )
    )
