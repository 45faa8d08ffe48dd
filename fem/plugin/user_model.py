"""The bond springs in a user's model: defining their materials, and finding the elements that use them.

OpenSees cannot list its materials or report a wipe, so the springs are found by searching the elements. `ops.reset()`
does not undo parameter updates, so what opsbond has changed is undone here.
"""

import contextlib
import functools
import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from opsbond.fem.bars.backbone import FATIGUE_ERROR, Backbone
from opsbond.fem.bars.bond_model import BondModel, BondSpring, DefinedLaw
from opsbond.fem.bars.damping import TrussDamper
from opsbond.fem.bars.spring import Spring
from opsbond.fem.bars.units import Units
from opsbond.fem.plugin import marker
from opsbond.fem.plugin.laid_bar import LaidBar
from opsbond.fem.plugin.tags import FIRST_RESERVED, fresh_tags, retried
from opsbond.fem.solver import Builder, opensees
from opsbond.materials import BondLaw
from opsbond.materials.description import warn

_BLOCK = 32  # how many tags the parts of one law may take
_LATE_RESET = (
    "the model was reset by a function that was imported before opsbond could follow it, so the first step since then "
    "kept the earlier damage or the stepper's load; call ops.reset() on the module, or update_bond() straight after it"
)


@dataclass(eq=False)
class _MarkedLaw(DefinedLaw):
    """Each of its `materials` holds a `marker`, which carries no force and shows an element's reset or removal."""

    marker: int = 0
    materials: list[int] = field(default_factory=list)


class LaidMember(Protocol):
    """A whole member with `springs` of its own. It is in the model for as long as its `element` is."""

    element: int
    springs: list[BondSpring]

    def new_warnings(self) -> Iterator[str]: ...


def user_backbone(law: BondLaw, lost_work: float) -> Backbone:
    return Backbone.of(law, error=FATIGUE_ERROR if law.fatigue else 5e-4, lost_work=lost_work)


