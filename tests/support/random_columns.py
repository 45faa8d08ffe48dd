"""Seeded columns of buildings and bridges, old and new, and the drifts that they are cycled through."""

import math

import numpy as np
from random_cases import drawn

import opsbond as ob


def column(seed, lapped=None):
    """Two in five are lapped, unless `lapped` says."""
    rng = np.random.default_rng(seed + 70_000)
    is_lapped = rng.random() < 0.4 if lapped is None else lapped
    return drawn(lambda: _column(rng, is_lapped))


def _layers(rng, height, diameter):
    """Return the section, its area, and the count and the depth of each layer, for 0.8 to 3.5 % of steel."""
    inset, is_round = rng.uniform(25, 55) + diameter / 2, rng.random() < 0.3
    width = round(height * rng.uniform(0.6, 1.3))
    area = math.pi * height**2 / 4 if is_round else width * height
    bars = rng.uniform(0.008, 0.035) * area / (math.pi * diameter**2 / 4)
    if is_round:
        pairs = int(np.clip(bars / 2, 3, 10))
        depths = height / 2 - (height / 2 - inset) * np.cos(math.pi * (np.arange(pairs) + 0.5) / pairs)
        return ob.Circle(diameter=height), area, [(2, depth) for depth in depths]
    between = int(rng.integers(3)) if bars > 8 else 0
    face = int(np.clip(bars / 2 - between, 2, (width - 2 * inset) / (2.5 * diameter) + 1))
    depths = np.linspace(inset, height - inset, between + 2)
    return ob.Rectangle(width=width, height=height), area, list(zip([face, *[2] * between, face], depths, strict=True))


def _column(rng, is_lapped):
    height, fc = round(10 ** rng.uniform(2.4, 3.1)), rng.uniform(20, 60)
    diameter = float(np.clip(round(height * rng.uniform(0.03, 0.06)), 12, 40))
    length, (section, area, layers) = round(height * rng.uniform(2.5, 8)), _layers(rng, height, diameter)
    steel = ob.Steel(
        fy=rng.uniform(280, 550),
        hardening=rng.uniform(0.003, 0.02) * (rng.random() < 0.8),
        rupture_strain=rng.uniform(0.06, 0.15) if rng.random() < 0.5 else None,
    )
    bar, keys = {"diameter": diameter, "material": steel}, {}
    if is_lapped:
        keys["lap"] = round(diameter * rng.uniform(15, 45))
    if (draw := rng.random()) < 0.1:
        bar |= {"bond": ob.PlainBond(fcm=fc), "hooked": "left"}
    elif draw < 0.2 and not is_lapped:
        bar["bond"] = ob.PerfectBond()
    elif draw < 0.3:
        keys["footing_bond"] = ob.RibbedBond(factors=ob.MC2010Factors(bar_yield=True))
        keys["cone_depth"] = diameter * rng.uniform(2, 5)
    elif draw < 0.4:
        keys["slip_height"] = height * rng.uniform(0.5, 1.5)
    if rng.random() < 0.25 and not isinstance(bar.get("bond"), ob.PerfectBond):
        keys["embedment"] = diameter * rng.uniform(10, 40)
        if "hooked" not in bar and rng.random() < 0.5:
            bar[str(rng.choice(["hooked", "headed"]))] = "left"
    ties = {"diameter": float(np.clip(round(0.4 * diameter), 6, 16)), "fy": rng.uniform(280, 500)}
    if rng.random() < 0.3:
        loss = rng.uniform(0.02, 0.25)
        bar["zones"] = [ob.Zone(start=0, end=min(height * rng.uniform(1, 3), length), mass_loss=loss)]
        ties["mass_loss"] = 1.5 * loss
    stirrups = [ties | {"spacing": diameter * rng.uniform(4, 16), "legs": 2}]
    if rng.random() < 0.3:
        stirrups.append(stirrups[0] | {"end": 1.5 * height})
    if rng.random() < 0.2:
        top = min(max(1.5 * height, 1.2 * keys.get("lap", 0)), length)
        keys["wraps"] = [ob.Wrap(start=0, end=top, thickness=rng.uniform(0.3, 2), modulus=230e3)]
    return ob.Column(
        length=length, section=section, concrete=ob.Concrete(fc=fc), stirrups=stirrups,
        bars=[ob.BarLayer(count=count, depth=depth, **bar) for count, depth in layers],
        axial_load=0.55 * rng.random() ** 1.5 * fc * area * (rng.random() < 0.9),
        second_order=bool(rng.random() < 0.8), **keys,
    )  # fmt: skip


def cycled(seed, specimen):
    """One or two reversed cycles at each of three drifts, of which the last is 1.5 to 5 %."""
    rng = np.random.default_rng(seed + 80_000)
    last = specimen.length * rng.uniform(0.015, 0.05)
    shares = np.repeat([0.25, 0.5, 1], rng.integers(1, 3))
    return ob.Case(column=specimen, analysis=ob.Cyclic(targets=np.outer(shares, [last, -last]).ravel()))
