"""How a column failed, whether it would have failed in shear first, and what its model leaves out."""

from collections.abc import Iterator

import numpy as np

from opsbond.fem.drivers.cyclic import CyclicPath
from opsbond.fem.drivers.limits import CRUSHING, RUPTURE, YIELD, Limit
from opsbond.fem.drivers.states import Path, State
from opsbond.fem.specimens.column.model import BOND_FAILURE, COLLAPSE, SPALLING, ColumnModel
from opsbond.fem.specimens.diagnosis import BOND, FLEXURE, Diagnosis
from opsbond.materials.description import unchecked_copy
from opsbond.models import Case
from opsbond.models.codes.checks import Checks
from opsbond.models.columns.bar_buckling import buckling_drift
from opsbond.models.columns.shear_strength import shear_check

INSTABILITY = "instability"
_PAST_PEAK = 0.98  # of the peak load
_HARDENED = 0.05  # of the yield stress
_NEARLY = 0.95  # of the strain at which the cover spalls


def _first(path: Path, limit: Limit) -> State | None:
    return next((state for state in path.states if limit in state.reached), None)


class ColumnDiagnosis(Diagnosis[ColumnModel]):
    preload = "its axial load"

    def failure_mode(self, path: Path) -> str | None:
        """A lap or an anchorage that fails ends the column's strength even if its bars have yielded first."""
        if _first(path, BOND_FAILURE):
            return BOND
        if _first(path, RUPTURE):
            return RUPTURE.name
        if any(_first(path, limit) for limit in (YIELD, SPALLING, CRUSHING)):
            return FLEXURE
        return INSTABILITY if self.model.column.second_order and self._is_past_peak(path) else None

    def cyclic_failure_mode(self, path: CyclicPath) -> str | None:
        return self.failure_mode(path)

    def _is_past_peak(self, path: Path) -> bool:
        return self.model.analysis.kind == "monotonic" and path.loads[-1] < _PAST_PEAK * path.loads.max()

    def may_rise(self, path: Path, mode: str | None) -> bool:
        return mode != BOND and not self._is_past_peak(path)

    def failed_part(self, path: Path, mode: str) -> tuple[str | None, float | None]:
        if mode not in (BOND, RUPTURE.name) or not (
            state := _first(path, limit := BOND_FAILURE if mode == BOND else RUPTURE)
        ):
            return None, None
        ratios, x = state.ratios[limit], self.model.mesh.x
        layer, place = divmod(int(ratios.argmax()), ratios.shape[1])
        name = self.model.layers[layer % len(self.model.column.bars)].name
        if mode == BOND:
            return name, self.model.column.lap / 2 if place else -self.model.column.embedment / 2
        return name, float(x[place : place + 2].mean())

    def better_case(self, case: Case, path: Path) -> tuple[Case, str] | None:
        if case.analysis.element_length or path.interrupted or not self._is_lap_coarse(path):
            return None
        finer = unchecked_copy(case.analysis, element_length=self._finer)
        note = f"the lap splits while its bars harden, so element_length is halved to {self._finer:.3g} mm"
        return unchecked_copy(case, analysis=finer), note

    @property
    def _finer(self) -> float:
        assert self.model.element_lengths
        size, least = self.model.element_lengths
        return max(size / 2, 1.001 * least)

    def _is_lap_coarse(self, path: Path) -> bool:
        """A bar that hardens splits its lap along a short front, which long elements hold back."""
        mesh, lap, peak = self.model.mesh, self.model.column.lap, path.states[path.peak_index]
        if not lap or mesh.x[mesh.base + 1] <= mesh.bond_length(0.0, lap):
            return False
        inside = (mesh.x >= 0) & (mesh.x <= lap)
        return any(
            getattr(layer.material, "hardening", 0.0) * (yielded.max() - 1) > _HARDENED
            and (np.abs(bar.slip) > layer.bond.peak_slip)[inside].any()
            for layer, bar, yielded in zip(self.model.layers, peak.bars, peak.ratios[YIELD], strict=True)
        )

    def _rests_on_short_elements(self, path: Path, peak: State) -> bool:
        """Return True if the peak depends on how crushing spreads over the short elements in which the bars slip.

        It does if the load still rises after they spall, or if one of them opens far more than its bars stretch.
        """
        mesh, short = self.model.mesh, slice(self.model.mesh.held - self.model.mesh.base)
        so_far = path.states[: path.peak_index + 1]
        spalled = next((i for i, s in enumerate(so_far) if s.ratios[SPALLING][short].max(initial=0) > _NEARLY), None)
        if spalled is None:
            return False
        at = mesh.base + int(peak.compression[short].argmax())
        bar = max(peak.bars, key=lambda each: each.strain[at])
        opens = abs(bar.slip[at + 1] - bar.slip[at]) > 0.5 * bar.strain[at] * np.diff(mesh.x)[at]
        return bool(opens or abs(peak.load) > 1.03 * np.abs(path.loads[: spalled + 1]).max())

    def notes(self, last: State, mode: str | None) -> Iterator[str]:
        if self.model.analysis.kind == "cyclic" and self.model.column.embedment + self.model.column.slip_height:
            yield (
                "the rules for the unloading and cyclic degradation of bond are recalled from Eligehausen and others, "
                "with opsbond's own friction; they are not Harajli's"
            )

    def checks(self, path: Path) -> Checks:
        return Checks((shear_check(self.model.column, path.displacements, path.loads),))

    def _peak_warnings(self, path: Path, peak: State, mode: str | None) -> Iterator[str]:
        column = self.model.column
        compare = f"so the peak may depend on the mesh; compare a run with analysis.element_length = {self._finer:.3g}"
        if self._is_lap_coarse(path):
            yield f"the lap splits while its bars harden, {compare}"
        elif mode != BOND and self._rests_on_short_elements(path, peak):
            yield f"the concrete crushes before the peak, in the short elements where the bars slip, {compare}"
        furthest, buckles = float(np.abs(path.displacements).max()) / column.length, buckling_drift(column)
        is_wrapped = any(wrap.start <= column.section.height / 2 for wrap in column.wraps)
        if furthest > buckles and mode != BOND and not is_wrapped:
            yield (
                f"by Berry and Eberhard, the bars begin to buckle at a drift of about {buckles:.1%}. The model has no "
                "buckling or low-cycle fatigue, so it is too strong beyond that"
            )
        if collapsed := _first(path, COLLAPSE):
            yield (
                f"the column collapses under its axial load as its core crushes through, so the analysis ends at a "
                f"displacement of {collapsed.displacement:.4g} mm"
            )
        if (crushed := _first(path, CRUSHING)) and CRUSHING not in self.model.final:
            yield (
                f"the core reaches its crushing strain at a drift of {abs(crushed.displacement) / column.length:.1%}. "
                "The model does not break its ties or wrap, so it may be too strong beyond that"
            )
