"""Seeded analyses in years: bridge girders, deck slabs and anchorages under traffic, corrosion and repairs."""

import math

import numpy as np
import random_cases

import opsbond as ob
from opsbond.models.specimen import resolve

_FLM3 = np.array([0, 1200, 7200, 8400])  # its axles of 120 kN


def _steel(rng):
    laws = [
        ob.TwoSlope(stress_range=rng.uniform(150, 210)),
        ob.CodeFatigue(kind="ec2-2004"),
        ob.SteelFatigue(kind="stress-range"),
        ob.SteelFatigue(),
    ]
    rupture = rng.uniform(0.05, 0.12) if rng.random() < 0.4 else None
    return ob.Steel(fy=rng.uniform(350, 550), rupture_strain=rupture, fatigue=laws[rng.integers(4)])


def _corrosion(rng):
    """It has begun or is still to come, and one bar in four stays sound."""
    if rng.random() < 0.25:
        return {}
    start = {"years": rng.uniform(0, 30)} if rng.random() < 0.6 else {"years": 0, "delay": rng.uniform(2, 30)}
    return {"current_density": 10 ** rng.uniform(-0.8, 0.4), **start}


def _own_loads(rng, greatest):
    """A spectrum in which greater loads are rarer, or a day's record of lorries, with a noisy gauge."""
    least = greatest * rng.uniform(0, 0.25)
    if rng.random() < 0.6:
        shares = np.linspace(1, 0.4, rng.integers(1, 9))
        cycles = 10 ** (rng.uniform(3, 5) + 3 * (1 - shares))
        bins = zip(least + shares * (greatest - least), cycles, strict=True)
        return {"per_year": [{"min_load": least, "max_load": load, "cycles": count} for load, count in bins]}
    lorries = rng.lognormal(0, 0.3, rng.integers(50, 500))
    record = np.outer(lorries / lorries.max(), np.hanning(7)).ravel()
    record += np.abs(rng.normal(0, 0.005, record.size))
    return {"history": ob.LoadHistory(loads=least + (greatest - least) * record, days=1)}


def _years(rng, corrodes):
    years = float(rng.choice([30, 50, 100]))
    keys = {"years": years, "growth": rng.uniform(0, 0.03) if rng.random() < 0.5 else None}
    if corrodes and rng.random() < 0.3:
        keys["repairs"] = [ob.Repair(year=years * rng.uniform(0, 0.6), stop_corrosion=True)]
    return keys


def anchorage(seed):
    """A bar with the ribbed law, whose greatest load is 30 to 75 % of its static strength."""
    rng, sound = np.random.default_rng(seed + 90_000), random_cases.ribbed_pullout(seed, sound=True)
    fatigue = [None, ob.AnchorageFatigue(), ob.SlipGrowth()][rng.integers(3)]
    corrosion = _corrosion(rng)
    bar = {"material": _steel(rng), "bond": sound.bond.model_copy(update={"fatigue": fatigue})}
    specimen = sound.model_copy(update=bar | corrosion)
    strength = ob.run(specimen).curve["load_N"].max()
    keys = _years(rng, corrosion) | _own_loads(rng, strength * rng.uniform(0.3, 0.75))
    keys["demand"] = strength * rng.uniform(0.6, 0.95) if rng.random() < 0.5 else None
    return ob.Case(pullout=specimen, analysis=ob.Fatigue(**keys))


def girder(seed):
    """A T-girder or a strip of deck over one span or two, in which traffic adds 90 to 230 MPa to the bars' stress."""
    rng = np.random.default_rng(seed + 100_000)
    return random_cases.drawn(lambda: _girder(rng))


