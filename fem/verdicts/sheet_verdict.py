"""Whether a sheet ended the rise in load, and how."""

from collections.abc import Iterator

import numpy as np

from opsbond.fem.structure import CRACKING, PEELING, SHEET_LIMIT, SHEET_RUPTURE, YIELD, State, Structure

DEBONDING = PEELING.name
ENDINGS = {SHEET_RUPTURE: SHEET_RUPTURE.name, SHEET_LIMIT: DEBONDING}  # the failure mode of each final limit


def ending(state: State) -> str | None:
    return next((mode for limit, mode in ENDINGS.items() if limit in state.reached), None)


def shed_the_load(model: Structure, states: list[State]) -> bool:
    """Whether the load fell from the first of these states because a sheet let go, and not a bar."""
    fallen = next((i for i, state in enumerate(states) if state.load < 0.98 * states[0].load), len(states) - 1)
    moments = np.array([[bar.force.max() for bar in states[i].bars] for i in (0, fallen)])
    moments *= [layer.depth for layer in model.layers]
    lost = moments[0] - moments[1]
    softened = [
        i
        for i, bar in enumerate(model.slipping)
        if bar.layer.source.is_sheet and any(bar.softens(state.bars[i]) for state in states[: fallen + 1])
    ]
    return bool(lost[softened].sum() > max(np.delete(lost, softened).sum(), 0.05 * moments[0, softened].sum()))


def notes(model: Structure, last: State, mode: str | None) -> Iterator[str]:
    """Which of the two checks on debonding governed."""
    if SHEET_LIMIT in last.reached:
        source = model.layers[int(last.ratios[SHEET_LIMIT].max(axis=1).argmax())].source
        yield f"{source.name}: it reached its limit on strain, which stands for debonding at a flexural crack"
    elif mode == DEBONDING:
        yield "the bond springs of a sheet let go before any limit on its strain was reached"


def findings(model: Structure, states: list[State], peak: int, mode: str | None) -> Iterator[str]:
    """`states` end at the last one, and the one at `peak` has the greatest load."""
    if (cracked := model.before_load.get(CRACKING.name)) and cracked.displacement < 0:
        yield f"the prestress cracks the top face, and cambers the beam by {-states[0].displacement:.3g} mm"
    peeled = next((i for i, state in enumerate(states) if PEELING in state.reached), None)
    if peeled == 0:
        yield "a sheet peeled off before any load was applied; anchor its ends, or lower its prestrain"
    elif peeled is not None and peeled <= peak:
        load = max(state.load for state in states[:peeled])
        if load < 0.99 * states[peak].load:
            yield f"a sheet peeled off at {load / 1e3:.4g} kN, and the peak came later, without it"
    ductile = any(np.isfinite(layer.yield_strains).any() for layer in model.layers)
    if mode and mode == ending(states[-1]) and ductile and not any(YIELD in state.reached for state in states):
        yield "a sheet gave way before the bars yielded; the run ends there, but the beam may carry more without it"
