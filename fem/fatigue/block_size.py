"""The rules that size a block of cycles, whether in stages or in years."""

import math
from collections.abc import Iterable

from opsbond.fem.fatigue.damage import Damage

APPROACH = 0.9  # of the cycles that are left before a failure: no block is longer
_SHORTEST = 0.05  # of the tolerance times the cycles so far


def block_scale(tolerance: float) -> float:
    """Return the length of a block over that at the default tolerance. Its error goes with the square of its length."""
    return math.sqrt(tolerance / 0.01)


def shortest_block(cycles: float, tolerance: float) -> float:
    return max(_SHORTEST * tolerance * cycles, 1.0)


def longest_block(damages: Iterable[Damage], most: float) -> float:
    """Return the cycles that add the damage `most` at some point, or bring one near its failure."""
    limits = (min(damage.cycles_for(most), APPROACH * float(damage.remaining().min())) for damage in damages)
    return min(limits, default=math.inf)


def block_growth(error: float, allowed: float, *, least: float = 0.2, most: float = 3.0) -> float:
    """Return the length of the next block over that of one that had this error."""
    return min(max(0.9 * math.sqrt(allowed / max(error, 1e-12)), least), most)
