"""m, N and ln γ from sleeves broken at several stress rates."""

from dataclasses import dataclass, field

import numpy as np

from ... import _checks as check
from ..._checks import Array
from ..._warnings import warn
from ...units import MPa
from ..weibull import StrengthSample
from ._fatigue import SleeveFatigue
from ._likelihood import Likelihood

_LEAST_BREAKS = 6
_INTERVAL_DRAWS = 4000
_DOUBTFUL = 0.025  # the chance that strength does not rise with the rate at all


@dataclass(frozen=True, kw_only=True, repr=False)
class SleeveFit:
    """The result of :func:`fit_sleeves`. Pass it to :meth:`Sleeve.from_fit`.

    ``modulus`` is the Weibull modulus m of inert strength. ``screening`` and ``service`` hold N
    and ln γ in each environment, and are one and the same unless ``service_tested``.
    """

    modulus: float
    screening: SleeveFatigue
    service: SleeveFatigue
    _likelihood: Likelihood = field(compare=False)

    @property
    def service_tested(self) -> bool:
        """Whether the service environment had tests of its own."""
        return len(self._likelihood.tests) > 1

    def intervals(self, confidence: float = 0.9) -> dict[str, tuple[float, float]]:
        """Two-sided limits of "modulus", "screening n", "screening ln_gamma" and so on.

        They cover the scatter between specimens, and not whether the law holds for years. m and
        ln γ move together, so never combine the ends of their intervals: use :meth:`resample`.
        """
        level = check.single("confidence", check.open_fraction("confidence", confidence))
        modulus, n, ln_gamma = self._draws(_INTERVAL_DRAWS, seed=0)
        columns = {"modulus": modulus}
        for index, name in enumerate(("screening", "service")[: len(n)]):
            columns |= {f"{name} n": n[index], f"{name} ln_gamma": ln_gamma[index]}
        limits = np.quantile(list(columns.values()), [(1 - level) / 2, (1 + level) / 2], axis=1)
        return dict(zip(columns, map(tuple, limits.T.tolist()), strict=True))

    def resample(self, count: int = 1000, seed: int = 0) -> list["SleeveFit"]:
        """``count`` fits that the same data leave plausible, for carrying uncertainty onwards.

        Compute anything from each draw: the 5th and 95th percentiles of the results are its 90 %
        interval. The draws come from the likelihood itself, with no normal approximation.
        """
        if not isinstance(count, int | np.integer) or count < 1:
            raise ValueError(f"count is {count!r}: ask for a whole number of draws, such as 1000.")
        return _fits(self._likelihood, *self._draws(int(count), seed))

    def _draws(self, count: int, seed: int) -> tuple[Array, Array, Array]:
        generator = np.random.default_rng(seed)
        slopes, _ = self._likelihood.draw(count, generator)
        expected = [generator.gamma(tests.breaks, size=count) for tests in self._likelihood.tests]
        return _parameters(self._likelihood, slopes, np.array(expected))

    def __repr__(self) -> str:
        def words(fatigue: SleeveFatigue) -> str:
            return f"N = {fatigue.n:.1f}, ln γ = {fatigue.ln_gamma:.2f}"

        service = words(self.service) if self.service_tested else "taken to be the same"
        breaks = sum(tests.breaks for tests in self._likelihood.tests)
        return (
            f"SleeveFit(m = {self.modulus:.3f}; screening {words(self.screening)}; "
            f"service {service}; from {breaks:,} breaks)"
        )


