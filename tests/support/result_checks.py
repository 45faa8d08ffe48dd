"""Checks of any result against statics and physical bounds."""

from itertools import pairwise

import numpy as np
from random_frames import Shaken

from opsbond.materials.bond.law import yield_loss_constants
from opsbond.models.case import is_continuum
from opsbond.models.specimen import resolve


def faults(result):
    """What is wrong with the state at the peak, or in fatigue at the last cycle."""
    if isinstance(result, Shaken):
        yield from _dynamics(result)
        return
    yield from _bounds(result)
    if result.case.pullout:
        yield from _pullout_statics(result)
    elif result.case.column:
        yield from _column_statics(result)
    elif result.case.analysis.kind == "monotonic" and result.peak_load > 0:
        yield from (_beam_statics if result.case.beam else _member_statics)(result)
    if result.case.analysis.kind == "monotonic" and (result.capacity or 0) > 1.001 * result.peak_load:
        yield "the capacity is above the peak load"
    if "years" in result.curve:
        yield from _through_the_years(result)
    yield from _in_service(result)
    if (result.dissipated_energy or 0) < -1e-3 * np.abs(result.curve.get("work_Nmm", [0])).max():
        yield "it gives out energy"


def _bounds(result):
    bars = result.field().bars
    for i, layer in enumerate(resolve(result.case.specimen).layers):
        material, stress = layer.segments[0].material, bars.cell_data["bar_stress_MPa"][bars.cell_data["layer"] == i]
        # Steel that does not harden is given a slope of 0.01 %.
        if stress.max() > 1.03 * max(part.material.strength for part in layer.segments):
            yield f"{layer.name} has {stress.max():.0f} MPa, above its strength of {material.strength:.0f}"
        profile = result.profile(bar=i)
        for part in layer.segments:
            inside = np.flatnonzero((profile.x > part.start) & (profile.x < part.end))[1:-1]
            if (bond := np.abs(profile.bond_stress[inside]).max(initial=0)) > 1.01 * part.law.peak_stress + 0.01:
                yield f"{layer.name} has a bond stress of {bond:.3g} MPa, above {part.law.peak_stress:.3g}"


def _pullout_statics(result):
    (bar,), profile = resolve(result.case.pullout).layers[0].segments, result.profile()
    load = abs(profile.bar_force[-1])
    if load > 1.001 * min(bar.area * bar.material.strength, bar.law.peak_stress * bar.perimeter * bar.end):
        yield f"the load of {load:.0f} N is above the strength of the bar or of its bond"
    if result.case.analysis.kind == "monotonic":
        # Where a bar has hardly slipped, a law that starts vertically may carry anything up to its stress.
        stresses = bar.law.stress(profile.slip) * [profile.slip > min(0.05 * profile.slip[-1], 1e-3), profile.slip > 0]
        least, most = bar.perimeter * np.trapezoid(stresses, profile.x)
        least *= not yield_loss_constants(bar.law)  # a yielded bar then has less than its law
        if not 0.98 * least < load < 1.02 * most:
            yield "the law at the slips does not add up to the load"
        slips = np.linspace(0, 1, 2000) ** 2 * profile.slip[-1]
        work = np.trapezoid(bar.law.stress(slips), slips)
        if load > 1.005 * np.sqrt(2 * bar.material.modulus * bar.area * bar.perimeter * work):
            yield "the load is above the energy limit"


def _beam_statics(result):
    """The moment of the stresses just left of midspan, about the centre of the compression there."""
    beam, frame = result.case.beam, result.field()
    corners, ends = frame.concrete.points[frame.concrete.cells], frame.bars.points[frame.bars.cells]
    cut, bars = (
        (part[:, :, 0].min(axis=1) < beam.length / 2 - 0.01) & (part[:, :, 0].max(axis=1) > beam.length / 2 - 0.01)
        for part in (corners, ends)
    )
    (x, _), y = corners[cut].mean(axis=(0, 1)), corners[cut, :, 1].mean(axis=1)
    forces = frame.concrete.cell_data["stress_MPa"][cut, 0] * beam.width * np.ptp(corners[cut, :, 1], axis=1)
    centre = np.average(y, weights=np.maximum(-forces, 1e-9))
    layers = resolve(beam).layers
    areas = [next(p.area for p in layers[i].segments if p.end >= x) for i in frame.bars.cell_data["layer"][bars]]
    moment = forces @ (centre - y) + (areas * frame.bars.cell_data["bar_stress_MPa"][bars]) @ (
        centre - ends[bars, 0, 1]
    )
    arm = x - beam.supports[0]
    applied = frame.load / 2 * min(arm, beam.shear_span) + resolve(beam).self_weight / 2 * (beam.length * arm - x**2)
    # A cell gives only its mean stress, which in a continuum, or in a single row, may act half a cell further up.
    coarse = is_continuum(result.case) or (forces < 0).sum() == 1
    unseen = coarse * np.maximum(-forces, 0).sum() * np.ptp(corners[cut, :, 1], axis=1).max() / 2
    if not 0.95 * applied - unseen < moment < 1.05 * applied:
        yield f"the stresses at midspan give {moment / applied:.3f} of the moment"


