"""The Validation page's rows for IEC 61300-2-24."""

from dataclasses import replace

from fiberlife.fitting.sleeve import _fatigue
from fiberlife.papers import iec
from fiberlife.units import GPa
from fiberlife.validation._iec import claims


def failing():
    return {claim.item for claim in claims() if not claim.holds}


def test_every_row_holds():
    assert failing() == set()


def test_every_figure_and_table_has_a_row():
    figures = {"Figure 1", *(f"Figure A.{number}" for number in range(1, 7))}
    assert figures | {"Table 1", "Table 2", "Table A.1"} <= {claim.item for claim in claims()}


def test_a_changed_constant_fails_a_row(monkeypatch):
    monkeypatch.setattr(_fatigue, "MPa", 1.001e6)
    monkeypatch.setattr(iec, "DESIGN", replace(iec.DESIGN, youngs_modulus=200 * GPa))
    assert {"Figure A.2", "Figure A.3", "Figure A.4", "Figure A.5"} <= failing()
