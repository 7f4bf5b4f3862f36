from fiberlife.parts.cable import _cable
from fiberlife.validation import _ivanov


def test_every_figure_and_table_of_ivanov_has_a_row_that_holds():
    claims = _ivanov.claims()
    items = {f"Figure {k}" for k in range(1, 5)} | {f"Table {k}" for k in range(1, 4)}
    assert items <= {claim.item for claim in claims}
    assert [claim for claim in claims if not claim.holds] == []


def test_changed_constant_fails_a_row(monkeypatch):
    monkeypatch.setattr(_cable, "_REFERENCE_TEMPERATURE", 298.15)
    assert not all(claim.holds for claim in _ivanov.claims())
