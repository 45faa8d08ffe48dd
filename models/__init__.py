"""What is analysed: specimens, the analysis asked for, and the case that joins them."""

from opsbond.models.analysis import Cyclic, Fatigue, Monotonic, Stage
from opsbond.models.bar import Zone
from opsbond.models.beam import BarLayer, Beam
from opsbond.models.case import Case
from opsbond.models.panel import Panel, PanelBar, PanelLoad, PanelSupport
from opsbond.models.pullout import Pullout
from opsbond.models.sheet import Sheet
from opsbond.models.stirrups import Stirrups
from opsbond.models.wrap import Wrap

__all__ = [
    "BarLayer",
    "Beam",
    "Case",
    "Cyclic",
    "Fatigue",
    "Monotonic",
    "Panel",
    "PanelBar",
    "PanelLoad",
    "PanelSupport",
    "Pullout",
    "Sheet",
    "Stage",
    "Stirrups",
    "Wrap",
    "Zone",
]
