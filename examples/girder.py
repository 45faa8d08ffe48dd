"""The bundled case `girder` in Python: a corroded T-girder with curtailed bars. It draws girder.png."""

import matplotlib.pyplot as plt

import opsbond as ob

bars = {"diameter": 28, "material": ob.Steel(fy=460), "mass_loss": 0.04}
leaking_joint = ob.Zone(start=0, end=4000, mass_loss=0.15)
girder = ob.Member(
    length=12_600,
    section=ob.Tee(width=350, height=900, flange_width=1500, flange_thickness=180),
    concrete=ob.Concrete(fc=33),
    supports=[ob.Support(at=300), ob.Support(at=12_300)],
    loads=[ob.Load(start=300, end=12_300)],
    self_weight=True,
    permanent_loads=[ob.PermanentLoad(start=0, end=12_600, line_load=5)],
    stirrups=[ob.Stirrups(diameter=12, spacing=175, fy=420)],
    bars=[
        ob.BarLayer(count=4, depth=840, hooked="both", zones=[leaking_joint], **bars),
        ob.BarLayer(count=3, depth=780, start=2400, end=10_200, **bars),
    ],
)
result = ob.run(girder)
print(result)

above, below = plt.figure(figsize=(9, 7), layout="constrained").subplots(2, height_ratios=(2, 1))
result.plot_specimen(above)
result.plot_moments(below)
above.figure.draw_without_rendering()
below.set_xlim(above.get_xlim())
plt.savefig("girder.png", dpi=100)
