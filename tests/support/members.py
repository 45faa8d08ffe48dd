"""Members that tests vary, their mirror images, and seeded ones over every feature."""

import numpy as np
from random_cases import drawn

import opsbond as ob

STEEL, PERFECT = ob.Steel(fy=500), ob.PerfectBond()
TEE = ob.Tee(width=300, height=500, flange_width=900, flange_thickness=100)
_OTHER_END = {"left": "right", "right": "left"}


def bars(depth=450, **changes):
    keys = {"count": None if "spacing" in changes else 3, "diameter": 20, "depth": depth, "material": STEEL}
    return ob.BarLayer(**keys | changes)


def member(*layers, **changes):
    """By default a 300 x 500 mm section on a span of 6 m, under a uniform load."""
    keys = {
        "length": 6600,
        "section": ob.Rectangle(width=300, height=500),
        "concrete": ob.Concrete(fc=35),
        "supports": [{"at": 300}, {"at": 6300}],
        "loads": [{"start": 300, "end": 6300}],
        "bars": layers or [bars()],
    }
    return ob.Member(**keys | changes)


def cantilever(*layers, **changes):
    keys = {"length": 2500, "supports": [{"at": 0, "kind": "fixed"}], "loads": [{"at": 2500}]}
    return member(*layers or [bars(50, bond=PERFECT)], **keys | changes)


def two_spans(*layers, **changes):
    keys = {
        "length": 10_600,
        "supports": [{"at": 300}, {"at": 5300}, {"at": 10_300}],
        "loads": [{"at": 2800}, {"at": 7800}],
        "stirrups": [{"diameter": 10, "spacing": 125, "fy": 500}],
    }
    return member(*layers or (bars(anchored="both"), bars(50, anchored="both")), **keys | changes)


def splice(diameters, diameter=20, cover=30, fc=38, stirrups=None):
    """Two bars that are lapped under a constant moment, and too strong to yield."""
    half, depth, steel = diameters * diameter / 2, 400 - cover - diameter / 2, ob.Steel(fy=900)
    keys = {"count": 2, "diameter": diameter, "material": steel, "side_cover": cover}
    return member(
        bars(depth, end=3200 + half, anchored="left", **keys),
        bars(depth, start=3200 - half, anchored="right", **keys),
        length=6400,
        section=ob.Rectangle(width=4 * (cover + diameter), height=400),
        concrete=ob.Concrete(fc=fc),
        supports=[{"at": 200}, {"at": 6200}],
        loads=[{"at": 2000}, {"at": 4400}],
        stirrups=stirrups and [{"diameter": 8, "spacing": stirrups, "fy": 500}],
    )


def lap_ratio(diameters, diameter=20, cover=30, fc=38, stirrups=None):
    """The stress in the bars beside a lap when it fails, over Eq 6.1-19 of the Model Code, and the result."""
    result = ob.run(splice(diameters, diameter, cover, fc, stirrups))
    ktr = min(2 * np.pi * 8**2 / 4 / (2 * diameter * stirrups), 0.05) if stirrups else 0
    sizes = (fc / 25) ** 0.25 * (25 / diameter) ** 0.2 * diameters**0.55
    mean = 54 * sizes * ((cover / diameter) ** 0.25 + 12 * ktr)
    return result.profile().bar_force.max() / (2 * np.pi * diameter**2 / 4) / mean, result


def mirrored(original):
    length = original.length

    def turned(part):
        changes = {
            key: _OTHER_END.get(end, end) for key in ("anchored", "hooked", "headed") if (end := getattr(part, key, 0))
        }
        if getattr(part, "at", None) is not None:
            return part.model_copy(update={"at": length - part.at})
        if zones := getattr(part, "zones", None):
            changes["zones"] = [turned(zone) for zone in zones]
        return part.model_copy(
            update=changes | {"start": length - (part.end or length), "end": length - (part.start or 0)}
        )

    keys = "supports", "loads", "permanent_loads", "bars", "stirrups", "wraps", "sheets", "spalls"
    changes = {key: [turned(part) for part in parts] for key in keys if (parts := getattr(original, key))}
    return original.model_copy(update=changes)


def _section(rng, height):
    width = round(height * rng.uniform(0.4, 0.7))
    flange = {
        "flange_width": round(width * rng.uniform(1.5, 4)),
        "flange_thickness": round(height * rng.uniform(0.12, 0.25)),
    }
    corners = [(-width / 2, 0), (width / 2, 0), (0.8 * width, height), (-0.8 * width, height)]
    return [
        ob.Rectangle(width=width, height=height),
        ob.Rectangle(width=1000, height=height),
        ob.Tee(width=width, height=height, **flange),
        ob.ISection(width=width, height=height, **flange),
        ob.Polygon(points=corners),
        ob.Circle(diameter=height),
    ][rng.integers(6)]


def _supports(rng, span, overhang):
    """Return the length and the supports."""
    places = np.round(overhang + span * np.cumsum([0, 1, *rng.uniform(0.6, 1, 2)])).tolist()
    pins, wall = [{"at": at} for at in places], {"at": 0, "kind": "fixed"}
    return [
        (places[1] + overhang, pins[:2]),
        (places[1] + overhang, pins[:2]),
        (places[1] + round(0.3 * span), pins[:2]),
        (round(0.4 * span), [wall]),
        (places[1] + overhang, [wall, pins[1]]),
        (places[1], [wall, {"at": places[1], "kind": "fixed"}]),
        (places[2] + overhang, pins[:3]),
        (places[3] + overhang, pins),
    ][rng.integers(8)]


def random_member(seed):
    rng = np.random.default_rng(seed + 60_000)
    return drawn(lambda: _drawn(rng))


