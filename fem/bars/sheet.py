"""A sheet on a beam in OpenSees: stretching it, and reading how near it is to giving way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from opsbond.fem.bars.bar import BarState, SlippingBar
from opsbond.fem.bars.layer import Layer
from opsbond.fem.solver import Builder
from opsbond.fem.structure import PEELING, SHEET_LIMIT, SHEET_RUPTURE, State
from opsbond.materials.quantities import Array

_SLACK = 1e-9  # of its modulus: a sheet that is not glued on only follows the beam
_LOOSE = 1e-4  # of its modulus: with less, the nodes of a sheet that was taken off fly about on their spent springs


def sheet_material(builder: Builder, layer: Layer, slack: bool) -> int:
    """It never yields. Unlike an Elastic material, it can be given a new origin."""
    return builder.material("ElasticPP", layer.material.modulus * (_SLACK if slack else 1), 1e12)


@dataclass
class GluedSheet:
    """Layer number `index`, of the OpenSees `material`: fibres in the `elements`, or those of `bar` if it slips."""

    builder: Builder
    index: int
    layer: Layer
    material: int
    elements: list[int]
    bar: SlippingBar | None
    gone: Array | None = None  # where it had peeled, once it has been taken off
    share: float = 1.0  # what fatigue has left of its modulus

    def set(self, name: str, values: Array | float) -> None:
        """Change a constant of its material, to one value or to one in each element."""
        each, address = np.broadcast_to(values, len(self.elements)), "component" if self.bar else "material"
        singly = zip(each, ([element] for element in self.elements), strict=True)
        for value, elements in singly if np.ptp(each) else [(each[0], self.elements)]:
            self.builder.ops.setParameter("-val", float(value), "-ele", *elements, address, str(self.material), name)

    def weaken(self, shares: Array) -> None:
        if self.gone is None and (share := float(shares[0])) != self.share:
            self.share = share
            self.set("E", share * self.layer.material.modulus)

    def peeled(self, now: BarState) -> Array:
        """1 in the elements that have come away with a free end, and 0 elsewhere."""
        if self.gone is not None or not self.bar:
            return np.zeros_like(now.force) if self.gone is None else self.gone
        found = self.bar.loose(now, 0.05).astype(float)
        if self.bar.slides(now):
            first, last = self.layer.first, self.layer.last
            found[first if abs(now.slip[first]) >= abs(now.slip[last]) else last - 1] = 1
        return found

    def is_useless(self, state: State, critical: np.ndarray) -> bool:
        """Whether it hangs quite loose at one of the `critical` elements, and so can add nothing to the strength."""
        return bool(self.gone is None and self.bar and (self.bar.loose(state.bars[self.index], 1e-6) & critical).any())

    def take_off(self, state: State) -> None:
        """The rest would only peel spring by spring, which takes long to follow."""
        self.builder.note("A sheet has peeled to the section of greatest moment, and is taken off")
        self.gone = state.ratios[PEELING][self.index]
        self.set("E", _LOOSE * self.layer.material.modulus)


def with_sheets(state: State, sheets: Sequence[GluedSheet]) -> State:
    """The state with the sheets' limits, and with their strains counted from before they were stretched."""
    bars = list(state.bars)
    shape = len(bars), max(len(bar.force) for bar in bars)
    ratios = {limit: np.zeros(shape) for limit in (SHEET_RUPTURE, SHEET_LIMIT, PEELING)}
    for sheet in sheets:
        i, source = sheet.index, sheet.layer.source
        bars[i] = now = replace(bars[i], strain=bars[i].force / source.stiffness / sheet.share)
        row = i, slice(len(now.force))
        ratios[SHEET_RUPTURE][row] = now.strain / sheet.layer.rupture_strains
        ratios[SHEET_LIMIT][row] = np.maximum(now.strain - source.prestrain, 0) / source.debonding_strain
        ratios[PEELING][row] = sheet.peeled(now)
    return replace(state, bars=tuple(bars), ratios=state.ratios | ratios)
