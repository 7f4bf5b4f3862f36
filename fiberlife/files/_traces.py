"""Strain along a route, from a table or from a FEBUS G1 file."""

import re
from collections.abc import Mapping
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._warnings import warn
from ..parts.route import StrainTrace, brillouin_strain
from ..parts.route._brillouin import STRAIN_COEFFICIENT, TEMPERATURE_COEFFICIENT
from ..units import GHz, MHz, microstrain
from ._column import Column
from ._febus import is_febus, read_febus
from ._input import Source, load
from ._parse import TableOptions, read_table
from ._record import name_rows
from ._table import Choice, Table
from ._units import any_unit, quantity
from ._vocabulary import DISTANCE, FREQUENCY, REFERENCE, STRAIN, TEMPERATURE


def read_strain(
    source: Source,
    *,
    end: float | str | None = None,
    start: float | str | None = None,
    column: Choice = None,
    unit: str | None = None,
    distance_column: Choice = None,
    distance_unit: str | None = None,
    reference: float | str | Mapping[float, float] | None = None,
    temperature_change: ArrayLike | None = None,
    reference_temperature: float | str | None = None,
    strain_coefficient: float = STRAIN_COEFFICIENT,
    temperature_coefficient: float = TEMPERATURE_COEFFICIENT,
    resolution: float | str | None = None,
    **options: Unpack[TableOptions],
) -> StrainTrace:
    r"""Read a table of distance with strain or Brillouin frequency, or a FEBUS G1 ``.bsl`` file.

    ``source`` is a path, bytes, an open file, an upload or pasted cells. ``column``, ``unit``,
    ``distance_column`` and ``distance_unit`` say what the headings do not. An empty cell is a gap.
    Noise past the end of the fibre is left out, and the trace says so; ``end`` in m overrules
    that, ``math.inf`` keeps everything, and ``start`` drops a launch lead.

    Frequencies go through :func:`brillouin_strain` and need the unstrained ``reference`` in Hz:
    one value, a mapping from the start of each fibre section, or a column headed "Reference".
    Use ``reference=0`` for shifts from a baseline. To allow for temperature, give
    ``temperature_change`` in K, or ``reference_temperature`` if the file has a temperature column.

    >>> read_strain("Distance (km),Strain (%)\n0.0,0.05\n0.1,0.32\n0.2,0.06")
    StrainTrace: 3 readings from 0.0 to 200.0 m, peak strain 0.320 %
    >>> read_strain("x (m),BFS (GHz)\n0,10.86\n5,11.04", reference="10.84 GHz")
    StrainTrace: 2 readings from 0.0 to 5.0 m, peak strain 0.400 %
    """
    file = load(source)
    from_frequency = False
    if is_febus(file):
        table, distance, strain, stated = read_febus(file, options, unit)
        resolution = stated if resolution is None else resolution
    else:
        table = read_table(file, options, (column, distance_column), fast=True)
        chosen = _find_readings(table, column, unit)
        table.use(chosen, "")
        distance = _distances(table, distance_column, distance_unit)
        given = any_unit(unit or chosen.unit)
        kind = chosen.kind() or (given.kind if given else None)
        from_frequency = kind == "frequency" or (not kind and FREQUENCY.fits(chosen.name))
        if from_frequency:
            peak, unstrained = _frequencies(table, chosen, unit, reference)
            strain = np.asarray(
                brillouin_strain(
                    peak,
                    unstrained,
                    distance=distance,
                    temperature_change=_warming(table, temperature_change, reference_temperature),
                    strain_coefficient=strain_coefficient,
                    temperature_coefficient=temperature_coefficient,
                )
            )
            per_strain = np.mean(strain_coefficient) * microstrain / MHz
            table.notes.append(f"strain is from frequency, at {per_strain:.4g} MHz per microstrain")
        else:
            strain = table.measure(chosen, STRAIN, unit, "unit", gaps=True)
            _doubt_placeholders(table, chosen, strain)
    unused = (reference, temperature_change, reference_temperature)
    if not from_frequency and any(value is not None for value in unused):
        warn(
            f"{file.name} was read as strain, so the reference and temperatures were not used. "
            "They apply only to a column of frequencies, which column= can name."
        )
    try:
        trace = StrainTrace(
            distance, strain, table.record(), resolution=_length("resolution", resolution)
        )
    except ValueError as error:
        hint = "In a file, the unit comes from the heading or from unit=."
        problem = re.sub(r"Strain is a fraction.*", hint, str(error))
        raise ValueError(f"{file.name}: {problem}") from None
    return trace.trimmed(_length("end", end), start=_length("start", start))


def _length(name: str, value: float | str | None) -> float | None:
    if value is None or value in (np.inf, "inf"):
        return None if value is None else np.inf
    return quantity(name, value, "length")