def random_lap(seed):
    """A beam or a strip of slab whose bars are all lapped over 10 to 70 diameters, at midspan or off it."""
    rng = np.random.default_rng(seed + 140_000)
    return drawn(lambda: _lapped(rng))


def _lapped(rng):
    diameter, count = float(rng.choice([12, 16, 20, 25, 32])), int(rng.integers(2, 6))
    height, cover = round(diameter * rng.uniform(13, 28)), max(diameter * rng.uniform(0.8, 2.5), 15)
    lap, fc = diameter * 10 ** rng.uniform(1, 1.85), rng.uniform(20, 60)
    span = round(max(height * rng.uniform(8, 14), 3 * lap))
    length, middle = span + 2 * height, height + span * (0.5 if rng.random() < 0.6 else rng.uniform(0.25, 0.5))
    keys = {"count": count, "diameter": diameter, "side_cover": cover, "depth": height - cover - diameter / 2}
    keys["material"] = ob.Steel(fy=rng.uniform(400, 600), hardening=rng.uniform(0.003, 0.02) * (rng.random() < 0.5))
    keys["bond"] = [None, None, None, ob.RibbedBond(conditions="other"), ob.PlainBond(fcm=fc)][rng.integers(5)]
    keys["mass_loss"] = rng.uniform(0.01, 0.2) if rng.random() < 0.3 else None
    start, end, held = middle - lap / 2, middle + lap / 2, str(rng.choice(["anchored", "hooked"]))
    stirrups = [{"diameter": 8, "spacing": height * rng.uniform(0.2, 0.7), "fy": 500}]
    return member(
        bars(end=end, **keys, **{held: "left"}),
        bars(start=start, **keys, **{held: "right"}),
        length=length,
        section=ob.Rectangle(width=round(2 * cover + count * diameter * rng.uniform(3, 6)), height=height),
        concrete=ob.Concrete(fc=fc),
        supports=[{"at": height}, {"at": height + span}],
        loads=[{"at": height + share * span} for share in (0.3, 0.7)]
        if rng.random() < 0.7
        else [{"start": height, "end": height + span}],
        stirrups=stirrups if rng.random() < 0.7 else None,
        wraps=[ob.Wrap(start=start, end=end, thickness=0.3, modulus=230e3)] if rng.random() < 0.15 else None,
        self_weight=bool(rng.random() < 0.4),
    )


def _drawn(rng):
    height = round(10 ** rng.uniform(2.3, 3.05))
    length, supports = _supports(rng, round(height * rng.uniform(9, 18)), round(height * rng.uniform(0.3, 0.7)))
    diameter = float(np.clip(round(height * rng.uniform(0.03, 0.05)), 10, 32))
    cover, walls = max(2.5 * diameter, 0.1 * height), [s["at"] for s in supports if "kind" in s]

    def stretch(least=0.1, most=0.4):
        start = round(rng.uniform(0.05, 0.95 - most) * length)
        return {"start": start, "end": start + round(rng.uniform(least, most) * length)}

    def face(depth):
        keys = {
            "diameter": diameter,
            "count": int(rng.integers(2, 4)),
            "material": ob.Steel(fy=round(rng.uniform(300, 550))),
        }
        keys |= [{}, {}, {"bond": PERFECT}, {"mass_loss": 0.08}, {"zones": [stretch() | {"mass_loss": 0.15}]}][
            rng.integers(5)
        ]
        ends = (
            {str(rng.choice(["anchored", "anchored", "hooked", "headed"])): "both"}
            if walls or rng.random() < 0.5
            else {}
        )
        layout, plain = rng.integers(4), {key: value for key, value in keys.items() if key != "zones"}
        if layout == 0:
            inner = depth + np.sign(height / 2 - depth) * 2.5 * diameter
            return [bars(depth, **keys, **ends), bars(inner, **plain, **stretch(0.4, 0.7))]
        if layout == 1:
            middle, half = round(length * rng.uniform(0.3, 0.7)), round(diameter * rng.uniform(8, 25))
            left, right = ({key: side for key in ends} for side in ("left", "right"))
            return [bars(depth, end=middle + half, **plain, **left), bars(depth, start=middle - half, **plain, **right)]
        return [bars(depth, **keys, **ends)]

    points = [
        {"at": round(rng.uniform(0.1, 1) * length), "share": rng.uniform(0.5, 2)} for _ in range(rng.integers(1, 4))
    ]
    uniform = [{"start": 0, "end": length}]
    sheet = {"width": 80, "thickness": 0.5, "material": ob.FRP(modulus=165e3, strength=2800)}
    extras = {
        "self_weight": True,
        "stirrups": [{"diameter": 8, "spacing": round(0.4 * height), "fy": 500}],
        "permanent_loads": [{"start": 0, "end": length, "line_load": height / 500}],
        "spalls": [
            stretch(0.05, 0.2)
            | {"depth": round(cover * rng.uniform(0.3, 1.2)), "face": str(rng.choice(["top", "bottom"]))}
        ],
        "sheets": [sheet | stretch(0.5, 0.7) | {"face": "top" if len(supports) == 1 else "bottom"}],
    }
    chances = {"self_weight": 0.4, "stirrups": 0.7, "permanent_loads": 0.2, "spalls": 0.2, "sheets": 0.12}
    return member(
        *face(height - cover),
        *face(cover),
        length=length,
        section=_section(rng, height),
        concrete=ob.Concrete(fc=round(rng.uniform(25, 55))),
        supports=supports,
        loads=[uniform, points, uniform + points][rng.integers(3)],
        **{key: value for key, value in extras.items() if rng.random() < chances[key]},
    )
