"""Jnaid's 11 beams as one would script them in OpenSeesPy without opsbond. Units are N, mm and MPa.

Half the beam is modelled, in fixed steps. The concrete has fibre elements and next to no tension, and the bars are
trusses on bond springs. Concrete and bond are integrated by IMPL-EX. Each line printed ends in its processor time.
"""

import ctypes
import importlib
import importlib.util
import math
import time
from itertools import count, pairwise
from pathlib import Path
from types import ModuleType

Points = list[tuple[float, float]]

NAMES = ("BC", "BU14", "BU20", "BU24", "BU26", "BU28", "BU30", "CF24", "CF26", "CF28", "CF30")
SUPPORT, JACK, MIDSPAN = 100.0, 1100.0, 1600.0  # from the end of the beam
WIDTH, TOP, BOTTOM = 152.0, 213.0, -41.0  # heights are from the tension bars
BAR_AREA, BAR_PERIMETER = 2 * math.pi * 8**2, 2 * math.pi * 16
STRENGTH, MODULUS, CRUSHING = 40.0, 30042.0, 0.003
STEP = 0.15
CONCRETE, STEEL, BOND = 1, 2, 3


def load_opensees() -> ModuleType:
    try:
        return importlib.import_module("openseespy.opensees")
    except RuntimeError:  # the 3.7 wheel for Linux does not find its own BLAS
        wheel = importlib.util.find_spec("openseespylinux")
        assert wheel and wheel.origin
        ctypes.CDLL(str(Path(wheel.origin).parent / "lib" / "libblas.so.3"))
        return importlib.import_module("openseespy.opensees")


def bond_curve(wrapped: bool) -> Points:
    """Model Code 2010: pull-out in good conditions under a wrap, otherwise splitting with stirrups in other ones."""
    if wrapped:
        top, slip, friction_slip = 2.5 * math.sqrt(STRENGTH), 1.0, 8.0
    else:
        top, friction_slip = 5.5 * (STRENGTH / 25) ** 0.25, 4.0
        slip = 1.8 * (top / (1.25 * math.sqrt(STRENGTH))) ** (1 / 0.4)
    rise = [(slip * share, top * share**0.4) for share in (0.001 ** (i / 13) for i in range(13, -1, -1))]
    return [*rise, *[(2.0, top)] * wrapped, (friction_slip, 0.4 * top), (100.0, 0.4 * top)]


def define_implex(ops: ModuleType, tag: int, pulled: Points, pushed: Points) -> None:
    """A material of straight lines, whose damage makes it unload to the origin."""
    modulus = pushed[0][1] / pushed[0][0]
    tables: list[object] = []
    for flag, points in (("-T", pulled), ("-C", pushed)):
        rows = [(0.0, 0.0, 0.0), *((x, y, max(1 - y / x / modulus, 0.0)) for x, y in points)]
        for letter, column in zip("esd", zip(*rows, strict=True), strict=True):
            tables += [flag + letter, *column]
    ops.uniaxialMaterial("ASDConcrete1D", tag, modulus, *tables, "-implex")


def define_section(ops: ModuleType) -> None:
    peak_strain = 1.8 * STRENGTH / MODULUS
    hognestad = [(peak_strain * i / 10, STRENGTH * (1 - (1 - i / 10) ** 2)) for i in range(2, 11)]
    crack = 0.02 * hognestad[0][0] / hognestad[0][1]
    tension = [(crack, 0.02), (0.01, 0.004), (0.05, 0.001), (1.0, 0.001)]
    define_implex(ops, CONCRETE, tension, [*hognestad, (0.0038, 0.85 * STRENGTH), (0.02, 0.2 * STRENGTH)])
    ops.uniaxialMaterial("Steel01", STEEL, 450.0, 200_000.0, 0.001)
    ops.section("Fiber", 1, "-noCentroid")
    for low, high in pairwise((BOTTOM, TOP - 60, TOP)):
        ops.patch("rect", CONCRETE, 15, 1, low, -WIDTH / 2, high, WIDTH / 2)
    ops.fiber(TOP - 30, 0.0, 2 * math.pi * 4**2, STEEL)
    ops.beamIntegration("Legendre", 1, 1, 2)
    ops.geomTransf("Linear", 1)


def mesh(anchorage: float) -> list[float]:
    """Elements of 50 mm, and of 25 mm along a short anchorage."""
    places = [0.0]
    for start, end in pairwise(sorted({0.0, SUPPORT, JACK, MIDSPAN, anchorage})):
        parts = round((end - start) / (25 if end <= anchorage < 500 else 50))
        places += [start + (end - start) * i / parts for i in range(1, parts + 1)]
    return places


def build(ops: ModuleType, name: str) -> dict[float, int]:
    """The concrete's nodes, by their place. The bar's node has the next tag."""
    anchorage = MIDSPAN - 50 * int(name[2:] or 0)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    define_section(ops)
    curve = bond_curve(wrapped=name.startswith("CF"))
    define_implex(ops, BOND, curve, curve)

    nodes, tags = dict(zip(mesh(anchorage), count(1, 2))), count(10)
    for x, node in nodes.items():
        ops.node(node, x, 0.0)
        ops.node(node + 1, x, 0.0)
        ops.fix(node + 1, int(x == MIDSPAN), 1, 1)
    ops.fix(nodes[SUPPORT], 0, 1, 0)
    ops.fix(nodes[MIDSPAN], 1, 0, 1)
    bonded = dict.fromkeys(nodes, 0.0)
    for left, right in pairwise(nodes):
        ops.element("dispBeamColumn", next(tags), nodes[left], nodes[right], 1, 1)
        ops.element("Truss", next(tags), nodes[left] + 1, nodes[right] + 1, BAR_AREA, STEEL)
        for x in (left, right) if right <= anchorage else ():
            bonded[x] += (right - left) / 2
    for x, length in bonded.items():
        if length and x < MIDSPAN:
            ops.uniaxialMaterial("Parallel", tag := next(tags), BOND, "-factors", length * BAR_PERIMETER)
            ops.element("zeroLength", tag, nodes[x], nodes[x] + 1, "-mat", tag, "-dir", 1)
    return nodes


def push(ops: ModuleType, nodes: dict[float, int]) -> tuple[float, str]:
    """Lower the jack until the top crushes between the loads, or the load falls by 30 %. Gives the peak and mode."""
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(nodes[JACK], 2, -1.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1.0, 25)
    ops.algorithm("Newton")
    peak, step = 0.0, STEP / 20  # IMPL-EX has nothing to extrapolate from at first
    ops.integrator("LoadControl", step)
    ops.analysis("Static")
    while ops.analyze(1) == 0:
        ops.reactions()
        load = 2 * ops.nodeReaction(nodes[SUPPORT], 2)
        peak, step = max(peak, load), min(1.2 * step, STEP)
        along, _, turn = ops.nodeDisp(nodes[JACK])  # both are zero at midspan
        if along - turn * TOP > CRUSHING * (MIDSPAN - JACK):
            return peak, "flexure"
        if load < 0.7 * peak:
            return peak, "bond"
        ops.integrator("LoadControl", step)
    raise SystemExit(f"no convergence after a peak of {peak / 1e3:.2f} kN")


def main() -> None:
    ops = load_opensees()
    for name in NAMES:
        start = time.process_time()
        peak, mode = push(ops, build(ops, name))
        print(f"{name:5}{peak / 1e3:7.2f} kN  {mode:8}{time.process_time() - start:.4f} s")


if __name__ == "__main__":
    main()
