"""Seeded, realistic specimens over every feature."""

import contextlib
import warnings

import numpy as np

import opsbond as ob


def drawn(draw):
    """Draw again until the description is accepted, which one with a load on a support, for example, is not."""
    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        for _ in range(100):
            with contextlib.suppress(ValueError):
                return draw()
        return draw()


def law(rng, fc, diameter):
    kind, ribs = rng.integers(7), rng.uniform(8, 14)
    conditions = str(rng.choice(["good", "other"]))
    if kind == 0:
        return ob.MC2010(fcm=fc, conditions=conditions, rib_spacing=ribs)
    if kind in (1, 2):
        return ob.MC2010(fcm=fc, failure="splitting", stirrups=bool(kind == 1), conditions=conditions, rib_spacing=ribs)
    if kind == 3:
        stirrups = {"stirrup_area": 100, "stirrup_spacing": rng.uniform(75, 300)} if rng.random() < 0.5 else {}
        return ob.Harajli(fc=fc, diameter=diameter, cover=rng.uniform(20, 60), rib_spacing=ribs, **stirrups)
    peak = rng.uniform(2, 22)
    if kind == 4:
        s1, s2, s3 = np.cumsum([rng.uniform(0.03, 0.3), rng.uniform(0, 1), rng.uniform(0.5, 6)])
        return ob.GFRPBond(tau_0=1, tau_m=peak, tau_r=peak * rng.uniform(0, 0.7), s1=s1, s2=s2, s3=s3)
    points = rng.integers(2, 7)
    stresses = rng.uniform(0.1, 1, points) * peak
    stresses[-1] *= rng.random() < 0.7
    slips = np.cumsum(10 ** rng.uniform(-1.7, 0.5, points))
    return ob.Multilinear(slips=slips - slips[0] * (rng.random() < 0.3), stresses=stresses)


def material(rng):
    kind = rng.integers(4)
    if kind == 0:
        return ob.FRP(modulus=rng.uniform(40e3, 140e3), strength=rng.uniform(600, 1600))
    rupture = rng.uniform(0.02, 0.12) if rng.random() < 0.5 else None
    return ob.Steel(fy=rng.uniform(280, 600), hardening=rng.uniform(0.002, 0.02) * (kind == 1), rupture_strain=rupture)


def pullout(seed, elastic=False):
    rng = np.random.default_rng(seed)
    diameter = rng.uniform(8, 32)
    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        return ob.Pullout(
            bonded_length=diameter * 10 ** rng.uniform(0, 1.9),
            diameter=diameter,
            bond=law(rng, rng.uniform(20, 70), diameter),
            material=ob.FRP(modulus=rng.uniform(40e3, 200e3), strength=7000) if elastic else material(rng),
        )


def ribbed_pullout(seed, sound=False):
    """An anchorage of 5 to 60 diameters with the ribbed law, and some of stirrups, a wrap and corrosion."""
    rng = np.random.default_rng(seed + 120_000)
    return drawn(lambda: _ribbed_pullout(rng, sound))


def _ribbed_pullout(rng, sound):
    diameter = rng.uniform(10, 36)
    keys = {"fcm": rng.uniform(20, 70), "cover": diameter * rng.uniform(0.7, 5)}
    keys |= {"cover_max": keys["cover"] * rng.uniform(1, 3), "conditions": str(rng.choice(["good", "other"]))}
    if rng.random() < 0.6:
        keys |= {"stirrup_area": rng.uniform(55, 230), "stirrup_spacing": rng.uniform(75, 300)}
    if rng.random() < 0.15:
        keys |= {"frp_area": rng.uniform(30, 150), "frp_spacing": 100, "frp_modulus": 230e3}
    steel = ob.Steel(
        fy=rng.uniform(400, 600), hardening=rng.uniform(0.003, 0.02), rupture_strain=rng.uniform(0.05, 0.12)
    )
    if rng.random() < 0.2 and not sound:
        keys["factors"] = ob.MC2010Factors(bar_yield=True)
    loss = rng.uniform(0.01, 0.25) if rng.random() < 0.35 and not sound else None
    length = diameter * 10 ** rng.uniform(0.7, 1.78)
    law = ob.RibbedBond(**keys)
    return ob.Pullout(bonded_length=length, diameter=diameter, material=steel, bond=law, mass_loss=loss)


