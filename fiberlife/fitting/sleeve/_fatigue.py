"""A sleeve's environment, in the notation of IEC 61300-2-24."""

from dataclasses import dataclass

import numpy as np

from ... import _checks as check
from ...fracture._power import SlowPowerLaw
from ...fracture._stages import settle
from ...units import MPa


@dataclass(frozen=True, repr=False)
class SleeveFatigue:
    r"""How sleeves tire in one environment: the exponent N, here ``n``, and ln γ.

    .. math:: \ln \ln \frac{1}{1 - F} = \frac{m}{N - 2} \ln (\sigma^N t) + \ln \gamma

    ``n`` is above 2. ``ln_gamma`` is for σ in MPa and t in seconds, as the standard tabulates it,
    and it holds only with the modulus m that was fitted beside it. IEC 61300-2-24, eq. A.1.

    >>> SleeveFatigue(n=35, ln_gamma=-40.7)
    SleeveFatigue(n=35, ln_gamma=-40.7)
    """

    n: float
    ln_gamma: float

    def __post_init__(self) -> None:
        n = check.finite("n", self.n)
        check.refuse("n", n, n <= 2, "the fatigue exponent must be above 2. Zirconia has 22 to 40.")
        ln_gamma = check.finite("ln_gamma", self.ln_gamma)
        hint = (
            "give the natural logarithm of γ, for MPa and seconds. Zirconia has about -40 to -54."
        )
        check.refuse("ln_gamma", ln_gamma, ln_gamma >= 0, hint)
        settle(self, n=check.single("n", n), ln_gamma=check.single("ln_gamma", ln_gamma))

    def __repr__(self) -> str:
        return f"SleeveFatigue(n={self.n:.6g}, ln_gamma={self.ln_gamma:.6g})"

    def _law(self, modulus: float) -> SlowPowerLaw:
        """The growth law, for strengths on a scale at which N(S) = S^modulus.

        γ merges the scale of the flaws with B, so the scale may be put at 1 and B takes the rest.
        """
        log_B = self.n * np.log(MPa) - (self.n - 2) / modulus * self.ln_gamma
        return SlowPowerLaw(self.n, float(log_B))
