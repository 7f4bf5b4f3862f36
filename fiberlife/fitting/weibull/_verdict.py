"""One population or two?"""

import math
from dataclasses import dataclass

from ._one import Optimum

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class PopulationVerdict:
    """How many populations the data support: the result of `WeibullFit.population_verdict`.

    ``statistic`` is twice the gain in log-likelihood from a second population, and ``p_value``
    the chance of so large a gain if there were only one.
    """

    populations: int
    statistic: float
    p_value: float
    conclusion: str
    method: str = "likelihood ratio against χ² with two degrees of freedom, at the 5 % level"

    def __repr__(self) -> str:
        return f"{self.conclusion} Method: {self.method}."


def verdict(one: Optimum, two: Optimum | None) -> PopulationVerdict:
    if two is None:
        reason = "no second one improves the fit, short of a spike on the few largest values"
        return PopulationVerdict(1, 0.0, 1.0, f"The data do not support two populations: {reason}.")
    statistic = 2 * (two.log_likelihood - one.log_likelihood)
    p_value = math.exp(-statistic / 2)
    supported = p_value < SIGNIFICANCE
    conclusion = (
        f"The data {'support' if supported else 'do not support'} two populations: a second "
        f"raises the log-likelihood by {statistic / 2:.1f} ({p_text(p_value)})."
    )
    return PopulationVerdict(2 if supported else 1, statistic, p_value, conclusion)


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