def _find_readings(table: Table, choice: Choice, unit: str | None) -> Column:
    if choice is not None:
        return table.require(STRAIN, choice, "column")
    given = any_unit(unit) if unit else None
    roles = [role for role in (STRAIN, FREQUENCY) if not given or given.kind in role.kinds]
    for by_unit in (False, True):
        for role in [*roles, STRAIN, FREQUENCY]:
            if found := table.find(role, None, "column", by_unit):
                return found
    if len(table.columns) == 2 and not table.columns[1].heading:
        return table.columns[1]
    table.ask("no column is headed as the strain or the Brillouin frequency", "column")


def _doubt_placeholders(table: Table, column: Column, strain: Array) -> None:
    """Some programs write -9999 for no reading, which as compression would pass for safe."""
    low = np.flatnonzero(strain < -9.9e-4)
    if low.size:
        lowest = low[strain[low] == strain[low].min()]
        cell = str(column.cells[lowest[0]])
        if re.fullmatch(r"-9{3,}(?:[.,](?:0*|9+0*|25))?", cell):
            warn(
                f"{table.file.name}: {cell} was read as compression, which does no damage "
                f"({name_rows(table.rows[lowest])}). If it marks a lost reading, empty the cell."
            )


def _distances(table: Table, choice: Choice, unit: str | None) -> Array:
    if choice is None and len(table.columns) == 2 and not table.columns[0].heading:
        choice = 1
    column = table.require(DISTANCE, choice, "distance_column")
    distance = table.measure(column, DISTANCE, unit, "distance_unit")
    falls = np.append(False, distance[1:] <= distance[:-1])
    problem = (
        "is no further than the row above. Distances must rise: sort them, and remove repeats."
    )
    table.refuse(column, falls, problem)
    if max(-distance[0], distance[-1]) > 1e8:
        table.refuse(column, np.abs(distance) > 1e8, "is longer than any route. Check the unit.")
    return distance


def _frequencies(
    table: Table,
    column: Column,
    unit: str | None,
    reference: float | str | Mapping[float, float] | None,
) -> tuple[Array, Array | float | Mapping[float, float]]:
    """Peak and unstrained frequencies in Hz."""
    peak = table.measure(column, FREQUENCY, unit, "unit", gaps=True)
    table.refuse(column, np.abs(peak) > 1e15, "is no Brillouin frequency. Check the unit.")
    single = None if reference is None or isinstance(reference, Mapping) else reference
    unstrained = None if single is None else quantity("reference", single, "frequency")
    # Noise past the end of the fibre stays within the scan, so the median speaks for the unit.
    typical = np.nanmedian(peak) if np.isfinite(peak).any() else np.nan
    low, high = (-2 * GHz, 5 * GHz) if unstrained == 0 else (5 * GHz, 50 * GHz)
    if not low < typical < high:
        raise ValueError(
            f"{table.file.name}, column {column.label}: these are about "
            f"{typical / GHz:.4g} GHz. Peak frequencies lie near 11 GHz and need a "
            "reference; shifts from a baseline are small and need reference=0. Check the unit."
        )
    if isinstance(reference, Mapping):
        table.notes.append(f"the reference frequency is given for {len(reference)} sections")
        return peak, reference
    if unstrained is None:
        if baseline := table.find(REFERENCE, None, "reference"):
            values = table.measure(baseline, REFERENCE)
            table.refuse(
                baseline, (values < low) | (values > high), "is far from 11 GHz. Check it."
            )
            return peak, values
        raise ValueError(
            f"{table.file.name}, column {column.label}: a frequency gives a strain only with the "
            'unstrained frequency of this fibre. Pass it, as in reference="10.85 GHz", or pass '
            "reference=0 if these are shifts from a baseline."
        )
    table.notes.append(f"the reference frequency is {unstrained / GHz:.6g} GHz, as given")
    # Only the difference counts, so shifts may ride on any plausible peak.
    return (peak, unstrained) if unstrained else (peak + 11 * GHz, 11 * GHz)


def _warming(table: Table, change: ArrayLike | None, reference: float | str | None) -> ArrayLike:
    if change is not None and reference is not None:
        raise ValueError("Give temperature_change= or reference_temperature=, but not both.")
    if change is not None:
        table.notes.append("the given change of temperature is allowed for")
        return change
    logged = [column for column in table.columns if column.kind() == "temperature"]
    if reference is None:
        table.notes.append("no change of temperature since the reference is allowed for")
        if logged:
            warn(
                f"{table.file.name}: column {logged[0].label} was not used, so warmth reads as "
                'strain. Allow for it with, say, reference_temperature="20 °C".'
            )
        return 0.0
    if len(logged) != 1:
        raise ValueError(
            f"{table.file.name}: reference_temperature= needs one column such as "
            f'"Temperature (°C)", and there are {len(logged)}. Give temperature_change= instead.'
        )
    kelvin = quantity("reference_temperature", reference, "temperature")
    if kelvin < 173:
        raise ValueError(f'reference_temperature={reference!r} is in K. Write, say, "20 °C".')
    return table.measure(logged[0], TEMPERATURE) - kelvin
