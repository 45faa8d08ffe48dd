"""How much of a bar can lose its bond before the anchorage, not the section, sets the beam's strength?"""

import opsbond as ob

law = ob.MC2010(fcm=40, failure="splitting", stirrups=True, rib_spacing=8)
for unbonded in (2000, 2600, 2800, 2900, 3000):
    zone = ob.Zone(start=1600 - unbonded / 2, end=1600 + unbonded / 2, bond=ob.NoBond())
    bars = ob.BarLayer(count=2, diameter=16, depth=213, material=ob.Steel(fy=450), bond=law, zones=(zone,))
    beam = ob.Beam(
        width=152, height=254, length=3200, span=3000, shear_span=1000, concrete=ob.Concrete(fc=40), bars=(bars,)
    )
    result = ob.run(beam)
    print(
        f"{unbonded} mm unbonded: {result.peak_load / 1e3:.1f} kN, {result.failure_mode}", *result.warnings, sep="\n  "
    )
