"""How long optical fibres, cables, connector sleeves and lines last. All values are in SI units."""

# ruff: noqa: F403
from . import units as units
from ._data import example_file as example_file
from ._warnings import ExtrapolationWarning as ExtrapolationWarning
from ._warnings import FiberlifeWarning as FiberlifeWarning
from .files import *
from .fitting.fatigue import *
from .fitting.uncertainty import *
from .fitting.weibull import *
from .fracture import *
from .fracture.cracks import *
from .parts.cable import *
from .parts.fiber import *
from .parts.line import *
from .parts.route import *
from .parts.sleeve import *

__version__ = "0.1.0"
