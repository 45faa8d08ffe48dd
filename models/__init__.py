"""What is analysed: specimens, the analysis asked for, and the case that joins them."""

from opsbond.models.analysis import Monotonic
from opsbond.models.beam import BarLayer, Beam, Zone
from opsbond.models.case import Case
from opsbond.models.pullout import Pullout

__all__ = ["BarLayer", "Beam", "Case", "Monotonic", "Pullout", "Zone"]
