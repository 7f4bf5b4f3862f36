from fiberlife.validation._muraoka import claims


def test_every_figure_and_table_has_a_row_and_every_row_holds():
    rows = claims()
    items = {f"Figure {number}" for number in range(1, 14)} | {"Table 1", "Table 2", "Table 3"}
    assert items <= {row.item for row in rows}
    assert [row for row in rows if not row.holds] == []
