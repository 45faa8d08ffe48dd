"""Seeded time histories: a pier or a portal frame in kN and m, with placed columns or with laid bars."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from unittest import mock

import numpy as np
import random_columns
from frames import ground_motion

import opsbond as ob
from opsbond.fem.columns.mesh import ColumnMesh
from opsbond.models.specimen import resolve

G = 9.81


@dataclass(frozen=True)
class Shaking:
    """The `column` is placed, or else its bars are laid along fibre elements. `fineness` divides the mesh and step."""

    column: ob.Column
    is_portal: bool
    is_placed: bool
    mass: float  # on each column
    motion: np.ndarray
    damping: tuple[float, str]  # its ratio, and the stiffness that gives half of it
    fineness: int = 1

    def finer(self):
        return replace(self, fineness=2 * self.fineness)

    def run(self):
        ops, height = ob.opensees(), self.column.length / 1e3
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                placed = self._build(ops, height)
                self._apply_gravity_and_damping(ops)
                ops.timeSeries("Path", 2, "-dt", 0.01, "-values", *self.motion)
                ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
                tops = self._tops
                record = {
                    "drift": lambda: ops.nodeDisp(2, 1) / height,
                    "acceleration": lambda: np.mean([ops.nodeAccel(top, 1) for top in tops]),
                    "shear": lambda: np.mean([each.shear for each in placed] or [np.nan]),
                }
                duration = (len(self.motion) - 1) / 100
                history = ob.TransientStepper().run(duration, step=0.01 / self.fineness, record=record)
        finally:
            ops.wipe()
        return Shaken(self, history, tuple(str(each.message) for each in caught))

    @property
    def _tops(self):
        return (2, 4)[: 1 + self.is_portal]

    def _build(self, ops, height):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        for x, top in zip((0.0, 1.6 * height), self._tops, strict=False):
            ops.node(top - 1, x, 0.0)
            ops.node(top, x, height)
            ops.fix(top - 1, 1, 1, 1)
            ops.mass(top, self.mass, self.mass, 0.0)
        ops.geomTransf("Linear", 1)
        ops.geomTransf("PDelta" if self.column.second_order else "Linear", 2)
        section = resolve(self.column).section
        if self.is_portal:
            ops.element("elasticBeamColumn", 1, 2, 4, section.area / 1e6, 3e7, 2 * section.inertia / 1e12, 1)
        if not self.is_placed:
            self._lay(ops, section)
            return []
        # `place_column` has no setting for its mesh, so the finer run gives it the one that a `Column` would have.
        size = resolve(self.column).section.height * 0.75 / self.fineness if self.fineness > 1 else None
        with mock.patch("opsbond.fem.placing.column.ColumnMesh", partial(ColumnMesh, element_length=size)):
            keys = {"top_joint": self.is_portal, "units": "kN-m"}
            return [ob.place_column(self.column, top - 1, top, **keys) for top in self._tops]

    def _lay(self, ops, section):
        """As the guide does: the bars slip in the footing and the hinge, and are perfectly bonded above."""
        column, fc, bar = self.column, 1e3 * self.column.concrete.fc, self.column.bars[0]
        ops.uniaxialMaterial("Concrete01", 1, -fc, -0.002, -0.8 * fc, -0.02)
        ops.section("Fiber", 1)
        half = section.height / 2e3
        if isinstance(column.section, ob.Circle):
            ops.patch("circ", 1, 12, 4, 0.0, 0.0, 0.0, half, 0.0, 360.0)
        else:
            ops.patch("rect", 1, 20, 1, -half, -column.section.width / 2e3, half, column.section.width / 2e3)
        ops.beamIntegration("Legendre", 1, 1, 2)
        below, hinge, parts = 25 * bar.diameter, 1.2 * section.height, self.fineness
        levels = np.r_[
            np.linspace(-below, 0, 6 * parts + 1)[:-1],
            np.linspace(0, hinge, 4 * parts + 1)[:-1],
            hinge + (column.length - hinge) * np.sin(np.linspace(0, math.pi / 2, 4 * parts + 1)),
        ]
        law = ob.MC2010(fcm=column.concrete.fc, rib_spacing=0.6 * bar.diameter)
        keys = {
            "diameter": bar.diameter / 1e3, "bond": law, "units": "kN-m",
            "material": bar.material.model_copy(update={"bauschinger": True}),
            "zones": [ob.Zone(start=below + hinge, end=below + column.length, bond=ob.PerfectBond())],
        }  # fmt: skip
        for top in self._tops:
            nodes = [1000 * top + i for i in range(len(levels))]
            nodes[6 * parts], nodes[-1] = top - 1, top
            for node, y in zip(nodes, levels.tolist(), strict=True):
                if node > top:
                    ops.node(node, ops.nodeCoord(top, 1), y / 1e3)
                if y < 0:
                    ops.fix(node, 1, 1, 1)
            for element, ends in enumerate(pairwise(nodes[6 * parts :]), start=1000 * top):
                ops.element("dispBeamColumn", element, *ends, 2, 1)
            for layer in column.bars:
                offset = (section.height / 2 - layer.depth) / 1e3, 0.0
                ob.slipping_bar(nodes, count=layer.count, offset=offset, **keys)

    def _apply_gravity_and_damping(self, ops):
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for top in self._tops:
            ops.load(top, 0.0, -self.column.axial_load / 1e3, 0.0)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.test("NormUnbalance", 1e-6 * G * self.mass, 50)
        ops.algorithm("KrylovNewton")
        ops.integrator("LoadControl", 0.2)
        ops.analysis("Static")
        assert ops.analyze(5) == 0
        ops.loadConst("-time", 0.0)
        (ratio, stiffness), omega = self.damping, ops.eigen(1)[0] ** 0.5
        ops.rayleigh(ratio * omega, 0.0, *(ratio / omega * (stiffness == kind) for kind in ("initial", "committed")))


@dataclass(frozen=True)
class Shaken:
    case: Shaking
    history: ob.TimeHistory
    warnings: tuple[str, ...]

    @property
    def status(self):
        """A collapse is an answer, as a failure load is."""
        return self.history.status.replace("collapsed", "finished")

    @property
    def failure_mode(self):
        return "collapse" if self.history.status == "collapsed" else None

    @property
    def peak_drift(self):
        return float(np.abs(self.history.records["drift"]).max())


def shaking(seed):
    """Three to six seconds of strong motion, at 0.7 to 3 times the acceleration that would yield a rigid mass."""
    rng, column = np.random.default_rng(seed + 110_000), random_columns.column(seed)
    is_placed, is_portal, height = rng.random() < 0.65, rng.random() < 0.35, resolve(column).section.height
    if is_placed and isinstance(column.bars[0].bond, ob.PlainBond):
        is_portal = False  # plain bars slip over the whole height, which `place_column` refuses below a top joint
    if is_portal:
        column = column.model_copy(update={"length": max(column.length, resolve(column).slip_height + 3 * height)})
    strength = (1 + is_portal) * resolve(column).rough_capacity / 1e3
    mass = float(np.clip(column.axial_load / 1e3, 2 * strength, 10 * strength)) / G
    peak = min(rng.uniform(0.7, 3) * strength / mass, G)
    damping = rng.uniform(0.02, 0.05), "committed" if rng.random() < 0.7 else "initial"
    motion = peak * ground_motion(int(rng.integers(3, 7)), seed)
    return Shaking(column, bool(is_portal), bool(is_placed), mass, motion, damping)