def _girder(rng):
    is_slab, spans = rng.random() < 0.3, 1 + (rng.random() < 0.25)
    span = round(rng.uniform(4000, 9000) if is_slab else rng.uniform(8000, 20_000))
    height = round(span / (rng.uniform(14, 20) if is_slab else rng.uniform(11, 16)))
    width, length = 1000 if is_slab else round(height * rng.uniform(0.35, 0.5)), spans * span + 700
    flange = {"flange_width": round(rng.uniform(1200, 2200)), "flange_thickness": 180}
    diameter, steel, corrosion = float(rng.choice([20, 25] if is_slab else [25, 28, 32])), _steel(rng), _corrosion(rng)
    ratio, one = rng.uniform(0.006, 0.012) if is_slab else rng.uniform(0.012, 0.022), math.pi * diameter**2 / 4
    count, depth = max(round(ratio * width * height / one), 3), height - rng.uniform(30, 50) - diameter / 2
    outer = count if is_slab else min(math.ceil(count * rng.uniform(0.55, 1)), int((width - 60) / (2 * diameter)))
    bonds = [None, None, ob.PerfectBond(), ob.RibbedBond(fatigue=ob.AnchorageFatigue())]
    bar = {"diameter": diameter, "material": steel, "bond": bonds[rng.integers(4)]}
    where = corrosion
    if corrosion and rng.random() < 0.3:
        start = rng.uniform(0, 0.6) * span
        where = {"zones": [ob.Zone(start=start, end=start + rng.uniform(0.1, 0.4) * span, **corrosion)]}
    bars = [ob.BarLayer(count=outer, depth=depth, hooked="both", **bar, **where)]
    if count > outer:
        cut = 350 + span * rng.uniform(0.05, 0.18)
        ends = {"start": cut, "end": length - cut}
        bars.append(ob.BarLayer(count=min(count - outer, outer), depth=depth - 2.2 * diameter, **ends, **bar))
    if spans == 2:
        bars.append(ob.BarLayer(count=count, depth=60, start=0.55 * span, end=length - 0.55 * span, **bar))
    stirrups = {"diameter": 12, "spacing": rng.uniform(100, 250), "fy": 420} | (corrosion if rng.random() < 0.5 else {})
    points = [{"at": 350 + span * (i + at)} for i in range(spans) for at in (0.4, 0.6)]
    member = ob.Member(
        length=length, bars=bars, stirrups=None if is_slab else [stirrups], self_weight=True,
        section=ob.Rectangle(width=width, height=height) if is_slab else ob.Tee(width=width, height=height, **flange),
        concrete=ob.Concrete(fc=rng.uniform(28, 50), fatigue=ob.ConcreteFatigue() if rng.random() < 0.3 else None),
        supports=[{"at": 350 + i * span} for i in range(spans + 1)],
        loads=points if rng.random() < 0.5 else [{"start": 350, "end": length - 350}],
    )  # fmt: skip

    area = one * sum(layer.count for layer in bars if layer.depth > height / 2)
    moment = rng.uniform(90, 230) * area * 0.9 * depth
    load = moment / np.abs(resolve(member).statics.moment(np.linspace(0, length, 201))).max()
    keys = _years(rng, corrosion) | (_vehicles(rng, span, moment) if rng.random() < 0.5 else _own_loads(rng, load))
    if rng.random() < 0.35:
        keys["repairs"] = [*keys.get("repairs", ()), _repair(rng, keys["years"], span, width)]
    if rng.random() < 0.5:
        keys["demand"] = load * rng.uniform(1.1, 1.8)
    elif rng.random() < 0.5:
        keys["capacity_by_year"] = False
    return ob.Case(member=member, analysis=ob.Fatigue(**keys))


def _vehicles(rng, span, moment):
    """Their share of the lane is that at which fatigue load model 3 would give the moment on one simple span."""
    places = np.linspace(-8400, span, 400)[:, None] + _FLM3
    factor = moment / (120e3 * np.maximum(np.minimum(places, span - places), 0).sum(axis=1).max() / 2)
    kinds = [
        {"model": "flm3"},
        {"model": "flm4", "mix": str(rng.choice(["long", "medium", "local"]))},
        {"axles": [70e3, 110e3, 110e3, 110e3], "spacings": [3500, rng.uniform(3000, 7000), 1300]},
    ]
    return {"vehicles": [ob.Vehicle(crossings=10 ** rng.uniform(4.3, 6), factor=factor, **kinds[rng.integers(3)])]}


def _repair(rng, years, span, width):
    year = years * rng.uniform(0, 0.6)
    if rng.random() < 0.3:
        return ob.Repair(year=year, wraps=[ob.Wrap(start=0, end=0.25 * span, thickness=0.5, modulus=230e3)])
    anchored, short = rng.random() < 0.5, span * rng.uniform(0.03, 0.12)
    plate = ob.Sheet(
        start=350 + short, end=350 + span - short, width=width * rng.uniform(0.3, 0.8), thickness=1.4,
        material=ob.FRP(modulus=165e3, strength=2800), bond=ob.PerfectBond() if rng.random() < 0.5 else None,
        anchored="both" if anchored else "none", prestrain=rng.uniform(0, 0.004) * anchored,
    )  # fmt: skip
    return ob.Repair(year=year, sheets=[plate])
