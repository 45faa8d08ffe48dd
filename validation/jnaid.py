"""The eleven partly unbonded beams of Jnaid (2022). His loads come from a 3D FE model, not from tests."""

from opsbond.validation.specimen import Specimen

_CASE = """\
# Beam {name} of Jnaid (2022), whose own FE model gives {load} kN and a failure in {mode}. Units: N, mm, MPa.
# Assumed, as the paper does not give them: bar depths, load positions, rib spacing, and the column of the
# bond law. The column was chosen against the paper's results, so agreement with them is not a prediction.
title = "Jnaid {name}: {title}"

[beam]
width = 152
height = 254
length = 3200
span = 3000
shear_span = 1000   # support to load; half the span for three-point bending
concrete = {{ fc = 40, modulus = 30042, ft = 3.4 }}

[[beam.bars]]
count = 2
diameter = 16
depth = 213         # from the top face
material = {{ kind = "steel", fy = 450 }}
{bond}
{zones}
[[beam.bars]]
count = 2
diameter = 8
depth = 30
material = {{ kind = "steel", fy = 450 }}
bond = {{ kind = "perfect" }}

[analysis]
kind = "monotonic"
"""
_PLAIN = (
    'bond = { kind = "mc2010", fcm = 40, failure = "splitting", stirrups = true, conditions = "other", '
    "rib_spacing = 8 }"
)
_WRAPPED = (
    "# The CFRP wrap is represented by its effect alone: it turns splitting into pull-out.\n"
    'bond = { kind = "mc2010", fcm = 40, failure = "pullout", conditions = "good", rib_spacing = 8 }'
)


def _beam(name: str, load: float, mode: str) -> Specimen:
    unbonded, wrapped = 100 * int(name[2:] or 0), name.startswith("CF")
    zone = f'start = {1600 - unbonded // 2}, end = {1600 + unbonded // 2}, bond = {{ kind = "none" }}'
    text = _CASE.format(
        name=name,
        load=load,
        mode=mode,
        title=f"{unbonded} mm unbonded{', ends wrapped' * wrapped}" if unbonded else "fully bonded",
        bond=_WRAPPED if wrapped else _PLAIN,
        zones=f"zones = [{{ {zone} }}]   # from the left end of the beam\n" if unbonded else "",
    )
    return Specimen(f"jnaid-{name.lower()}", text, 1e3 * load, mode)


BEAMS = (
    _beam("BC", 74.31, "flexure"),
    _beam("BU14", 70.60, "flexure"),
    _beam("BU20", 68.50, "flexure"),
    _beam("BU24", 67.10, "flexure"),
    _beam("BU26", 65.84, "bond"),
    _beam("BU28", 51.98, "bond"),
    _beam("BU30", 28.88, "bond"),
    _beam("CF24", 69.11, "flexure"),
    _beam("CF26", 68.24, "flexure"),
    _beam("CF28", 66.45, "bond"),
    _beam("CF30", 60.04, "bond"),
)
