"""Finding where a member's elements were too long for its bond to fail as it should.

While bond hardens, long elements do no harm. Once it softens, they hide the front along which a bar debonds, and make
the bond too strong. So a mesh starts coarse, and is refined where the springs may have softened and that could matter.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.drivers.limits import ANCHORAGE, CRACKING
from opsbond.fem.drivers.states import State
from opsbond.fem.specimens.spare_force import relief
from opsbond.materials.bond.law import slip_growth_law
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.strength.pullout import assured_force
from opsbond.models.strength.resistance import steel_force

_NEAR_FALL = 0.9  # of the slip at which a law starts to fall
_NEARLY_SPENT = 0.6  # of the work under a law up to the end of its fall, which a front needs in order to run
_HIGH = 0.9  # of the greatest load so far: a state below this cannot set the peak
_FALL = 0.97  # of the load
_NEAR_LIMIT = 0.97
_SURELY = 0.9  # of its pull-out strength: an anchorage in concrete that shortens can hold a few percent less than that


def too_coarse(
    member: ResolvedMember, layers: Sequence[Layer], coarse: Sequence[np.ndarray], states: Sequence[State], cyclic: bool
) -> list[np.ndarray]:
    """Mark the nodes of each layer that need shorter elements, among those that are `coarse` for their bond law.

    Softening matters if it comes before the load, if cycles or yield degrade the bond, if the load then falls, or if
    the layer carries more than it surely could with all that softening.
    """
    states = [state for state in states if state.bars]
    softened = [_softened(layer, i, states) & coarse[i] for i, layer in enumerate(layers)]
    limiting = [_at_anchorage_limit(states[-1]) & each for each in coarse]
    if not any(each.any() for each in softened):
        return limiting
    high, falls = _load_history(states)
    short = _lacks_anchorage(member, layers, states)
    found = []
    for i, layer in enumerate(layers):
        degrades = cyclic or layer.bond.weakens_at_yield or any(slip_growth_law(each.law) for each in layer.bond.laws)
        last = int(np.flatnonzero(cyclic | (high & (degrades | falls | short[i]))).max(initial=0))
        last += CRACKING in states[last].reached
        found.append(limiting[i] | softened[i][: last + 1].any(axis=0))
    return found


def _at_anchorage_limit(state: State) -> np.ndarray:
    """Mark the nodes beside the elements whose force has ended the analysis. That force is a mean over each."""
    near = np.zeros(len(state.bars[0].force), dtype=bool)
    if ANCHORAGE in state.reached:
        near = state.ratios[ANCHORAGE].max(axis=0) > _NEAR_LIMIT
    return np.asarray(np.r_[near, False] | np.r_[False, near])


def _softened(layer: Layer, index: int, states: Sequence[State]) -> np.ndarray:
    """Mark, in each state, the nodes at which the bond may be about to soften.

    A spring that takes a force F over a long element stands for a front, whose work is F^2 / (2 E A perimeter).
    """
    found = np.zeros((len(states), len(layer.x)), dtype=bool)
    if layer.slips:
        slips = np.abs([state.bars[index].slip for state in states])
        taken = np.diff([state.bars[index].force for state in states], prepend=0, append=0)
        front = taken**2 / (2 * layer.source.stiffness * layer.source.segments[0].perimeter)
        for _, backbone, areas in layer.bond.laws:
            if (start := backbone.fall[0]) < np.inf:
                may_run = backbone.work(slips) + front > _NEARLY_SPENT * backbone.work(np.array(backbone.fall[1]))
                found |= (areas > 0) & (may_run | (slips > _NEAR_FALL * start))
    return found


def _load_history(states: Sequence[State]) -> tuple[np.ndarray, np.ndarray]:
    """Mark the states with a high load, and those from which it falls. The fall at a crack counts for neither."""
    loads = np.array([state.load for state in states])
    cracks = [i + 1 for i, state in enumerate(states[:-1]) if CRACKING in state.reached]
    runs = [loads[start:end] for start, end in pairwise([0, *cracks, len(loads)])]
    highest = np.concatenate([np.maximum.accumulate(run) for run in runs])
    lowest = np.concatenate([np.minimum.accumulate(run[::-1])[::-1] for run in runs])
    return loads >= _HIGH * highest, lowest < _FALL * loads


def _lacks_anchorage(member: ResolvedMember, layers: Sequence[Layer], states: Sequence[State]) -> np.ndarray:
    """Mark the states in which each layer carries more than its assured force, and no other has that to spare."""
    x = (layers[0].x[1:] + layers[0].x[:-1]) / 2
    forces = np.abs([[state.bars[i].force for state in states] for i in range(len(layers))])
    assured = _SURELY * np.array(
        [np.minimum(*_from_each_end(layer, x, each)) for layer, each in zip(layers, forces, strict=True)]
    )
    most = np.minimum(assured, [[steel_force(layer.source, x)] for layer in layers])
    spare = np.tensordot(relief(member.height, member.layers), np.maximum(most - forces, 0), axes=1)
    return np.asarray((forces > assured + spare).any(axis=2))


def _from_each_end(layer: Layer, x: Array, forces: Array) -> Iterator[Array]:
    """Yield the force that each end and its bond can surely hold. An anchor counts for the force that it now has."""
    source = layer.source
    for end, element in ((source.start, layer.first), (source.end, layer.last - 1)):
        yield assured_force(source, x, end) + forces[:, [element]] * (end in source.anchors)
