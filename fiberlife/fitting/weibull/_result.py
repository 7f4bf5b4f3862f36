"""A fitted Weibull distribution, and what can be asked of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Array, Result
from ._draws import random_draws
from ._likelihood import Likelihood
from ._one import Optimum, fit_one
from ._sample import StrengthSample, checked_truncation, stress_text
from ._two import climb, coordinates, fit_two, highest_modulus


@dataclass(frozen=True)
class WeibullPopulation:
    r"""One population of flaws: a reference length holds :math:`(s/s_0)^m` that break below s.

    ``modulus`` is m, and ``scale`` is :math:`s_0`, in the unit of the strengths.

    >>> WeibullPopulation(modulus=60, scale=5.3e9)
    WeibullPopulation(modulus=60, scale=5.3 GPa)
    """

    modulus: float
    scale: float

    def __post_init__(self) -> None:
        for name in ("modulus", "scale"):
            value = getattr(self, name)
            if not (type(value) is float and 0 < value < np.inf):
                object.__setattr__(self, name, _checks.single(name, _checks.positive(name, value)))

    def __repr__(self) -> str:
        return f"WeibullPopulation(modulus={self.modulus:.5g}, scale={stress_text(self.scale)})"


@dataclass(frozen=True, eq=False)
class WeibullFit:
    r"""A strength distribution of one or two flaw populations, as `fit_weibull` returns it.

    .. math:: F = 1 - e^{-H}, \quad H = \frac{L}{L_0} \sum_k (s / s_k)^{m_k}

    ``populations`` are in order of rising modulus, so the weak one comes first. Their scales are
    for ``reference_length`` :math:`L_0`, in m, which is None if no length is known. ``sample``,
    ``truncated_at`` and ``log_likelihood`` (of densities in the unit of the strengths) are None
    for a distribution that is built from known parameters. Aso et al. (2012), eq. 2.

    >>> known = WeibullFit([WeibullPopulation(2.5, 35e9)], reference_length=10)
    >>> print(f"{known.failure_probability(2e9, length=1000):.3f}")
    0.075
    """

    populations: Sequence[WeibullPopulation]
    reference_length: float | None = None
    log_likelihood: float | None = None
    sample: StrengthSample | None = None
    truncated_at: float | Array | None = None
    _optimum: Optimum | None = field(default=None, kw_only=True)
    # A draw keeps its parent, and its moduli and expected breaks as multiples of the parent's.
    _drawn: "tuple[WeibullFit, Array, Array] | None" = field(default=None, kw_only=True)
    _last_refit: list["WeibullFit"] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        given = self.populations
        listed = list(given) if isinstance(given, Sequence) else []
        if not listed or not all(isinstance(each, WeibullPopulation) for each in listed):
            raise ValueError(
                f"populations must be a list of WeibullPopulation(modulus, scale), not {given!r}."
            )
        object.__setattr__(self, "populations", tuple(sorted(listed, key=lambda p: p.modulus)))
        if self.reference_length is not None and self._optimum is None:
            length = _checks.positive("reference_length", self.reference_length)
            object.__setattr__(self, "reference_length", _checks.single("reference_length", length))

    @property
    def modulus(self) -> float:
        """The Weibull modulus of a one-population fit."""
        return self._only("modulus").modulus

    @property
    def scale(self) -> float:
        """The stress that breaks 63.2 % of reference lengths, for a one-population fit."""
        return self._only("scale").scale

    def failure_probability(self, strength: ArrayLike, length: ArrayLike | None = None) -> Result:
        """The share of specimens of ``length`` (by default the reference) that break by a stress.

        This describes the whole population, with any part that truncation hid from the test.
        """
        moduli, scales = np.array([(each.modulus, each.scale) for each in self.populations]).T
        return _checks.unwrap(-np.expm1(-self._hazard(strength, length, moduli, scales)))

    def resample(self, count: int = 1000, seed: int = 0) -> list["WeibullFit"]:
        """``count`` fits that the same data leave plausible, for carrying uncertainty onwards.

        Compute anything from each draw: the 5th and 95th percentiles of the results are its 90 %
        interval. The method is that of `intervals`. No draw can fail, and each keeps ``sample``.
        """
        if not isinstance(count, int | np.integer) or count < 1:
            raise ValueError(f"count is {count!r}: ask for a whole number of draws, such as 1000.")
        data, best = self._fitted
        draws = random_draws(data, best, int(count), np.random.default_rng(seed))
        return [
            self._moved(moduli / best.moduli, expected / best.expected, g)
            for moduli, expected, g in zip(*draws, strict=True)
        ]

    def _refit(self, strength: ArrayLike, truncated_at: ArrayLike | None) -> "WeibullFit":
        """The same fit after a rising transformation of the strengths. It gives no warnings.

        A draw from `resample` lands as far from the new optimum as it lay from the old one.
        """
        if self._drawn:
            parent, moduli, expected = self._drawn
            return parent._refit(strength, truncated_at)._moved(moduli, expected)
        old, best = self._fitted
        assert self.sample is not None
        floors = None if truncated_at is None else _checks.unwrap(truncated_at)
        for last in self._last_refit[:1]:  # Every draw of a fit asks the same question.
            assert last.sample is not None
            same = np.array_equal(np.asarray(last.truncated_at), np.asarray(floors))
            if same and np.array_equal(last.sample.strength, np.asarray(strength)):
                return last
        sample = replace(self.sample, strength=strength)  # type: ignore[arg-type]
        floors = checked_truncation(sample, floors)
        data = Likelihood(sample, floors, self.reference_length)
        found: Optimum | None
        if best.moduli.size == 1:
            found = fit_one(data)
        else:
            start = coordinates(best.moduli * old.mean / data.mean, best.expected)
            found = climb(data, start, highest_modulus(data)) or fit_two(data, fit_one(data))
        if found is None:
            raise ValueError(
                "Once the proof test is allowed for, these strengths no longer hold two "
                "populations. Fit them with populations=1."
            )
        self._last_refit[:] = [from_optimum(data, found, sample, floors, self.reference_length)]
        return self._last_refit[0]

    def _moved(self, moduli: Array, expected: Array, g: Array | None = None) -> "WeibullFit":
        """The draw whose moduli and expected breaks are these multiples of the optimum's."""
        data, best = self._fitted
        new = best.moduli * moduli
        if g is None:
            g = np.array([data.cumulants(modulus)[0] for modulus in new])
        scales = data.scales(new, best.expected * expected, g)
        return replace(
            self,
            populations=list(map(WeibullPopulation, new.tolist(), scales.tolist())),
            log_likelihood=None,
            _drawn=(self, moduli, expected),
        )

    @cached_property
    def _fitted(self) -> tuple[Likelihood, Optimum]:
        if self.sample is None or self._optimum is None or self._drawn:
            raise ValueError(
                "This distribution was not fitted to data, so it has no uncertainty of its own. "
                "Ask the result of fit_weibull."
            )
        return Likelihood(self.sample, self.truncated_at, self.reference_length), self._optimum

    def _hazard(
        self, strength: ArrayLike, length: ArrayLike | None, moduli: Array, scales: Array
    ) -> Array:
        """H, summed over the last axis of the parameters. Their other axes come last."""
        stress = _checks.not_negative("strength", strength)
        relative = np.ones(())
        if length is not None:
            if self.reference_length is None:
                raise ValueError(
                    "The length of the specimens is not known, so the fit cannot be scaled to "
                    "another. Give fit_weibull their gauge_length."
                )
            relative = _checks.not_negative("length", length) / self.reference_length
        spare = (..., *[None] * moduli.ndim)
        with np.errstate(divide="ignore"):
            logs = moduli * (np.log(stress)[spare] - np.log(scales)) + np.log(relative)[spare]
        return np.exp(np.minimum(logs, 600)).sum(axis=-1)

    def _only(self, name: str) -> WeibullPopulation:
        if len(self.populations) > 1:
            raise ValueError(
                f"This fit has {len(self.populations)} populations, each with its own {name}. "
                f"Write weak, strong = fit.populations, and then weak.{name}."
            )
        return self.populations[0]

    def __repr__(self) -> str:
        parts = [f"modulus {p.modulus:.5g}, scale {stress_text(p.scale)}" for p in self.populations]
        if self.reference_length is not None:
            parts.append(f"for a length of {self.reference_length:g} m")
        if self.sample is not None:
            parts.append(f"{self.sample.breaks:,} breaks in {self.sample.specimens:,} specimens")
        return f"WeibullFit({'; '.join(parts)})"


def from_optimum(
    data: Likelihood,
    best: Optimum,
    sample: StrengthSample,
    truncated_at: float | Array | None,
    length: float | None,
) -> WeibullFit:
    scales = data.scales(best.moduli, best.expected, best.g)
    populations = list(map(WeibullPopulation, best.moduli.tolist(), scales.tolist()))
    return WeibullFit(populations, length, best.log_likelihood, sample, truncated_at, _optimum=best)
