"""A synthetic stand-in for the 1,960 strengths of Aso et al. (2012), which are not published.

The planted values are ours. They were chosen to come near the landmarks of the paper's Figure 4.
"""

import numpy as np

from ..fitting.weibull import StrengthSample, WeibullFit, WeibullPopulation
from ..units import GPa, MPa

SPECIMENS = 1960
GAUGE_LENGTH = 10.0
STRESS_RATE = 60 * MPa
FATIGUE_EXPONENT = 21.0
PROOF_STRESS = 1.08 * GPa
PROOF_DWELL = 1.0
PROOF_RAMP = 0.04
SEED = 2012  # the paper's year

PLANTED = WeibullFit(
    [WeibullPopulation(2.5, 35 * GPa), WeibullPopulation(60, 5.3 * GPa)], GAUGE_LENGTH
)
"""What the tensile test would measure on fibre that had not been proof-tested."""


def synthetic_strengths(seed: int = SEED, specimens: int = SPECIMENS) -> StrengthSample:
    r"""Synthetic tensile strengths, in Pa, of ten-metre specimens of proof-tested fibre.

    A flaw that would have measured s passes the proof test if :math:`s > s_e`, and then measures

    .. math:: (s^{n+1} - s_e^{n+1})^{1/(n+1)}, \quad s_e^{n+1} = (n + 1) \dot\sigma \sigma_p^n t_p

    Values are rounded to 0.1 MPa, as in the example file ``synthetic-fiber-strengths.csv``.

    >>> len(synthetic_strengths())
    1960
    """
    power = FATIGUE_EXPONENT + 1
    proof_time = PROOF_DWELL + 2 * PROOF_RAMP / power
    screened = PROOF_STRESS * (power * STRESS_RATE * proof_time / PROOF_STRESS) ** (1 / power)
    moduli, scales = np.array([(each.modulus, each.scale) for each in PLANTED.populations]).T
    # Flaws are a Poisson process, so the hazard to the first one past the screen is exponential.
    hazards = -np.log1p(-np.random.default_rng(seed).random((specimens, moduli.size)))
    weakest = (scales * ((screened / scales) ** moduli + hazards) ** (1 / moduli)).min(axis=1)
    measured = weakest * (1 - (screened / weakest) ** power) ** (1 / power)
    return StrengthSample(
        np.round(measured / GPa, 4) * GPa, gauge_length=GAUGE_LENGTH, stress_rate=STRESS_RATE
    )


def example_file_text() -> str:
    """The contents of ``data/synthetic-fiber-strengths.csv``."""
    weak, strong = PLANTED.populations
    head = [
        "# SYNTHETIC tensile strengths of silica fibre. Nothing here was measured.",
        "# They stand in for the unpublished data of Aso et al. in Furukawa Review 42 (2012).",
        f"# Made by fiberlife.papers._aso_sample.example_file_text() with seed {SEED}.",
        f"# Planted weak flaws: modulus {weak.modulus:g} and scale {weak.scale / GPa:g} GPa.",
        f"# Planted glass: modulus {strong.modulus:g} and scale {strong.scale / GPa:g} GPa.",
        f"# Pulled at {STRESS_RATE / MPa:g} MPa/s with n = {FATIGUE_EXPONENT:g} after a proof test "
        f"of {PROOF_STRESS / GPa:g} GPa (dwell {PROOF_DWELL:g} s and ramps {PROOF_RAMP:g} s).",
        "Strength (GPa),Gauge length (m)",
    ]
    rows = [f"{value / GPa:.4f},{GAUGE_LENGTH:g}" for value in synthetic_strengths().strength]
    return "\n".join(head + rows) + "\n"
