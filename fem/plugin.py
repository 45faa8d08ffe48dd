"""Bond inside a user's own OpenSeesPy model."""

import contextlib
import io
import itertools
import math
from dataclasses import dataclass
from numbers import Real

from opsbond.fem.solver import Builder, opensees
from opsbond.fem.spring import Backbone, hysteretic_material, over_area
from opsbond.materials import BondLaw, NoBond, PerfectBond

# OpenSees cannot list its material tags, so ours come from a range that nobody types by chance.
_TAGS = itertools.count(1_873_500_000)


@dataclass(frozen=True)
class BondMaterial:
    """A uniaxial material in the live model. Its strain is slip in mm, and its stress is force in N."""

    tag: int


def bond_material(law: BondLaw, *, area: float) -> BondMaterial:
    """Define `law` over `area` mm2 of bar surface (pi x diameter x length), for a zeroLength element.

    It follows the law in both directions, unloads stiffly and slides back against friction. Call `ops.model` first.
    """
    if not isinstance(law, BondLaw):
        raise TypeError(f"law: {type(law).__name__} is not a bond law; give one such as opsbond.MC2010(...)")
    if isinstance(law, NoBond | PerfectBond):
        cure = "leave the element out" if isinstance(law, NoBond) else "tie the nodes with ops.equalDOF"
        raise ValueError(f"law: kind = '{law.kind}' is not a spring; {cure}")
    if not isinstance(area, Real) or not 0 < area < math.inf:
        raise ValueError(f"area: {area!r} is not a positive number; give pi x diameter x bonded length, in mm2")
    ops = opensees()
    dimensions = ops.getNDM()[0]
    if not dimensions:
        raise RuntimeError("OpenSees has no model yet; call ops.model(...) first")
    builder = Builder(ops, _TAGS)
    with contextlib.redirect_stderr(io.StringIO()):
        spring = hysteretic_material(builder, Backbone.of(law, error=5e-4, lost_work=2e-5))
        # On its first strain ASDConcrete1D looks at the last active element, which ops.wipe() may have freed, and
        # Python then dies. InitStrainMaterial strains it at once, so do that while an element of ours is alive.
        nodes = [builder.node(*[0.0] * dimensions) for _ in range(2)]
        element = builder.element("zeroLength", *nodes, "-mat", builder.material("Elastic", 1.0), "-dir", 1)
        tag = builder.material("InitStrainMaterial", over_area(builder, spring, float(area)), 0.0)
        ops.remove("element", element)
        for node in nodes:
            ops.remove("node", node)
    return BondMaterial(tag)
