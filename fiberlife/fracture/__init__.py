"""Growth laws, load histories and flaw populations: the one fracture model."""

from ._activated import AtomisticLaw, ExponentialLaw
from ._glass import SILICA, Glass
from ._law import GrowthLaw
from ._loads import Bend, History, Tension
from ._power import PowerLaw
from ._single_flaw import (
    breaking_stress,
    remaining_strength,
    required_strength,
    time_to_break,
    weakest_survivor,
)
from ._stages import Hold, ProofTest, Ramp

__all__ = [
    "SILICA",
    "AtomisticLaw",
    "Bend",
    "ExponentialLaw",
    "Glass",
    "GrowthLaw",
    "History",
    "Hold",
    "PowerLaw",
    "ProofTest",
    "Ramp",
    "Tension",
    "breaking_stress",
    "remaining_strength",
    "required_strength",
    "time_to_break",
    "weakest_survivor",
]
