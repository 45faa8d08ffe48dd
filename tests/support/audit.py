"""Seeded cases over every feature, and what a finer mesh and step change in their results."""

import re
import warnings

import members
import numpy as np
import random_cases
import random_columns
import random_frames
import random_lives
from result_checks import faults as faults

import opsbond as ob
from opsbond.fem.results.verification import compared
from opsbond.fem.run import _finer_settings
from opsbond.fem.specimens.formulations import formulation_of
from opsbond.materials.description import unchecked_copy
from opsbond.models.specimen import resolve

# How many of each hundred seeds are of each kind.
KINDS = {
    "pull-out": 38, "beam": 7, "repaired beam": 3, "cyclic pull-out": 7, "cyclic beam": 1,
    "pull-out in fatigue": 8, "beam in fatigue": 1, "continuum": 1,
    "ribbed pull-out": 13, "member": 2, "lap": 4, "service loads": 2, "pushed column": 6, "cycled column": 1,
    "time history": 1, "anchorage in years": 4, "girder in years": 1,
}  # fmt: skip
# Tests name seeds below 1000, so those keep a mix of their own, of the first eight kinds.
_NAMED = dict(zip(KINDS, (32, 20, 18, 12, 2, 11, 4, 1), strict=False))
_ORDERS = [np.random.default_rng(0).permutation(np.repeat(list(mix), list(mix.values()))) for mix in (_NAMED, KINDS)]
_OF_MESH_OR_STEP = re.compile(
    r"depends? on the (mesh|step)|the mesh and the step|with the step|lower max_block|on too coarse a mesh"
    r"|are coarse for this bond law|is too long for this motion"
)


def kind_of(seed):
    return str(_ORDERS[seed >= 1000][seed % 100])


def _pullout(seed):
    """Of one to 250 diameters, and sometimes corroded or a glued sheet."""
    rng, plain = np.random.default_rng(seed + 40_000), random_cases.pullout(seed)
    if (draw := rng.random()) < 0.1:
        law, material = (
            ob.Bilinear.for_sheet(ft=rng.uniform(2, 4), width_ratio=0.5),
            ob.FRP(modulus=230e3, strength=3500),
        )
        sizes = {"width": 50, "thickness": 10 ** rng.uniform(-1, 0.2), "bonded_length": 10 ** rng.uniform(1.3, 2.7)}
        return ob.Pullout(**sizes, material=material, bond=law)
    if draw < 0.2:
        return plain.model_copy(update={"bonded_length": plain.diameter * rng.uniform(80, 250)})
    if draw < 0.4 and isinstance(plain.material, ob.Steel):
        return plain.model_copy(
            update={"mass_loss": rng.uniform(0.01, 0.2), "corrosion": {"bond": rng.uniform(0.2, 1)}}
        )
    return plain


def _with_stirrups(beam):
    stirrups = [{"diameter": 10, "spacing": 20_000 / beam.width, "fy": 500}]
    return beam.model_copy(
        update={"stirrups": stirrups, "concrete": beam.concrete.model_copy(update={"tension": True})}
    )


def _in_service(seed):
    """One to three loads of up to 70 % of a rough capacity, of which half are sustained."""
    rng = np.random.default_rng(seed + 150_000)
    specimen = (random_cases.ordinary_beam if rng.random() < 0.7 else members.random_member)(seed)
    keys = {"service_loads": np.sort(rng.uniform(0.1, 0.7, rng.integers(1, 4))) * resolve(specimen).rough_capacity}
    if rng.random() < 0.5:
        keys |= {"creep_coefficient": rng.uniform(1, 3), "shrinkage_strain": rng.uniform(0, 6e-4)}
    return ob.Case(**{type(specimen).__name__.lower(): specimen}, analysis=ob.Monotonic(**keys))


_DRAWS = {
    "ribbed pull-out": lambda seed: ob.Case(pullout=random_cases.ribbed_pullout(seed)),
    "member": lambda seed: ob.Case(member=members.random_member(seed)),
    "lap": lambda seed: ob.Case(member=members.random_lap(seed)),
    "service loads": _in_service,
    "pushed column": lambda seed: ob.Case(column=random_columns.column(seed)),
    "cycled column": lambda seed: random_columns.cycled(seed, random_columns.column(seed)),
    "time history": random_frames.shaking,
    "anchorage in years": random_lives.anchorage,
    "girder in years": random_lives.girder,
}


def case(seed, kind=None):
    """Any seed can give any `kind`. A fatigue case takes its loads from a static run."""
    kind, rng = kind or kind_of(seed), np.random.default_rng(seed + 50_000)
    with warnings.catch_warnings(action="ignore", category=ob.RangeWarning):
        if kind in _DRAWS:
            return _DRAWS[kind](seed)
        if "pull-out" in kind:
            key, specimen = "pullout", _pullout(seed)
        else:
            repaired = kind == "repaired beam" or (kind in ("beam in fatigue", "continuum") and rng.random() < 0.5)
            key, specimen = "beam", random_cases.repaired(seed) if repaired else random_cases.beam(seed)
        if "cyclic" in kind:
            return random_cases.cyclic(seed, specimen)
        if kind == "continuum":
            return ob.Case(beam=_with_stirrups(specimen), analysis={"model": "continuum"})
        if "fatigue" not in kind:
            return ob.Case(**{key: specimen})
        load = rng.uniform(0.45, 0.9) * max(ob.run(specimen).curve["load_N"].max(), 1000)
        stage = ob.Stage(min_load=rng.uniform(0, 0.35) * load, max_load=load, cycles=1e7)
        return ob.Case(**{key: random_cases.with_fatigue_laws(seed, specimen)}, analysis=ob.Fatigue(stages=[stage]))


def run(case):
    return case.run() if isinstance(case, random_frames.Shaking) else ob.run(case)


def finer(result):
    """The case of a result, with the mesh and the step that `verify=True` would repeat it with."""
    if isinstance(case := result.case, random_frames.Shaking):
        return case.finer()
    specimen = resolve(case.specimen)
    settings = _finer_settings(formulation_of(specimen, case.analysis).model(specimen, case.analysis))
    return unchecked_copy(case, analysis=unchecked_copy(case.analysis, **settings))


def _values(result):
    """What verification does not compare."""
    if isinstance(result, random_frames.Shaken):
        return {} if result.failure_mode else {"peak_drift": result.peak_drift}
    values = {"capacity_N": result.capacity}
    for i, state in enumerate(result.service):
        values |= {f"service[{i}].{key}": getattr(state, key) for key in ("max_deflection", "crack_width")}
    return values


def changes(first, second):
    """The relative change in each main value. It is infinite if only one of the runs collapses or ends its life."""
    before, after = _values(first), _values(second)
    found = {key: abs(after[key] / value) - 1 for key, value in before.items() if value and after.get(key) is not None}
    is_shaken = isinstance(first, random_frames.Shaken)
    if (is_shaken or first.case.analysis.kind == "fatigue") and bool(first.failure_mode) != bool(second.failure_mode):
        found["failure"] = np.inf
    return found if is_shaken else found | compared(first, second, {}).changes


def warns_of_mesh_or_step(result):
    return any(_OF_MESH_OR_STEP.search(text) for text in result.warnings)
