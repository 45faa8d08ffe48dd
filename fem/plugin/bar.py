"""A slipping bar laid along the nodes of a user's model."""

import contextlib
from collections.abc import Sequence
from numbers import Integral
from typing import Literal

import numpy as np

from opsbond.fem.bars.backbone import CYCLIC_LOST_WORK
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.mesh import bond_element_length
from opsbond.fem.bars.slipping_bar import SlippingBar
from opsbond.fem.bars.trusses import bar_material, materials_along
from opsbond.fem.bars.units import Units
from opsbond.fem.plugin import unit_checks
from opsbond.fem.plugin.frame import HostFrame
from opsbond.fem.plugin.laid_bar import LaidBar, resolve_user_bar
from opsbond.fem.plugin.loaded import LoadedFrame
from opsbond.fem.plugin.route import Route, TiedSideways, across
from opsbond.fem.plugin.shear_springs import add_shear_springs
from opsbond.fem.plugin.tags import UserBuilder, defined
from opsbond.fem.plugin.user_bar import UserBar
from opsbond.fem.plugin.user_model import USER_MODEL, user_backbone
from opsbond.fem.solver import Builder, SolverError, clear_trusses, opensees
from opsbond.materials import FRP, BondLaw, Corrosion, Steel
from opsbond.materials.bond.ideal import IdealBond
from opsbond.materials.bond.law import yield_loss_constants
from opsbond.materials.description import warn
from opsbond.materials.quantities import Quantity
from opsbond.models import Zone
from opsbond.models.parts.bar import ZonedBar
from opsbond.models.parts.unit_checks import suspect_places

_RIGID = 1e3  # how much stiffer than an element of the bar its ties and offsets are
_MESH_ERROR = 0.02
_STAND_IN = Steel(fy=500)  # replaces a user's material in sizing the ties and checking the mesh


def slipping_bar(
    nodes: Sequence[int],
    *,
    diameter: Quantity,
    material: Steel | FRP | int,
    bond: BondLaw,
    count: int = 1,
    offset: Sequence[float] | None = None,
    zones: Sequence[Zone] = (),
    anchored: Literal["none", "start", "end", "both"] = "none",
    mass_loss: float | None = None,
    corrosion: Corrosion | None = None,
    units: str = "N-mm",
) -> UserBar:
    """Lay bars along nodes of the live OpenSees model, as trusses on bond springs that are tied to them sideways.

    Only nodes and elements are added, so any constraint handler will do. The bond law, a `Steel` or `FRP`, and the
    zones are in MPa and mm, whatever the model's units are.

    In a frame, define the concrete's elements and supports first, and call `ops.rayleigh` afterwards. The bar takes the
    geometric transformation of the elements beside it. In a model that is already loaded, it starts unstressed.

    Args:
        nodes: The tags of two or more nodes of the concrete, in order along the bar.
        diameter: The diameter of one bar: a number in the model's unit of length, or text such as "16 mm" or "#5".
        material: A `Steel`, an `FRP`, or the tag of a uniaxial material of your own.
        bond: The bond law outside the zones.
        count: The number of bars. The default is 1.
        offset: In a frame, the vector from each node to the bar, in global axes and the model's units. By default
            the bar runs through the nodes.
        zones: Stretches with a bond or a corrosion of their own, measured from the first node.
        anchored: The ends that cannot slip. The default is "none".
        mass_loss: The fraction of the steel that has corroded away. By default the bar is sound.
        corrosion: The rules by which that corrosion acts, in place of the usual ones.
        units: The model's units of force and length, such as "kN-m" or "kip-in". The default is "N-mm".

    Returns:
        The bar, from which its slip, bond stress and force can be read at any time.

    Raises:
        TypeError: If `bond` is not a bond law.
        ValueError: If a node or a material is not in the model, or a size cannot be right in these units.

    Example:
        >>> ops = ob.opensees()
        >>> ops.model("basic", "-ndm", 1, "-ndf", 1)
        >>> for node in range(1, 10):
        ...     ops.node(node, 10.0 * (node - 1))
        ...     ops.fix(node, 1)
        >>> law = ob.MC2010(fcm=36, rib_spacing=8)
        >>> bar = ob.slipping_bar(range(1, 10), diameter=16, material=ob.Steel(fy=500), bond=law)
        >>> history = ob.Stepper(bar.nodes[-1], 1).follow([1.5])
        >>> round(history.load[-1] / 1e3)  # 15 MPa on pi x 16 x 80 mm2, in kN
        60
        >>> ops.wipe()
    """
    ops, model = opensees(), Units.named(units)
    route = Route.along(ops, nodes, offset)
    if not isinstance(bond, BondLaw):
        raise TypeError(f"bond: {type(bond).__name__} is not a bond law; give one such as opsbond.MC2010(...)")
    ends = {"none": "none", "start": "left", "end": "right", "both": "both"}
    if anchored not in ends:
        raise ValueError(f"anchored: {anchored!r} is not known; choose from {', '.join(ends)}")
    tag = int(material) if isinstance(material, Integral) else None
    if tag is not None:
        try:
            UserBuilder(ops).material("Parallel", tag)
        except SolverError:
            raise ValueError(f"material: the model has no uniaxial material {tag}; define it first") from None
        laws = bond, *(zone.bond for zone in zones if isinstance(zone, Zone))
        if any(law and yield_loss_constants(law) for law in laws):
            advice = "give Steel(fy=..., rupture_strain=..., bauschinger=True) in its place, or remove bar_yield"
            raise ValueError(f"material: factors.bar_yield needs strains that a material's tag does not tell; {advice}")
    size = unit_checks.bar_diameter(diameter, model)
    keys = {"material": material if tag is None else _STAND_IN, "bond": bond, "zones": zones, "count": count}
    corroded = {"mass_loss": mass_loss, "corrosion": corrosion}
    bar = ZonedBar.model_validate({**keys, **corroded, "diameter": size, "anchored": ends[anchored]})

    length = route.x[-1] / model.mm
    unit_checks.check_span(route.x[-1], size, model)
    unit_checks.check_offset(route.offset, route.x[-1], size, model)
    for i, zone in enumerate(bar.zones):
        if zone.end > length * (1 + 1e-6):
            raise ValueError(f"zones[{i}].end: is beyond the bar; give at most {length:g} mm")
    for suspect in suspect_places(("zones",), bar.zones, length):
        if suspect.certain:
            raise ValueError(suspect.message())
        warn(suspect.message())
    return UserBar(_lay(route, bar, tag, model))


