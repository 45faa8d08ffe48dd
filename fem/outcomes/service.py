"""The service loads of a case: an analysis for each one, which leaves the run to failure as it was."""

import time
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

import numpy as np

from opsbond.fem.drivers.limits import DISPLACEMENT_LIMIT
from opsbond.fem.drivers.states import INTERRUPTED, STALLED
from opsbond.fem.results.result import Result
from opsbond.fem.results.service import Service
from opsbond.fem.solver import workspace
from opsbond.fem.specimens.beam.model import BeamModel
from opsbond.fem.specimens.beam.section import compressive_stress
from opsbond.fem.specimens.beam.service import ServiceModel
from opsbond.fem.specimens.model import SpecimenModel
from opsbond.materials import PerfectBond
from opsbond.models import Monotonic
from opsbond.models.codes.ec2_in_service import Eurocode2, assumptions, not_covered
from opsbond.models.cracking import LAST_CRACK, RIGID_PLASTIC
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.specimen import resolve

_LINEAR_CREEP = 0.45  # of the strength


def with_service(result: Result, solved: SpecimenModel, wipe: bool) -> Result:
    """Return the result with the state under each of its case's service loads, if it has any.

    The mesh is refined where that of the `solved` model was.
    """
    analysis = result.case.analysis
    if not (isinstance(analysis, Monotonic) and analysis.service_loads):
        return result
    member, start = resolve(result.case.specimen), time.perf_counter()
    assert isinstance(member, ResolvedMember)
    creep, shrinkage = analysis.creep_coefficient or 0.0, analysis.shrinkage_strain or 0.0
    states: list[Service] = []
    warnings: list[str] = []
    try:
        with workspace(wipe=wipe) as ops:
            model = ServiceModel(member, analysis, solved.refinement if isinstance(solved, BeamModel) else None)
            code = None if not_covered(member) else Eurocode2(member, creep, shrinkage)
            for load in analysis.service_loads:
                state = _beyond_capacity(result, load) or service_state(ops, model, float(load))
                if code and not state.reason:
                    deflection, width = code.under(load)
                    state = replace(state, ec2_deflection=deflection, ec2_crack_width=width)
                states.append(state)
                warnings += _warnings(state, model, creep=bool(creep), has_code=bool(code))
    except KeyboardInterrupt:
        states += [Service(float(load), reason=INTERRUPTED) for load in analysis.service_loads[len(states) :]]
        warnings.append(f"{INTERRUPTED} during its service loads")
    return replace(
        result,
        service=tuple(states),
        notes=(*result.notes, *_notes(member, analysis)),
        warnings=(*result.warnings, *warnings),
        seconds=result.seconds + time.perf_counter() - start,
    )


def _beyond_capacity(result: Result, load: float) -> Service | None:
    """A run that stalled or was stopped early may have found no capacity, but its mean checks still hold."""
    limits = [(check.load, check.name) for check in result.checks or () if check.basis == "mean"]
    cut_short = result.governed_by == "cracking" and getattr(result.case.analysis, "max_displacement", None)
    if result.governed_by and result.capacity is not None and not cut_short:
        limits.append((result.capacity, result.governed_by))
    capacity, mode = min(limits, default=(np.inf, ""))
    if load > capacity:
        return Service(float(load), reason=f"it is above the capacity of {capacity / 1e3:.4g} kN ({mode})")
    return None


def service_state(ops: ModuleType, model: ServiceModel, load: float) -> Service:
    """Build the model in an OpenSees that is free to use, and return its state under one load."""
    if not ((state := model.load_to(ops, load)) and (found := model.at_cracks(state))):
        return Service(load, reason=STALLED)
    bare, stresses, cracks = found
    for layer, stress in zip(model.layers, stresses, strict=True):
        if (over := np.abs(stress) / (layer.yield_strains * layer.material.modulus)).max() > 1:
            return Service(load, reason=f"{layer.name} yields under it near {model.middles[over.argmax()]:.0f} mm")
    if failures := [limit.name for limit in bare.reached if limit in model.final - {DISPLACEMENT_LIMIT}]:
        return Service(load, reason=f"the event '{failures[0]}' comes before it")

    member, widest = model.member, int(cracks.width.argmax())
    places = [*member.loaded_stretch, *(x for each in member.permanent for x in each[:2])]
    ends = (min(places), max(places)) if member.is_test_beam else (0.0, member.length)
    deflections = np.where((ends[0] <= model.x) & (model.x <= ends[1]), 0.0 - state.concrete.v, 0.0)
    lowest, is_cracked = int(np.abs(deflections).argmax()), bool(cracks.width[widest])
    return Service(
        load,
        deflection=state.displacement,
        max_deflection=float(deflections[lowest]),
        max_deflection_position=float(model.x[lowest]),
        crack_width=float(cracks.width[widest]),
        face_crack_width=float(cracks.face_width.max()),
        crack_spacing=float(cracks.spacing[widest]) if is_cracked else None,
        crack_position=float(model.middles[widest]) if is_cracked else None,
        bar_stress=float(stresses[: len(member.bars)].max(initial=0.0)),
        concrete_stress=float(compressive_stress(member.concrete, bare.compression).max()),
    )


def _warnings(state: Service, model: ServiceModel, *, creep: bool, has_code: bool) -> Iterator[str]:
    load = f"the service load of {state.load / 1e3:.4g} kN"
    if state.reason:
        yield f"{load} has no deflection or crack width, as {state.reason}"
        return
    if has_code and state.ec2_deflection is None:
        yield f"Eurocode 2 gives nothing for {load}, as its moments crack a section that has no bars in tension"
    if creep and (share := (state.concrete_stress or 0.0) / model.member.concrete.fc) > _LINEAR_CREEP:
        yield (
            f"{load} stresses the concrete to {share:.2f} fc; above about {_LINEAR_CREEP} fc it creeps more than in "
            "proportion, so give a greater creep_coefficient"
        )
    if 1 / LAST_CRACK < (ratio := model.overstress) < LAST_CRACK:
        yield (
            f"{load} stresses the uncracked concrete to {ratio:.2f} ft, so its deflection and whether it cracks hang "
            "on the tensile strength; compare a lower concrete.ft"
        )


def _notes(member: ResolvedMember, analysis: Monotonic) -> Iterator[str]:
    parts = [part for layer in member.layers for part in layer.segments]
    if analysis.model == "continuum":
        yield "the values in service come from the beam model, not from the continuum"
    if any(isinstance(part.law, PerfectBond) for part in parts):
        yield f"between the cracks in service, perfect bond is taken as a bond stress of {RIGID_PLASTIC:g} ft"
    if any(part.mass_loss for part in parts):
        yield "the crack widths in service are those of bending, not of the cracks that rust opens along the bars"
    if reason := not_covered(member):
        yield f"Eurocode 2 gives no values in service for this {member.name}, as {reason}"
    elif taken := " and ".join(assumptions(member)):
        yield f"Eurocode 2's values in service {taken}"