def _member_statics(result):
    """The same in the element that is bent most, against the moment of the loads and of the reactions."""
    member, frame = resolve(result.case.member), result.field()
    corners, ends = frame.concrete.points[frame.concrete.cells], frame.bars.points[frame.bars.cells]
    middles = corners[:, :, 0].mean(axis=1)
    moments = np.interp(middles, result.moments["x_mm"], result.moments["moment_Nmm"])
    for spall in member.spalls:  # the fields show the concrete that is lost
        moments[(spall.start < middles) & (middles < spall.end)] = 0
    x, applied = middles[np.abs(moments).argmax()], moments[np.abs(moments).argmax()]
    cut, bars = np.isclose(middles, x), np.isclose(ends[:, :, 0].mean(axis=1), x)
    layers = [member.layers[i] for i in frame.bars.cell_data["layer"][bars]]
    areas = [next(part.area for part in layer.segments if part.end >= x) for layer in layers]
    pulls, y = areas * frame.bars.cell_data["bar_stress_MPa"][bars], corners[cut, :, 1].mean(axis=1)
    row = np.ptp(corners[cut, :, 1], axis=1).max()
    widths = member.section.width_at(member.height - y[:, None] + row * np.linspace(-0.45, 0.45, 10)).mean(axis=1)
    forces = frame.concrete.cell_data["stress_MPa"][cut, 0] * widths * row
    centre = np.average(y, weights=np.maximum(-forces, 1e-9))
    moment = (forces @ (centre - y) + pulls @ (centre - ends[bars, 0, 1])) / applied
    unseen = max(np.maximum(-forces, 0).sum(), pulls.sum()) * row / 2 / abs(applied)
    if not 0.95 - unseen < moment < 1.05 + unseen:
        yield f"the stresses at {x:.0f} mm give {moment:.3f} of the moment"


def _column_statics(result):
    """What the bars do not carry across the joint at the base is left to concrete in compression."""
    column, frame = resolve(result.case.column), result.field()
    if not column.embedment:
        return
    profiles = [result.profile(bar=i) for i in range(len(column.layers))]
    pulls = np.array([each.bar_force[each.x < 0][-1] for each in profiles])
    sway = result.curve["displacement_mm"][round(frame.step)]
    moment = frame.load * column.length + column.second_order * column.axial_load * sway
    half, compression = column.section.height / 2, column.axial_load + pulls.sum()
    left = np.sign(moment) * (moment - pulls @ [layer.depth - half for layer in column.layers])
    if not -0.02 * abs(moment) < left < compression * half + 0.02 * abs(moment):
        yield f"the concrete at the base is left with {left:.3g} N mm under {compression:.3g} N"


def _through_the_years(result):
    analysis, curve = result.case.analysis, result.curve
    for key in curve:
        if (key.endswith("_damage") or key in ("years", "cycles", "mass_loss")) and (np.diff(curve[key]) < -1e-6).any():
            yield f"its {key} falls"
    repairs = [repair.year for repair in analysis.repairs or () if repair.sheets or repair.wraps]
    for before, after in pairwise(result.capacity_by_year or ()):
        if after.capacity > 1.03 * before.capacity and not any(before.year <= at <= after.year for at in repairs):
            yield f"its capacity rises by {after.capacity / before.capacity - 1:.1%} in year {after.year:.3g}"
    life = analysis.years if result.years_to_failure is None else result.years_to_failure
    if not (result.years_to_demand or 0) <= life * 1.001 <= analysis.years * 1.002:
        yield "it meets its demand after it has failed, or fails after the last year"


def _in_service(result):
    shrinkage = getattr(result.case.analysis, "shrinkage_strain", None) or 0
    for state in result.service:
        if state.reason and "converge" in state.reason:
            yield f"the service load of {state.load:.0f} N did not converge"
        elif not state.reason and state.crack_spacing:
            softest = min(layer.segments[0].material.modulus for layer in resolve(result.case.specimen).bars)
            if not 0 < state.crack_width < 1.02 * state.crack_spacing * (state.bar_stress / softest + shrinkage):
                yield f"a crack of {state.crack_width:.3g} mm is wider than bare bars would let it be"


def _dynamics(shaken):
    """At the greatest drift nothing moves, so the columns alone resist the inertia of the mass and P-Delta."""
    case, records, time = shaken.case, shaken.history.records, shaken.history.time
    column, at = resolve(case.column), int(np.abs(records["drift"]).argmax())
    if shaken.failure_mode or at == len(time) - 1:
        return
    ground = np.interp(time[at], np.arange(len(case.motion)) / 100, case.motion)
    leaning = column.second_order * column.axial_load / 1e3 * records["drift"][at]
    shear = abs(leaning - case.mass * (records["acceleration"][at] + ground))
    if case.is_placed and abs(shear - records["shear"][at]) > 0.05 * records["shear"].max():
        yield f"the columns carry {records['shear'][at]:.4g} kN of an inertia force of {shear:.4g} kN"
    # Every bar at one and a half times its yield force, about the compressed face.
    pulls = sum(1.5 * bar.segments[0].area * bar.segments[0].material.fy * bar.depth for bar in column.bars)
    most = (1 + case.is_portal) * (pulls + column.axial_load * column.section.height / 2) / column.length / 1e3
    if shear > most:
        yield f"the inertia force of {shear:.4g} kN is above any strength that the columns can have"
