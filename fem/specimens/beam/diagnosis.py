"""How a member with plane sections failed, and what the reader should be warned of."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from opsbond.fem.drivers.cyclic import CyclicPath
from opsbond.fem.drivers.limits import ANCHORAGE, CRACKING, CRUSHING, SHIFTED_ANCHORAGE, SHIFTED_YIELD, YIELD, Limit
from opsbond.fem.drivers.states import Path, State
from opsbond.fem.results.records import Profile
from opsbond.fem.specimens.beam.mesh import default_element_length
from opsbond.fem.specimens.beam.model import BeamModel
from opsbond.fem.specimens.diagnosis import BOND, FLEXURE, breakage
from opsbond.fem.specimens.hinge import mean_over
from opsbond.fem.specimens.member_checks import checks_along
from opsbond.fem.specimens.reinforced_diagnosis import ReinforcedDiagnosis, nearest_layer
from opsbond.fem.specimens.tension_check import concrete_in_tension
from opsbond.materials import Steel
from opsbond.materials.description import unchecked_copy
from opsbond.materials.quantities import Array
from opsbond.models import Case
from opsbond.models.codes.checks import Checks

_UNLIKELY_STRAIN = 0.05  # many steels have broken by here


class BeamDiagnosis(ReinforcedDiagnosis[BeamModel]):
    def _places(self, limit: Limit) -> Array:
        shift = self.model.anchorage_limits.shift
        return shift.x if shift and limit in (SHIFTED_YIELD, SHIFTED_ANCHORAGE) else self.model.middles

    def _lever_arms(self) -> list[float]:
        return [self.model.member.lever_arm(layer) for layer in self.model.member.layers]

    def better_case(self, case: Case, path: Path) -> tuple[Case, str] | None:
        """The watched point is first chosen by elastic deflections, but another span may be the one that fails."""
        if not case.member or case.member.deflection_at is not None or path.interrupted:
            return None
        x, (first, last) = self.model.x, self.model.member.loaded_stretch
        state = path.states[-1 if path.stalled else path.peak_index]
        deflections = np.where((first - 1 <= x) & (x <= last + 1), -state.concrete.v, 0)
        at = round(float(x[deflections.argmax()]), 3)
        if deflections.max() <= 1.15 * state.displacement or self.model.member.statics.deflection(at) <= 0:
            return None
        note = f"the member deflects most at {at:g} mm as it fails, so that point is taken as its deflection_at"
        return unchecked_copy(case, member=unchecked_copy(case.member, deflection_at=at)), note

    def notes(self, last: State, mode: str | None) -> Iterator[str]:
        yield from super().notes(last, mode)
        for limit, what in ((SHIFTED_YIELD, "yield"), (SHIFTED_ANCHORAGE, "pull out")):
            if limit in last.reached and (shift := self.model.anchorage_limits.shift):
                i = int(last.ratios[limit].max(axis=0).argmax())
                name, x, source = self.model.layers[shift.layer[i]].name, shift.x[i], shift.source[i]
                if shift.bare[i]:
                    yield (
                        f"{name}: the run ends as the moment at {source:.0f} mm cracks the concrete, since an inclined "
                        f"crack from there can reach {x:.0f} mm, where that face has no bars"
                    )
                else:
                    yield (
                        f"{name}: the run ends as these bars {what} at {x:.0f} mm, where an inclined crack makes them "
                        f"resist the moment at {source:.0f} mm"
                    )

    def failure_mode(self, path: Path) -> str | None:
        loads, index = path.loads, path.peak_index
        if index in path.cracks:
            if loads[index + 1 :].max() < 0.98 * loads[index]:
                return CRACKING.name
            index += 1 + int(loads[index + 1 :].argmax())  # a late crack that hardly mattered
        after = path.states[index:]
        peak, last, broke = after[0], after[-1], breakage(after[-1])
        if broke and last.load >= 0.99 * peak.load:
            return broke
        if mode := self._lost_bond(path, index):
            return mode
        crushing, concrete = np.array([state.ratios[CRUSHING].max() for state in after]), self.model.member.concrete
        softening = crushing[0] * concrete.crushing_strain >= concrete.peak_strain and crushing.min() >= crushing[0]
        # Yielded bars may shed a little load as they debond locally, and still hold until the concrete crushes.
        softening |= YIELD in peak.reached and any(CRUSHING in s.reached and s.load > 0.95 * peak.load for s in after)
        if last.load < 0.99 * peak.load and not softening and self._softened(after, sheets=False):
            return BOND
        if CRUSHING in last.reached or softening:
            return FLEXURE
        flat = loads[-1] - loads[len(loads) * 9 // 10 - 1] < 0.01 * loads[-1]
        return broke or (YIELD.name if YIELD in last.reached and flat else None)

    def _bond_failure_in_cycles(self, path: CyclicPath, furthest: State, side: float, left: float) -> str | None:
        softened = left < 0.8 and path.events["peak"] not in path.cracks and self._softened([furthest], sheets=False)
        return BOND if softened or self._pulled_out_share(furthest) > 0.5 else None

    def cyclic_warnings(self, states: Sequence[State], mode: str | None) -> Iterator[str]:
        if mode == BOND and any(
            layer.bond.softens(bar) and np.abs(bar.slip + bar.slip[::-1]).max() < 0.01 * np.ptp(bar.slip)
            for state in states
            for layer, bar in zip(self.model.layers, state.bars, strict=True)
        ):
            yield (
                f"the bond failed at both ends alike, where a real {self.specimen} would pick one, so the loads after "
                "the peak and the energy may be high; anchor one end, or make it slightly stronger"
            )

    def checks(self, path: Path) -> Checks:
        return checks_along(self.model.member, self.model.layers, path)

    def section_warnings(
        self, mode: str | None, states: Mapping[str, State], profiles: Sequence[Profile]
    ) -> Iterator[str]:
        return concrete_in_tension(self.model.member, mode, states, profiles)

    def _peak_warnings(self, path: Path, peak: State, mode: str | None) -> Iterator[str]:
        if mode == CRACKING.name:
            after = path.loads[path.peak_index + 1 :].max()
            left = f"carries {after / 1e3:.4g} kN" if after >= 0 else "cannot carry even its permanent load"
            yield f"the peak is a cracking load and rests on ft; once cracked, the {self.specimen} {left}"
        yield from self._layer_warnings(path, mode)
        yield from self._buckling_warning(peak)
        yield from self._uplift_warning(peak)
        yield from self._hinge_warning(path)
        yield from self._anchorage_limit_warning(path.states[-1])
        ending = breakage(path.states[-1])
        if ending in (BOND, FLEXURE) and not self.model.member.statics.is_determinate:
            shifted = {SHIFTED_YIELD, SHIFTED_ANCHORAGE}.intersection(path.states[-1].reached)
            yield (
                "the run ends where one section gives way at the end of a bar; by redistribution it may carry more"
                + ". Compare member.tension_shift = false, which lets a hinge form there" * bool(shifted)
            )
        if mode == FLEXURE and not ending:
            yield from self._mesh_warning(peak)
        if mode == BOND and not ending:
            yield from self._progressive_warning(peak)
        for layer, bar in zip(self.model.layers, peak.bars, strict=True):
            if isinstance(layer.material, Steel) and not layer.material.rupture_strain:
                local, hinge = bar.strain * (layer.areas > 0), np.minimum(self.model.member.height, layer.even_lengths)
                strain = (local if layer.material.hardening else mean_over(hinge, layer.x, local)).max()
                if strain > _UNLIKELY_STRAIN:
                    yield f"{layer.name}: the steel is strained by {strain:.1%}; give it a rupture_strain"

    def _progressive_warning(self, peak: State) -> Iterator[str]:
        """Cracks advance by half a height at a time, and a bar's bond then rests on where the last one has fallen."""
        model, cracked = self.model, peak.concrete.cracked
        for layer, bar in zip(model.layers, peak.bars, strict=True):
            softened = np.abs(bar.slip) > layer.bond.peak_slip
            within = softened[1:] & softened[:-1]
            if model.lengths[within].sum() > model.member.height and (within & ~cracked).any():
                yield (
                    f"{layer.name}: it debonds progressively ahead of the cracks, so the peak may depend on the "
                    "mesh and the step by several percent; check it with --verify"
                )

    def _uplift_warning(self, peak: State) -> Iterator[str]:
        member, forces = self.model.member, peak.concrete.actions.support_forces
        if forces is None:
            forces = peak.load * member.statics.reactions + member.total_weight * member.weight_statics.reactions
        for (at, fixed), reaction in zip(member.supports, forces.tolist(), strict=False):
            if not fixed and reaction < -0.01 * (abs(peak.load) + member.total_weight):
                yield (
                    f"the support at {at:g} mm holds the member down with {-reaction / 1e3:.3g} kN at the peak; if the "
                    "member only rests on it, it lifts off under a lower load"
                )

    def _buckling_warning(self, peak: State) -> Iterator[str]:
        """Warn of bars that a spall lays bare, and that are pressed beyond Euler's stress for two fixed ends."""
        model = self.model
        for layer, bar in zip(model.layers, peak.bars, strict=True):
            bare = ((layer.depth <= model.faces[0]) | (layer.depth >= model.faces[1])) & (layer.areas > 0)
            if not (diameter := layer.source.segments[0].details.diameter):
                continue
            for first, last in np.flatnonzero(np.diff(np.r_[False, bare, False])).reshape(-1, 2).tolist():
                length, stress = model.x[last] - model.x[first], (-bar.force / layer.areas.clip(1e-9))[first:last].max()
                if stress > (euler := layer.material.modulus * (np.pi * diameter / 2 / length) ** 2):
                    yield (
                        f"{layer.name}: these bars lie bare from {model.x[first]:.0f} to {model.x[last]:.0f} mm and "
                        f"carry {stress:.3g} MPa in compression, but buckle at {euler:.3g} MPa unless stirrups hold "
                        "them. That is not modelled, so the peak may be high; compare a run without them there"
                    )

    def _anchorage_limit_warning(self, last: State) -> Iterator[str]:
        if ANCHORAGE in last.reached:
            layers, i = self.model.layers, nearest_layer(last, ANCHORAGE)
            moments = [max(bar.force.max(), 0) * arm for bar, arm in zip(last.bars, self._lever_arms(), strict=True)]
            if moments[i] < 0.5 * sum(moments) and not self.model.member.cut_offs(layers[i].source):
                more = f"the {self.specimen} may carry more on its other reinforcement"
                yield f"{layers[i].name}: their anchorage ended the run, but {more}"

    def _hinge_warning(self, path: Path) -> Iterator[str]:
        """Warn if the peak owes much to the averaging of strain beside unbonded bars."""
        model = self.model
        crushing = np.full_like(model.lengths, model.member.concrete.crushing_strain)
        limits = np.array([crushing, *(layer.rupture_strains for layer in model.layers)])
        strains = np.array([[state.compression, *(bar.strain for bar in state.bars)] for state in path.states])
        used = (strains / limits).max(axis=1)  # by state and element
        failed = np.flatnonzero(used.max(axis=1) >= 1)
        if failed.size and path.loads.max() > 1.05 * path.loads[: failed[0] + 1].max():
            yield (
                f"the strain gathers at one wide crack, near {model.middles[used[failed[0]].argmax()]:.0f} mm. The "
                f"peak rests on the assumption that it spreads over the {self.specimen}'s height; a shorter hinge "
                "would fail at a lower load"
            )

    def _mesh_warning(self, peak: State) -> Iterator[str]:
        """Once the bars yield, the peak hardly depends on where the concrete softens. Before that it may."""
        model, forces = self.model, np.maximum([bar.force for bar in peak.bars], 0)
        slipping = np.array([np.abs(np.diff(bar.slip)) > 0.15 * bar.strain * model.lengths for bar in peak.bars])
        exposed = (forces * (slipping & (peak.ratios[YIELD] < 1))).sum(axis=0) > 0.2 * forces.sum(axis=0)
        if exposed[peak.compression >= 0.9 * peak.compression.max()].any():
            finer = (model.analysis.element_length or default_element_length(model.member)) / 2
            yield (
                "the concrete crushes while slipping bars or sheets are still elastic, so the peak may depend on the "
                f"mesh; compare a run with analysis.element_length = {finer:.3g}"
            )
