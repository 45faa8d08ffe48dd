"""Plot bond laws side by side. No solver is needed."""

import opsbond as ob

laws = {
    "MC2010, pull-out": ob.MC2010(fcm=42, rib_spacing=10),
    "MC2010, splitting with stirrups": ob.MC2010(fcm=42, failure="splitting", stirrups=True, rib_spacing=10),
    "MC2010, splitting": ob.MC2010(fcm=42, failure="splitting"),
    "Harajli": ob.Harajli(fc=42, diameter=20, cover=32.5, rib_spacing=10),
    "GFRP": ob.GFRPBond(tau_0=1.0, tau_m=14.3, tau_r=6.8, s1=0.09, s2=0.5, s3=5.0),
}
ax = None
for name, law in laws.items():
    ax = law.plot(ax, max_slip=12, label=name)
    print(f"{name}: {law.peak_stress:.2f} MPa at {law.peak_slip:.3f} mm")
ax.figure.savefig("bond_laws.png", dpi=130)
