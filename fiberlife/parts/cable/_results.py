"""What the cable model answers."""

from dataclasses import asdict, dataclass

from ...units import FIT, hour, to_celsius, year


@dataclass(frozen=True, repr=False, kw_only=True)
class CableAssessment:
    """The operating life of a cable, with the steps that lead to it. From :meth:`Cable.assess`.

    ``life``, in s, is reached by the share ``survival`` of cables. ``equivalent_temperature``
    (K), ``coefficient`` (the normalised K*) and ``process_life`` (s) each map the two ageing
    processes, ``"fiber"`` and ``"structure"``, to their values. ``governing`` names the process
    with the shorter life, or is ``"both"`` when the two agree.

    ``cumulative_damage_life``, in s, is a second opinion that is not part of Ivanov et al.: each
    hour uses up its share of the life at that hour's temperature (the Palmgren-Miner rule).
    """

    life: float
    survival: float
    severity: float
    governing: str
    equivalent_temperature: dict[str, float]
    coefficient: dict[str, float]
    process_life: dict[str, float]
    cumulative_damage_life: float

    def __repr__(self) -> str:
        tied = self.governing == "both"
        verdict = "both processes give it" if tied else f"set by the {self.governing}"
        lines = [f"{100 * self.survival:g} % life: {_duration(self.life)}; {verdict}"]
        lines += [
            f"  {name + ':':<10} ages as at {to_celsius(self.equivalent_temperature[name]):.1f} °C,"
            f" K* = {self.coefficient[name]:.3g}, life {_duration(life)}"
            for name, life in self.process_life.items()
        ]
        lines.append(f"  by cumulative damage: {_duration(self.cumulative_damage_life)}")
        if self.severity != 1:
            lines.append(f"  every life is divided by the severity, {self.severity:g}")
        return "\n".join(lines)


def _duration(time: float) -> str:
    return f"{float(f'{time / hour:.3g}'):,.0f} h ({time / year:.1f} years)"


@dataclass(frozen=True, repr=False)
class CableFailureRates:
    """The five failure flows of a cable, each per s. From :meth:`Cable.failure_rates`.

    In order, they are eqs. 6 to 10 of Ivanov et al.; ``total`` is eq. 5.
    """

    fiber_aging: float
    fiber_rewinding: float
    structure_aging: float
    structure_rewinding: float
    attenuation: float

    @property
    def total(self) -> float:
        """The failure rate of the cable, per s."""
        return float(sum(asdict(self).values()))

    def __repr__(self) -> str:
        rates = asdict(self) | {"total": self.total}
        return "\n".join(f"{name:<20}{rate / FIT:>10.4g} FIT" for name, rate in rates.items())
