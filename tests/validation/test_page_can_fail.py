"""A small change to any of the models makes the Validation page's check fail, and name the row."""

import math
from pathlib import Path

import nbformat
import pytest

from fiberlife import validation
from fiberlife.fitting.sleeve import _fatigue
from fiberlife.fracture import _glass
from fiberlife.fracture.cracks import _geometry, _model
from fiberlife.parts.cable import _cable
from fiberlife.parts.line import _line
from fiberlife.parts.line._waiting import Waiting
from fiberlife.parts.sleeve import SleeveGeometry

PAGE = Path(__file__).parents[2] / "book" / "reference" / "validation.ipynb"
STIFFNESS, TIME_AFTER = SleeveGeometry._stiffness.fget, Waiting.time_after

CHANGES = {
    "fibre: stiffening in a bend": (_glass, "_BEND_STIFFENING", 2.26, "aso, Figure 4"),
    "crack growth: gas constant": (_model, "GAS_CONSTANT", 8.32, "muraoka, Table 2"),
    "crack growth: shape": (_geometry, "_SHAPE_SLOPE", 0.382, "muraoka, Section 3.1.2"),
    "sleeve: unit of ln γ": (_fatigue, "MPa", 1.001e6, "iec, Figure A.3"),
    "sleeve: stiffness": (
        SleeveGeometry,
        "_stiffness",
        property(lambda sleeve: 1.01 * STIFFNESS(sleeve)),
        "iec, Figure A.2",
    ),
    "cable: reference temperature": (_cable, "_REFERENCE_TEMPERATURE", 298.15, "ivanov, Table 2"),
    "cable: minimum life": (_cable, "_MINIMUM_LIFE_SURVIVAL", 0.998, "ivanov, Section 4"),
    "line: time after a failure": (
        Waiting,
        "time_after",
        lambda *given: 1.001 * TIME_AFTER(*given),
        "readiness, Section 3",
    ),
    "line: state after a strained check": (_line, "S1TO", _line.STO, "readiness, Table 1"),
}


def run_page():
    namespace = {}
    for cell in nbformat.read(PAGE, as_version=4).cells:
        if cell.cell_type == "code":
            # The house style would outlast the test.
            exec(cell.source.replace("show.setup()", ""), namespace)


def test_page_runs_with_the_models_as_they_are(capsys):
    run_page()
    assert "Figure A.6" in capsys.readouterr().out


@pytest.mark.parametrize(("owner", "name", "value", "row"), CHANGES.values(), ids=CHANGES)
def test_a_changed_constant_fails_the_page_and_names_the_row(monkeypatch, owner, name, value, row):
    monkeypatch.setattr(owner, name, value)
    with pytest.raises(AssertionError, match=rf"(?s)left their tolerance.*{row} \("):
        run_page()


@pytest.mark.parametrize(
    ("ours", "holds"), [(1.09, True), (1.11, False), (0.89, False), (math.nan, False)]
)
def test_a_row_holds_only_within_its_tolerance(ours, holds):
    claim = validation.Claim(
        item="Table 1",
        subject="",
        status="reproduced",
        link="",
        ours=ours,
        expected=1,
        tolerance=0.1,
    )
    assert claim.holds is holds


def test_a_row_cannot_claim_agreement_without_numbers():
    with pytest.raises(ValueError, match=r"Table 1 .* needs both"):
        validation.Claim(item="Table 1", subject="Lives", status="reproduced", link="")
