"""`place_column`: a described column between two nodes of a user's frame."""

from collections.abc import Sequence
from functools import partial
from numbers import Integral
from types import ModuleType

import numpy as np

from opsbond.fem.bars.trusses import Trusses
from opsbond.fem.bars.units import Units
from opsbond.fem.columns.axes import Axes
from opsbond.fem.columns.live_column import LiveColumn
from opsbond.fem.columns.mesh import ColumnMesh
from opsbond.fem.placing.placed_column import LaidColumn, PlacedColumn
from opsbond.fem.plugin import unit_checks
from opsbond.fem.plugin.bar import breaking_material
from opsbond.fem.plugin.tags import UserBuilder
from opsbond.fem.plugin.user_model import USER_MODEL
from opsbond.fem.solver import Builder, clear_trusses, opensees
from opsbond.materials.description import unchecked_copy, warn
from opsbond.materials.quantities import Array
from opsbond.models import Column
from opsbond.models.resolved.column import ResolvedColumn
from opsbond.models.specimen import resolve

_SAME_LENGTH = 0.01
_LEAST_ABOVE = 1.2  # heights of the section: what the hinge at the top needs above any bars that slip


class _DampedTrusses(Trusses):
    """They take Rayleigh damping, as the fibres above them do."""

    def add(self, builder: Builder, index: int, ends: tuple[int, int], area: float, material: int) -> int:
        return builder.element("Truss", *ends, area, material, "-doRayleigh", 1)


def place_column(
    column: Column,
    base: int,
    top: int,
    *,
    top_joint: bool = True,
    towards: Sequence[float] | None = None,
    units: str = "N-mm",
) -> PlacedColumn:
    """Build a column between two nodes of the live 2D or 3D frame, in place of a frame element.

    It is the model that `run` analyses, with its confinement, slip, lap, corrosion and shear deformation, and with
    P-Delta if the column is `second_order`. It adds only nodes and elements, and no mass or load. Apply gravity
    yourself: the column's `axial_load` should be about that load, and sets only its stiffness and strength in shear.

    Fix the supports first, and call `ops.rayleigh` afterwards. Drive the frame with `Stepper` or `TransientStepper`,
    or call `update_bond` after each step of your own.

    Args:
        column: The description, in N, mm and MPa. Its `length` is the distance between the nodes.
        base: The tag of the node at its foot, where any lap is. It may be a support or a joint.
        top: The tag of the node at its head.
        top_joint: True, the default, if the bars are anchored in a beam or a joint at the top, where they then slip
            as they do in the footing. False for the free top of a cantilever.
        towards: A vector in global axes, along which the section's `height` lies. It points to the face from which
            depths are measured. The default is the global x axis, or y for a column that lies along x.
        units: The model's units of force and length, such as "kN-m" or "kip-in". The default is "N-mm".

    Returns:
        The column, from which its shear and its slip can be read at any time.

    Raises:
        TypeError: If `column` is not a `Column`.
        ValueError: If a node is missing or has already moved, the model is no frame, the nodes are not the column's
            `length` apart, or `towards` lies along the column.

    Example:
        >>> steel = ob.Steel(fy=450, hardening=0.01)
        >>> column = ob.Column(
        ...     length=1600,
        ...     section=ob.Rectangle(width=400, height=400),
        ...     concrete=ob.Concrete(fc=30),
        ...     bars=[ob.BarLayer(count=3, diameter=20, depth=depth, material=steel) for depth in (50, 350)],
        ...     stirrups=[ob.Stirrups(diameter=10, spacing=100, fy=450)],
        ... )
        >>> ops = ob.opensees()
        >>> ops.model("basic", "-ndm", 2, "-ndf", 3)
        >>> ops.node(1, 0.0, 0.0)
        >>> ops.node(2, 0.0, 1600.0)
        >>> ops.fix(1, 1, 1, 1)
        >>> placed = ob.place_column(column, 1, 2, top_joint=False)
        >>> history = ob.Stepper(2, 1).follow([16])
        >>> round(history.load[-1] / 1e4) * 10  # 424 kN in the bars on 320 mm, over 1600 mm, in kN
        90
        >>> ops.wipe()
    """
    ops, model = opensees(), Units.named(units)
    if not isinstance(column, Column):
        raise TypeError(f"column: {type(column).__name__} is not a column; give an opsbond.Column")
    resolved = resolve(column)
    start, end = (_place_of(ops, name, node) for name, node in (("base", base), ("top", top)))
    _check_length(resolved, float(np.linalg.norm(end - start)), model, top_joint)
    along = (end - start) / np.linalg.norm(end - start)
    axes = Axes(start, along, _upward(along, towards))
    unit_checks.check_same_units(model, USER_MODEL.units)
    if any(part.material.fatigue for layer in resolved.layers for part in layer.segments):
        warn("column: the fatigue laws of its bars have no effect in a frame")

    builder = UserBuilder(ops)
    if axes.dimensions == 2:
        clear_trusses(builder)

    material = partial(breaking_material, builder, units=model)
    exact = resolve(unchecked_copy(column, length=float(np.linalg.norm(end - start)) / model.mm))
    mesh, before = ColumnMesh(exact, two_ends=bool(top_joint)), set(ops.getNodeTags())
    live = LiveColumn(builder, USER_MODEL, mesh, (int(base), int(top)), axes, material, model, kind=_DampedTrusses())
    laid = LaidColumn(live, mesh, model, set(ops.getNodeTags()) - before)
    USER_MODEL.add_member(laid)
    return PlacedColumn(laid)


def _place_of(ops: ModuleType, name: str, node: int) -> Array:
    if not isinstance(node, Integral) or int(node) not in ops.getNodeTags():
        raise ValueError(f"{name}: the model has no node {node!r}; define it first, and give its tag")
    kinds = {(ops.getNDM(*tag)[0], ops.getNDF(*tag)[0]) for tag in ((), (int(node),))}
    if kinds not in ({(2, 3)}, {(3, 6)}):
        raise ValueError(
            f"{name}: a column needs a frame, with (ndm, ndf) = (2, 3) or (3, 6) for the model and its nodes"
        )
    if any(ops.nodeDisp(int(node))):
        raise ValueError(f"{name}: node {node} has already moved; place the column before any analysis")
    return np.array(ops.nodeCoord(int(node)), dtype=float)


def _check_length(column: ResolvedColumn, distance: float, units: Units, top_joint: bool) -> None:
    if abs(distance / units.mm / column.length - 1) > _SAME_LENGTH:
        apart = f"the nodes are {distance:g} {units.length} apart, but the column is {column.length:g} mm long"
        raise ValueError(f"column.length: {apart}; give it the whole height between them, or check `units`")
    if top_joint and column.slip_height > (most := column.length - _LEAST_ABOVE * column.section.height):
        raise ValueError(
            f"column: its bars slip up to {column.slip_height:.4g} mm, but below a top joint they can slip only up to "
            f"{most:.4g} mm; shorten its lap, its slip_height or the stretch with a bond of its own"
        )


def _upward(along: Array, towards: Sequence[float] | None) -> Array:
    try:
        given = np.eye(len(along))[int(abs(along[0]) > 0.9)] if towards is None else np.array(towards, dtype=float)
    except (TypeError, ValueError):
        given = np.zeros(0)
    if given.shape != along.shape or not np.isfinite(given).all():
        raise ValueError(f"towards: give a vector of {len(along)} numbers")
    across = given - (given @ along) * along
    if np.linalg.norm(across) <= 1e-3 * np.linalg.norm(given):
        raise ValueError("towards: lies along the column; give a vector across it")
    return np.asarray(across / np.linalg.norm(across))
