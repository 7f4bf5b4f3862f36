"""Prose, figures, tables, sliders and exercises that look right in the book and in JupyterLab."""

from ._axes import Axis
from ._curves import Band, Guide, Line, Points
from ._exercise import solution
from ._explore import explore
from ._figure import figure, setup
from ._notes import doubts, refusal
from ._route import route_plot, route_table
from ._sliders import Slider
from ._states import state_graph
from ._table import table
from ._text import duration, number, plain, plot_text, say
from ._uncertainty import influence_plot, interval, verdict
from ._weibull import weibull_plot
from ._worksheet import Worksheet

__all__ = [
    "Axis",
    "Band",
    "Guide",
    "Line",
    "Points",
    "Slider",
    "Worksheet",
    "doubts",
    "duration",
    "explore",
    "figure",
    "influence_plot",
    "interval",
    "number",
    "plain",
    "plot_text",
    "refusal",
    "route_plot",
    "route_table",
    "say",
    "setup",
    "solution",
    "state_graph",
    "table",
    "verdict",
    "weibull_plot",
]