class UserModel(BondModel):
    """The springs and bars that opsbond has in the live model. They support cyclic and fatigue analyses alike.

    ASDConcrete1D keeps a copy of its curve under every tag that it has ever had. To keep memory from growing with
    each wipe, laws reuse blocks of tags in rotation. If the next block is still in use, the number of blocks doubles.
    """

    def __init__(self) -> None:
        super().__init__(cyclic=True, fatigue=True, dynamic=True)
        self._blocks: dict[int, _MarkedLaw] = {}
        self._next, self._block_count = 0, 256
        self._materials: dict[int, tuple[_MarkedLaw, float]] = {}  # the law and the bar surface of each
        self._bars: list[LaidBar] = []
        self._members: list[LaidMember] = []
        self._elements: list[int] | None = None  # those at the last search
        self.transformations: dict[int, str] = {}  # the kind of each geomTransf, as far as it is known
        self.patterns: set[int] = set()  # the load patterns of steppers
        self._displaced: int | None = None  # a node that a stepper has left displaced
        self._is_driven = False
        self.resets = 0

    def define(self, builder: Builder, law: BondLaw, backbone: Backbone, units: Units) -> DefinedLaw:
        ops = builder.ops
        if not (dimensions := ops.getNDM()[0]):
            raise RuntimeError("OpenSees has no model yet; call ops.model(...) first")
        self.follow_resets()
        # On its first strain ASDConcrete1D looks at the last active element, which ops.wipe() may have freed, and
        # Python then crashes. InitStrainMaterial strains it at once, so do that while a temporary element exists.
        nodes = [builder.node(*[0.0] * dimensions, "-ndf", dimensions) for _ in range(2)]
        element = builder.element("zeroLength", *nodes, "-mat", builder.material("Elastic", 1.0), "-dir", 1)
        try:
            return retried(ops, lambda: self._in_next_block(law, backbone, units))
        finally:
            ops.remove("element", element)
            for node in nodes:
                ops.remove("node", node)

    def _in_next_block(self, law: BondLaw, backbone: Backbone, units: Units) -> DefinedLaw:
        block, self._next = self._next, (self._next + 1) % self._block_count
        builder = Builder(opensees(), materials=itertools.count(FIRST_RESERVED + _BLOCK * block))
        try:
            mark = marker.define(builder)
            defined = super().define(builder, law, backbone, units)
        except builder.ops.OpenSeesError:
            if block in self._blocks:
                self._next, self._block_count = self._block_count, 2 * self._block_count
            raise
        if wiped := self._blocks.get(block):
            for tag in wiped.materials:
                del self._materials[tag]
        self._blocks[block] = _MarkedLaw(**vars(defined), marker=mark)
        return self._blocks[block]

    def material(self, builder: Builder, law: DefinedLaw, surface: float) -> int:
        assert isinstance(law, _MarkedLaw)
        tag = builder.material("Parallel", law.spring.tag, law.marker, "-factors", surface * law.units.mpa, 0.0)
        law.materials.append(tag)
        self._materials[tag], self._elements = (law, surface), None
        return tag

    def add_bar(self, bar: LaidBar) -> None:
        self._bars.append(bar)
        self._add_springs(bar.live.springs)

    def add_member(self, member: LaidMember) -> None:
        self._members.append(member)
        self._add_springs(member.springs)

    def _add_springs(self, springs: Sequence[BondSpring]) -> None:
        for each in springs:
            _mark(each)
        self.follow_resets()
        self._forget_removed()

    @property
    def bars(self) -> Sequence[LaidBar]:
        """The bars of the model as it is now, in the order in which they were laid."""
        self._forget_removed()
        return self._bars

    @property
    def units(self) -> set[Units]:
        """Those of the bars and springs of the model as it is now."""
        return {each.law.units for each in self.springs} | {bar.live.units for bar in self.bars}

    def _forget_removed(self) -> None:
        elements = set(opensees().getEleTags())
        self._bars = [bar for bar in self._bars if not elements.isdisjoint(bar.live.trusses)]
        self._members = [member for member in self._members if member.element in elements]
        self.dampers = [d for d in self.dampers if isinstance(d, TrussDamper) and not elements.isdisjoint(d.trusses)]
        self._springs, self._elements = [each for each in self._springs if each.spring.element in elements], None
        if not self._bars:  # the model may have been wiped
            self.transformations.clear()

    @property
    def springs(self) -> Sequence[BondSpring]:
        """Every use of a bond material in a zeroLength element of the model as it is now."""
        if not self._is_driven or opensees().getEleTags() != self._elements:
            self.refresh()
        return self._springs

    @contextlib.contextmanager
    def driven(self) -> Iterator[Callable[[float], None]]:
        """Lend the model to a stepper, with a function that damps it. However that ends, no damper is left on.

        Meanwhile no element is replaced and the model is not reset, so the markers need not be read at every step.
        """
        damping = 0.0

        def damp(factor: float) -> None:
            nonlocal damping
            damping = max(damping, factor)  # still set if Ctrl-C comes before the last damper has been removed
            self.damp(factor)
            damping = factor

        self.refresh()
        self._is_driven = True
        try:
            yield damp
        finally:
            self._is_driven = False
            if damping:
                self.damp(0.0)

    def refresh(self) -> None:
        """Catch up with elements that the user has added or removed, and with a reset that `follow_resets` missed."""
        if self._find_springs() or self._is_back_at_rest():
            moved = any(each.spring.slip for each in self._springs)
            stale = any(min(s.spring.applied) < 0.99 * s.spring.strength for s in self._springs)
            if moved and (stale or not self.patterns.isdisjoint(opensees().getPatterns() or ())):
                warnings.warn(_LATE_RESET, RuntimeWarning, stacklevel=4)
            self.forget_history()
            self._mark_again()

    def add_pattern(self, tag: int) -> None:
        self.patterns.add(tag)
        self._displaced = None

    def note_displaced(self, node: int) -> None:
        self._displaced = node if any(opensees().nodeDisp(node)) else None

    def _is_back_at_rest(self) -> bool:
        """Return True after a reset, in a model that has no spring to show it."""
        ops = opensees()
        if self._springs or self._displaced is None or self.patterns.isdisjoint(ops.getPatterns() or ()):
            return False
        return self._displaced in ops.getNodeTags() and not any(ops.nodeDisp(self._displaced))

    def _find_springs(self) -> bool:
        """Bring the list of springs up to date, and return True if their markers show a reset."""
        elements = opensees().getEleTags()
        states = {marker.read(each.spring) for each in self._springs}
        if elements != self._elements or marker.State.GONE in states:
            self._forget_removed()
            self._search(elements)
            for text in (
                text for parts in (self._bars, self._members) for part in parts for text in part.new_warnings()
            ):
                warn(text)
        return marker.State.RESET in states

    def _search(self, elements: list[int]) -> None:
        ops, found = opensees(), []
        known = {(each.spring.element, each.spring.slot, each.material): each for each in self._springs}
        tags = fresh_tags(ops)
        for element in (element for element in elements if ops.eleType(element) == "ZeroLength"):
            for slot, material in enumerate(map(int, ops.eleResponse(element, "materials")), start=1):
                each = known.get((element, slot, material))
                if each and marker.read(each.spring) != marker.State.GONE:
                    found.append(each)
                elif material in self._materials:
                    law, surface = self._materials[material]
                    each = self._bond_spring(Spring(ops, element, law.spring, tags, slot), law, surface, material)
                    _mark(each)
                    found.append(each)
        self._springs, self._elements = found, elements

    def _mark_again(self) -> None:
        for each in self._springs:
            _mark(each)

    def forget_history(self) -> None:
        """Undo all that analyses have done to the springs and the bars, and remove the loads of steppers."""
        ops = opensees()
        for pattern in self.patterns.intersection(ops.getPatterns() or ()):
            ops.remove("loadPattern", pattern)
        self.patterns.clear()
        for each in self._springs:
            each.forget_history()
        for bar in self._bars:
            bar.forget_history()
        self.resets += 1

    @functools.cache  # noqa: B019 (there is one instance)
    def follow_resets(self) -> None:
        """Wrap `ops.reset`, once, so that the very next step starts from sound bond."""
        ops = opensees()
        revert = ops.reset

        @functools.wraps(revert)
        def reset(*arguments: object) -> object:
            self._find_springs()
            self.forget_history()
            result = revert(*arguments)
            self._mark_again()
            return result

        ops.reset = reset  # type: ignore[attr-defined]


def _mark(each: BondSpring) -> None:
    assert isinstance(each.law, _MarkedLaw)
    marker.set_mark(each.spring, each.law.marker)


USER_MODEL = UserModel()
