from dataclasses import replace

from matplotlib import pyplot
from matplotlib.patches import FancyArrowPatch

import fiberlife as fl
from fiberlife import show
from fiberlife.papers.readiness import LINE
from fiberlife.parts.line._waiting import Waiting
from fiberlife.units import year
from fiberlife.validation import _readiness


def test_every_figure_and_table_of_the_readiness_model_has_a_row_that_holds():
    claims = _readiness.claims()
    assert {"Figure 5", "Figure 6", "Table 1"} <= {claim.item for claim in claims}
    assert [claim for claim in claims if not claim.holds] == []


def test_small_change_to_the_model_fails_a_row(monkeypatch):
    true = Waiting.time_after
    monkeypatch.setattr(Waiting, "time_after", lambda *given: 1.001 * true(*given))
    assert not all(claim.holds for claim in _readiness.claims())


def test_graph_has_the_arrows_of_table_1_and_loses_those_that_cannot_happen():
    def arrows(line):
        fig = show.state_graph(line, 10 * year)
        pyplot.close(fig)
        return sum(isinstance(patch, FancyArrowPatch) for patch in fig.axes[0].patches)

    assert arrows(LINE) == 22
    assert arrows(replace(LINE, monitor=fl.Diagnostics(0, 0))) == 18