def _lay(route: Route, described: ZonedBar, user_material: int | None, units: Units) -> LaidBar:
    resolved = resolve_user_bar(described, route.x[-1] / units.mm, user_material is not None)
    for text in resolved.warnings():
        warn(text)
    laws = {part.law for part in resolved.segments if not isinstance(part.law, IdealBond)}
    layer = Layer(resolved, route.x, {law: user_backbone(law, CYCLIC_LOST_WORK) for law in laws}, units.mm)
    _check_mesh(layer, units)

    ops = opensees()
    unit_checks.check_same_units(units, USER_MODEL.units)
    of_bars = set().union(*(bar.elements for bar in USER_MODEL.bars))
    frame = HostFrame.along(ops, route, of_bars, USER_MODEL.transformations)
    for text in frame.warnings(ops):
        warn(text)

    builder = UserBuilder(ops)
    loaded = LoadedFrame(ops, frame) if any(any(ops.nodeDisp(host)) for host in route.hosts) else None
    if (len(route.offset), route.freedoms) == (2, 3):
        clear_trusses(builder)
    rigid = _RIGID * resolved.stiffness * units.newton / np.diff(route.x).mean()
    materials = materials_along(
        layer, lambda m: breaking_material(builder, m, units) if user_material is None else user_material
    )
    if loaded:
        materials = [builder.material("InitStrainMaterial", material, 0.0) for material in materials]
    connection = TiedSideways(route, builder.material("Elastic", rigid))
    with loaded.undeformed() if loaded else contextlib.nullcontext():
        hosts = _offset_nodes(builder, route, rigid) if route.offset.any() else route.hosts
        live = SlippingBar(builder, USER_MODEL, layer, hosts, materials, connection, units, loaded or frame)
    bonded = layer.areas * (layer.layout.halves > 0)
    shear_springs = add_shear_springs(builder, frame, bonded * layer.material.modulus * units.newton)
    laid = LaidBar(live, described, user_material is not None, frame)
    laid.elements, laid.loaded = builder.elements, loaded
    if loaded:
        loaded.take_up(builder, live, materials, shear_springs)
    USER_MODEL.add_bar(laid)
    unit_checks.check_stiffness(ops, live, frame.members, user_material is not None)
    return laid


def breaking_material(builder: Builder, material: Steel | FRP, units: Units) -> int:
    """Define a bar's material that fails at its rupture strain, since a user's analysis may not stop there."""
    tag = bar_material(builder, material, units.mpa)
    return builder.material("MinMax", tag, "-max", material.rupture_strain) if material.rupture_strain else tag


def _offset_nodes(builder: Builder, route: Route, rigid: float) -> list[int]:
    """Add nodes on the line of the bar, joined to the user's frame by rigid links."""
    length, is_3d = float(np.linalg.norm(route.offset)), len(route.offset) == 3
    inertia = length**3  # with an area of `length`, so that `rigid` is the modulus
    section = (length, rigid, rigid, inertia, inertia, inertia) if is_3d else (length, rigid, inertia)
    axes = defined(builder, "geomTransf", "Linear", *(across(route.offset) if is_3d else ()))
    hosts = [builder.node(*point) for point in route.points]
    for ends in zip(route.hosts, hosts, strict=True):
        builder.element("elasticBeamColumn", *ends, *section, axes)
    return hosts


def _check_mesh(layer: Layer, units: Units) -> None:
    for law, backbone, areas in layer.bond.laws:
        part = next(part for part in layer.source.segments if part.law == law)
        needed = bond_element_length(backbone, part, _MESH_ERROR) * units.mm
        longest = np.diff(layer.x)[(areas[1:] > 0) & (areas[:-1] > 0)].max(initial=0)
        if longest > 1.5 * needed:
            spacing = f"nodes {longest:.3g} {units.length} apart are coarse for this bond law"
            warn(f"{spacing}; {needed:.3g} {units.length} keeps the bar's force within about {_MESH_ERROR:.0%}")
