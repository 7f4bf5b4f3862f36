"""Fatigue tests and crack velocities."""

from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ..fitting.fatigue import (
    FatigueFit,
    GrowthFit,
    fit_crack_growth,
    fit_dynamic_fatigue,
    fit_static_fatigue,
)
from ..units import MPa
from ._input import MOST_ROWS, Source, too_large
from ._load_curves import refuse_load_curve
from ._outcomes import heed_remarks, read_broke, read_counts
from ._parse import TableOptions, read_table
from ._record import FileRecord
from ._statistics import drop_statistics
from ._strengths import find_strengths, read_stresses
from ._table import Choice
from ._vocabulary import HUMIDITY, INTENSITY, LOT, STRESS_RATE, TEMPERATURE, TIME, VELOCITY


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FatigueTests:
    """A fatigue test as :func:`read_fatigue_tests` gives it, with one value for each specimen.

    In a "static" ``test``, ``stress`` in Pa was held for ``time`` in s. In a "dynamic" one it is
    the strength at ``stress_rate`` in Pa/s. The field that does not apply is None. ``broke`` is
    False where the specimen outlasted the test.
    """

    test: Literal["static", "dynamic"]
    stress: Array
    time: Array | None
    stress_rate: Array | None
    broke: NDArray[np.bool_]
    source: FileRecord

    def fit(self, *, confidence: float = 0.95) -> FatigueFit:
        """Fit n, by :func:`fit_static_fatigue` or :func:`fit_dynamic_fatigue`."""
        if self.time is not None:
            return fit_static_fatigue(self.stress, self.time, self.broke, confidence=confidence)
        rate = np.asarray(self.stress_rate)
        return fit_dynamic_fatigue(rate, self.stress, self.broke, confidence=confidence)

    def __repr__(self) -> str:
        return (
            f"{self.test.capitalize()} fatigue test: {self.broke.size:,} specimens, "
            f"{np.sum(~self.broke):,} unbroken, "
            f"{self.stress.min() / MPa:,.0f} to {self.stress.max() / MPa:,.0f} MPa"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrackVelocities:
    """Crack velocities as :func:`read_crack_velocities` gives them.

    ``stress_intensity`` is in Pa m^0.5 and ``velocity`` in m/s. ``temperature`` in K and relative
    ``humidity`` from 0 to 1 are None if the file has no such column.
    """

    stress_intensity: Array
    velocity: Array
    temperature: Array | None
    humidity: Array | None
    source: FileRecord

    def fit(
        self, *, form: Literal["power", "exponential", "atomistic"] = "exponential"
    ) -> GrowthFit:
        """Fit a growth law, by :func:`fit_crack_growth`."""
        climate = self.temperature, self.humidity
        return fit_crack_growth(self.stress_intensity, self.velocity, *climate, form=form)

    def __repr__(self) -> str:
        low, high = self.stress_intensity.min() / MPa, self.stress_intensity.max() / MPa
        return (
            f"{self.velocity.size:,} crack velocities from {self.velocity.min():.3g} to "
            f"{self.velocity.max():.3g} m/s, at K = {low:.3g} to {high:.3g} MPa m^0.5"
        )


def read_fatigue_tests(
    source: Source,
    *,
    column: Choice = None,
    unit: str | None = None,
    diameter: float | str | None = None,
    coating_diameter: float | str | None = None,
    time_column: Choice = None,
    time_unit: str | None = None,
    stress_rate_column: Choice = None,
    stress_rate_unit: str | None = None,
    broke_column: Choice = None,
    count_column: Choice = None,
    **options: Unpack[TableOptions],
) -> FatigueTests:
    r"""Read a static fatigue test (stress and time) or a dynamic one (stress rate and strength).

    A column of stress rates makes the test dynamic, unless ``time_column`` is given. Stresses are
    read as in :func:`read_strengths`, so they may be forces or plate gaps.

    >>> read_fatigue_tests("Stress (GPa),Time (h),Broke\n3,720,no\n3.5,41,yes\n4,2.5,yes")
    Static fatigue test: 3 specimens, 1 unbroken, 3,000 to 4,000 MPa
    """
    table = read_table(source, options, (column, time_column, stress_rate_column))
    chosen = find_strengths(table, column, unit)
    drop_statistics(table, chosen)
    stress = read_stresses(table, chosen, unit, diameter, coating_diameter)
    rate = time = rates = None
    if time_column is None or stress_rate_column is not None:
        rates = table.find(STRESS_RATE, stress_rate_column, "stress_rate_column", by_unit=True)
    if rates:
        rate = table.positive(rates, STRESS_RATE, stress_rate_unit, "stress_rate_unit")
    elif times := table.find(TIME, time_column, "time_column", by_unit=True):
        if np.unique(stress).size > 30:  # A static test has a few stresses, often in order.
            refuse_load_curve(table, chosen)
        time = table.positive(times, TIME, time_unit, "time_unit")
    else:
        table.ask(
            "no column is headed as a time or a stress rate", "time_column= or stress_rate_column"
        )
    broke, count = read_broke(table, broke_column), read_counts(table, count_column)
    if count.sum() > MOST_ROWS:
        raise too_large(table.file.name, "specimens", MOST_ROWS)
    if not count.any():
        raise ValueError(f"{table.file.name}: every count is zero. Check the column of counts.")
    heed_remarks(table, broke_column)
    if any(LOT.fits(other.name) and len(set(other)) > 1 for other in table.columns):
        table.notes.append("the file has several lots, which are taken together")
    return FatigueTests(
        test="dynamic" if rates else "static",
        stress=stress.repeat(count),
        time=None if time is None else time.repeat(count),
        stress_rate=None if rate is None else rate.repeat(count),
        broke=broke.repeat(count),
        source=table.record(),
    )


def read_crack_velocities(
    source: Source,
    *,
    column: Choice = None,
    unit: str | None = None,
    stress_intensity_column: Choice = None,
    stress_intensity_unit: str | None = None,
    temperature_column: Choice = None,
    humidity_column: Choice = None,
    **options: Unpack[TableOptions],
) -> CrackVelocities:
    r"""Read crack velocity against stress intensity, with any temperature and relative humidity.

    ``column`` and ``unit`` name the velocities and their unit where the file does not.

    >>> read_crack_velocities("K (MPa√m),v (nm/s)\n0.40,0.04\n0.45,0.8\n0.50,20")
    3 crack velocities from 4e-11 to 2e-08 m/s, at K = 0.4 to 0.5 MPa m^0.5
    """
    table = read_table(source, options, (column, stress_intensity_column))
    found = table.require(INTENSITY, stress_intensity_column, "stress_intensity_column")
    intensity = table.positive(found, INTENSITY, stress_intensity_unit, "stress_intensity_unit")
    velocity = table.positive(table.require(VELOCITY, column, "column"), VELOCITY, unit, "unit")
    temperature = humidity = None
    if warmth := table.find(TEMPERATURE, temperature_column, "temperature_column", by_unit=True):
        temperature = table.measure(warmth, TEMPERATURE)
        table.refuse(warmth, temperature < 173, "is below -100 °C. Check the unit.")
    if damp := table.find(HUMIDITY, humidity_column, "humidity_column"):
        humidity = table.positive(damp, HUMIDITY)
        table.refuse(damp, humidity > 1, "is above 100 % relative humidity. Check the unit.")
    return CrackVelocities(
        stress_intensity=intensity,
        velocity=velocity,
        temperature=temperature,
        humidity=humidity,
        source=table.record(),
    )