def beam(seed):
    rng = np.random.default_rng(seed)
    height, fc = 10 ** rng.uniform(2.18, 3.17), rng.uniform(20, 70)
    width, span = height * rng.uniform(0.4, 1), height * rng.uniform(6, 16)
    length = span + 2 * height * rng.uniform(0.1, 1) * (rng.random() < 0.9)

    def layer(depth, ratio):
        diameter = float(np.clip(height * rng.uniform(0.025, 0.07), 8, 40))
        count = int(np.clip(round(ratio * width * height / (np.pi * diameter**2 / 4)), 1, width // diameter))
        bond = ob.PerfectBond() if rng.random() < 0.2 else law(rng, fc, diameter)
        zones, shape = [], rng.integers(4)
        if shape == 1:
            left, right = rng.uniform(0.02, 0.3, 2) * length
            zones = [ob.Zone(start=left, end=length - (left if rng.random() < 0.5 else right), bond=ob.NoBond())]
        elif shape == 2:
            edges = np.sort(rng.choice(41, 2 * rng.integers(1, 4), replace=False)) / 40 * length
            for start, end in edges.reshape(-1, 2):
                kinds = [ob.NoBond(), ob.PerfectBond(), law(rng, fc, diameter)]
                zones.append(ob.Zone(start=start, end=end, bond=kinds[rng.integers(3)]))
        anchored = str(rng.choice(["none", "left", "right", "both"], p=[0.7, 0.05, 0.05, 0.2]))
        return ob.BarLayer(
            count=count, diameter=diameter, depth=depth * height, material=material(rng), bond=bond, zones=zones,
            anchored=anchored,
        )  # fmt: skip

    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        while True:
            bars = [layer(rng.uniform(0.82, 0.92), 10 ** rng.uniform(-2.7, -1.4))]
            if rng.random() < 0.3:
                bars.append(layer(rng.uniform(0.65, 0.78), 10 ** rng.uniform(-2.7, -2)))
            if rng.random() < 0.6:
                top = layer(0.12, 0.003)
                bars.append(
                    top if rng.random() < 0.2 else top.model_copy(update={"bond": ob.PerfectBond(), "zones": ()})
                )
            kind = str(rng.choice(["hognestad", "collins-mitchell"]))
            try:
                return ob.Beam(
                    width=width, height=height, length=length, span=span, bars=bars,
                    shear_span=span * (0.5 if rng.random() < 0.3 else rng.uniform(0.25, 0.45)),
                    concrete=ob.Concrete(kind=kind, fc=fc, tension=bool(rng.random() < 0.8)),
                )  # fmt: skip
            except ValueError:  # a bar that nothing holds
                continue


def ordinary_beam(seed):
    """A random beam of steel bars with the default bond, or sometimes plain bars, and mostly with stirrups."""
    rng, plain = np.random.default_rng(seed + 130_000), beam(seed)

    def draw():
        keys = {"material": ob.Steel(fy=rng.uniform(300, 550)), "zones": ()}
        keys["bond"] = [None, None, ob.RibbedBond(conditions="other"), ob.PlainBond(fcm=plain.concrete.fc)][
            rng.integers(4)
        ]
        keys["mass_loss"] = rng.uniform(0.01, 0.2) if rng.random() < 0.3 else None
        bars = [bar.model_copy(update=keys) for bar in plain.bars]
        stirrups = [{"diameter": 8, "spacing": plain.height * rng.uniform(0.25, 0.7), "fy": 500}]
        more = {"stirrups": stirrups if rng.random() < 0.8 else None, "self_weight": bool(rng.random() < 0.5)}
        return plain.model_copy(update={"bars": bars, "concrete": ob.Concrete(fc=plain.concrete.fc), **more})

    return drawn(draw)


def cyclic(seed, specimen):
    """A few growing cycles, reversed or one-sided, and sometimes through zero exactly."""
    rng = np.random.default_rng(seed + 10_000)
    is_beam = isinstance(specimen, ob.Beam)
    last = specimen.span * 10 ** rng.uniform(-2.6, -1.7) if is_beam else 10 ** rng.uniform(-1, 1.1)
    back = -1 if rng.random() < 0.6 else rng.choice([0, 0.4])
    targets = [side * share * last for share in (0.3, 0.6, 0.6, 1) for side in (1, back)]
    key = "beam" if is_beam else "pullout"
    return ob.Case(**{key: specimen}, analysis=ob.Cyclic(targets=targets))


def repaired(seed):
    """A random beam with some of corrosion, wraps, a sheet and its own weight."""
    rng, plain = np.random.default_rng(seed + 20_000), beam(seed)
    length, (left, _), bars = plain.length, plain.supports, list(plain.bars)
    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        if isinstance(bars[0].material, ob.Steel) and rng.random() < 0.8:
            keys = {"mass_loss": 10 ** rng.uniform(-2.5, -0.5)}
            if not bars[0].zones and rng.random() < 0.5:
                start = rng.uniform(0, 0.7) * length
                keys = {"zones": [ob.Zone(start=start, end=start + rng.uniform(0.02, 0.3) * length, **keys)]}
            bars[0] = bars[0].model_copy(update=keys)
        ends = (0, 0.8 * length) if rng.random() < 0.3 else ()
        wraps = [ob.Wrap(start=x, end=min(x + 0.2 * length, length), thickness=0.3, modulus=230e3) for x in ends]
        sheets = []
        if rng.random() < 0.75:
            start = left + plain.span * rng.uniform(0.01, 0.3)
            sheets = [
                ob.Sheet(
                    start=start, end=length - start, width=plain.width * rng.uniform(0.3, 1),
                    thickness=10 ** rng.uniform(-1, 0.2), bond=ob.PerfectBond() if rng.random() < 0.3 else None,
                    material=ob.FRP(modulus=rng.uniform(70e3, 240e3), strength=rng.uniform(1500, 3500)),
                    prestrain=rng.uniform(0, 0.003) * (rng.random() < 0.4),
                    anchored="both" if rng.random() < 0.3 else "none",
                )
            ]  # fmt: skip
        return plain.model_copy(
            update={"bars": bars, "wraps": wraps, "sheets": sheets, "self_weight": bool(rng.random() < 0.5)}
        )


def with_fatigue_laws(seed, specimen):
    """The specimen with fatigue laws on most of its materials."""
    rng = np.random.default_rng(seed + 30_000)
    growth = (
        ob.SlipGrowth() if rng.random() < 0.75 else ob.CrackGrowth(c=10 ** rng.uniform(-12, -8), m=rng.uniform(1, 6))
    )

    def bond(law):
        slips = law is not None and not isinstance(law, ob.NoBond | ob.PerfectBond)
        return law.model_copy(update={"fatigue": growth}) if slips and rng.random() < 0.85 else law

    def part(bar):
        laws = [ob.TwoSlope(stress_range=200), ob.FRPFatigue()]
        if isinstance(bar.material, ob.Steel):
            laws[1:] = ob.SteelFatigue(), ob.SteelFatigue(kind="stress-range")
        keys = {"material": bar.material.model_copy(update={"fatigue": laws[rng.integers(len(laws))]})}
        if zones := getattr(bar, "zones", None):
            keys["zones"] = [zone.model_copy(update={"bond": bond(zone.bond)}) for zone in zones]
        return bar.model_copy(update=keys | {"bond": bond(bar.bond)})

    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        if isinstance(specimen, ob.Pullout):
            return part(specimen)
        concrete = specimen.concrete.model_copy(update={"fatigue": ob.ConcreteFatigue() if seed % 3 else None})
        parts = {"bars": [part(bar) for bar in specimen.bars], "sheets": [part(s) for s in specimen.sheets or ()]}
        return specimen.model_copy(update=parts | {"concrete": concrete})
