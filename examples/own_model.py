"""A bond spring in an OpenSeesPy model of your own: slip it by 3 mm, then push it back to zero."""

import math

import opsbond as ob

ops = ob.opensees()
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(1, 0.0)
ops.node(2, 0.0)
ops.fix(1, 1)

spring = ob.bond_material(ob.MC2010(fcm=36, rib_spacing=8), area=math.pi * 20 * 10)  # 10 mm of a 20 mm bar
ops.element("zeroLength", 1, 1, 2, "-mat", spring.tag, "-dir", 1)

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.sp(2, 1, 1.0)  # so the load factor is the slip
ops.constraints("Penalty", 1e14, 1e14)
ops.numberer("Plain")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.0)
ops.analysis("Static")
for step in [0.5] * 6 + [-0.5] * 6:
    ops.integrator("LoadControl", step)
    if ops.analyze(1):
        raise SystemExit("not converged")
    print(f"slip {ops.nodeDisp(2, 1):5.2f} mm, force {ops.basicForce(1)[0]:6.0f} N")
ops.wipe()