def fit_sleeves(sample: StrengthSample, service: StrengthSample | None = None) -> SleeveFit:
    r"""Fit m, N and ln γ to unscreened sleeves that were broken at several stress rates.

    .. math:: \ln \ln \frac{1}{1 - F} = \frac{m}{N - 2}
       \ln \frac{\sigma_f^{N + 1}}{(N + 1) \dot\sigma} + \ln \gamma

    ``sample`` holds strengths in Pa and stress rates in Pa/s, measured in the environment of the
    screening test. ``service`` holds tests of the same lot in the service environment, and the
    two are then fitted together, with one m. Without it, service is taken to be no harsher than
    the test. Each needs six breaks or more, at two rates or more. The fit is by maximum
    likelihood, and uses unbroken specimens too. IEC 61300-2-24, eq. A.2.

    >>> from fiberlife.papers import iec
    >>> fit = fit_sleeves(iec.synthetic_strengths())
    >>> print(f"m = {fit.modulus:.0f}, N = {round(fit.screening.n, -1):.0f}")
    m = 6, N = 30
    """
    samples = {"sample": sample} if service is None else {"sample": sample, "service": service}
    for name, each in samples.items():
        _check(name, each)
    likelihood = Likelihood(list(samples.values()))
    modulus, *fatigue = likelihood.best
    for name, slope in zip(samples, fatigue, strict=True):
        if slope <= 1e-9 * abs(modulus):
            raise ValueError(
                f"In {name}, strength does not rise with the stress rate, so there is no N. "
                "Test more sleeves, at rates that span a factor of 1,000 or more."
            )
    if modulus <= 0:
        raise ValueError(
            "Strength rises so steeply with the stress rate that N is not above 2, which crack "
            "growth cannot give. Check that the strengths and the rates have not changed places."
        )
    if (doubt := likelihood.draw(1, np.random.default_rng(0))[1]) > _DOUBTFUL:
        warn(
            f"These tests hardly fix N: there is a {100 * doubt:.0f} % chance that they show no "
            "crack growth at all, which the intervals leave out. Test more sleeves, over a wider "
            "range of stress rates."
        )
    breaks = np.array([[tests.breaks] for tests in likelihood.tests])
    return _fits(likelihood, *_parameters(likelihood, likelihood.best[None], breaks))[0]


def _check(name: str, sample: StrengthSample) -> None:
    if not isinstance(sample, StrengthSample):
        raise ValueError(
            f"{name} must be a StrengthSample. Read one with read_strengths(), or make one with "
            "StrengthSample(strengths, stress_rate=rates)."
        )
    if sample.stress_rate is None:
        raise ValueError(
            f"{name} has no stress rates, and N comes from how strength rises with the rate. "
            'Add a column "Stress rate (MPa/s)" to the file, or give StrengthSample a stress_rate.'
        )
    if sample.breaks < _LEAST_BREAKS:
        raise ValueError(
            f"{name} has {sample.breaks} breaks, and m, N and ln γ need at least {_LEAST_BREAKS}. "
            "Break more sleeves: 30 at each of several rates gives a usable answer."
        )
    check.stress(f"{name}.strength", sample.strength)
    rates = sample.stress_rate
    hint = f"stress rates are in Pa/s. Did you mean {rates.min():g} * MPa?"
    check.refuse(f"{name}.stress_rate", rates, rates < 1e-4 * MPa, hint)
    log_rate, log_strength = np.log(rates[sample.broke]), np.log(sample.strength[sample.broke])
    if np.ptp(log_rate) < 1e-6:
        raise ValueError(
            f"Every break in {name} is at {rates[sample.broke][0] / MPa:g} MPa/s, but N is a "
            "slope: it needs breaks at two or more stress rates."
        )
    if np.ptp(log_strength - np.polyval(np.polyfit(log_rate, log_strength, 1), log_rate)) < 1e-4:
        raise ValueError(
            f"The strengths in {name} have no scatter, so they give no m. Give every sleeve's "
            "result, and not the mean at each rate."
        )
    if len(lots := sample.lots) > 1:
        warn(
            f"{name} pools {len(lots)} lots. If they differ, the fit describes none of them. "
            f"Fit each alone, as with {name}.select(lot={lots[0]!r})."
        )


def _parameters(
    likelihood: Likelihood, slopes: Array, expected: Array
) -> tuple[Array, Array, Array]:
    """m for each row of slopes, and N and ln γ with a row for each environment."""
    modulus, fatigue = slopes[:, 0], slopes[:, 1:].T
    n = 2 + modulus / fatigue
    levels = [tests.level(slopes, e) for tests, e in zip(likelihood.tests, expected, strict=True)]
    return modulus, n, levels + fatigue * np.log(n + 1)


def _fits(likelihood: Likelihood, modulus: Array, n: Array, ln_gamma: Array) -> list[SleeveFit]:
    return [
        SleeveFit(
            modulus=float(m),
            screening=SleeveFatigue(exponents[0], levels[0]),
            service=SleeveFatigue(exponents[-1], levels[-1]),
            _likelihood=likelihood,
        )
        for m, exponents, levels in zip(modulus, n.T, ln_gamma.T, strict=True)
    ]
