"""The continuum model against tested slender beams that failed in shear, as it is and with each cure that was tried.

python benchmarks/continuum_shear.py --data FOLDER [VARIANT ...]
"""

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import opsbond as ob
from opsbond.fem.drivers.implex import Implex
from opsbond.fem.drivers.states import REFERENCE_LOAD
from opsbond.fem.run import solve
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.continuum.member import MemberContinuum
from opsbond.materials.quantities import Array
from opsbond.report.databases import DataFolder
from opsbond.validation.databases.scores import score
from opsbond.validation.databases.shear import SLENDER
from opsbond.validation.databases.shear_study import ShearTest

Patch = Callable[[], AbstractContextManager[Any]]


class Variant(NamedTuple):
    patch: Patch = nullcontext
    step_scale: float = 1.0
    rows: int | None = None  # of elements over the height


class Run(NamedTuple):
    """The loads are shear forces in kN. `unexplained` is the share of the peak that the law does not give."""

    peak: float
    capacity: float
    unexplained: float
    mode: str | None
    governed_by: str | None


def unexplained_shear(model: MemberContinuum, stresses: Array, load: float) -> float:
    """Return the most by which the true stresses on a section of the shear span miss its shear force, in N."""
    member, quads = model.member, model.body.quads
    x, column = np.unique(quads.centres[:, 0].round(3), return_inverse=True)
    areas = np.ptp(quads.points[quads.cells][:, :, 1], axis=1) * model.body.thicknesses
    carried = np.abs(np.bincount(column, stresses[:, 2] * areas))
    clear = (x > member.supports[0].at + member.plate_width) & (x < member.loads[0].start - member.plate_width)
    return float(np.abs(load / 2 - carried[clear]).max())


def material(*options: object, without: str = "") -> Patch:
    """Give ASDConcrete3D more options, or take one away."""
    solid = Builder.solid

    def changed(self: Builder, name: str, *arguments: object) -> int:
        if name == "ASDConcrete3D":
            arguments = *(argument for argument in arguments if argument != without), *options
        return solid(self, name, *arguments)

    return lambda: mock.patch.object(Builder, "solid", changed)


def shear_control(tolerance: float) -> Patch:
    """Size the steps so that the unexplained shear is at most this share of the greatest shear so far."""
    error = MemberContinuum._error

    def stricter(self: MemberContinuum) -> float:
        usual, load = error(self), self._ops.getTime() * REFERENCE_LOAD
        share = unexplained_shear(self, self.cells.stresses, load) / (self._greatest / 2)
        return max(usual, self.solver.allowed * share / tolerance)

    return lambda: mock.patch.object(MemberContinuum, "_error", stricter)


def corrections(count: int) -> Patch:
    """Solve each step again at the same displacement, with the damage and the crack directions that it found."""
    advance = Implex.advance

    def corrected(self: Implex, node: int, dof: int, increment: float, factor: float) -> bool:
        return all(advance(self, node, dof, step, 0.0) for step in (increment, *[0.0] * count))

    return lambda: mock.patch.object(Implex, "advance", corrected)


VARIANTS = {
    "default": Variant(),
    "half-step": Variant(step_scale=0.5),
    "half-element": Variant(rows=10),
    "crack-planes": Variant(material("-crackPlanes", 4, 4, 45.0)),
    "implex-error": Variant(lambda: mock.patch.object(Implex, "allowed", Implex.allowed / 10)),
    "shear-error": Variant(shear_control(0.03)),
    "corrections": Variant(corrections(20)),
    "cross-damage": Variant(material("-cdf", 1.0)),
}
ON_REQUEST = {"implicit": Variant(material(without="-implex"))}


def sample(folder: Path, count: int, seed: int) -> dict[int, ShearTest]:
    """Return random slender beams, by their lines in the file."""
    rows = [(line, test) for line, test in DataFolder(folder, [SLENDER]).select(SLENDER).rows.items() if test.scored]
    return dict(rows[i] for i in np.random.default_rng(seed).permutation(len(rows))[:count])


def analyse(test: ShearTest, variant: Variant) -> Run:
    beam = ob.Case.model_validate(test.case).beam
    assert beam
    size = beam.height / variant.rows if variant.rows else None
    analysis = ob.Monotonic(model="continuum", step_scale=variant.step_scale, element_length=size)
    with variant.patch():
        result, outcome = solve(ob.Case(beam=beam, analysis=analysis), False, None)
    assert outcome.loading
    assert isinstance(outcome.model, MemberContinuum)
    path = outcome.loading.path
    peak = path.states[path.peak_index]
    unexplained = unexplained_shear(outcome.model, peak.concrete.stresses, peak.load) / (peak.load / 2 or np.nan)
    return Run(shear(result.peak_load), shear(result.capacity), unexplained, result.failure_mode, result.governed_by)


def shear(load: float | None) -> float:
    return (load or np.nan) / 2e3


def scored(calculated: Sequence[float], measured: Array) -> str:
    found = score(np.array(calculated), measured)
    return f"test over calculated {found.bias:.2f}, error {found.median_error:.0%}, {found.unsafe:.0%} are too high"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder with the file of slender beams")
    parser.add_argument("--beams", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("variants", nargs="*", help=f"any of {', '.join(VARIANTS | ON_REQUEST)}")
    options = parser.parse_args()
    if unknown := set(options.variants) - set(VARIANTS | ON_REQUEST):
        parser.error(f"there is no variant {unknown.pop()}")
    warnings.simplefilter("ignore", ob.RangeWarning)
    tests = sample(options.data, options.beams, options.seed)
    measured = np.array([test.shear for test in tests.values()])
    beams = [ob.run(ob.Case(**test.case)) for test in tests.values()]
    print("Figures are medians. Too high is by over a quarter.")
    print(f"Beam model, peak: {scored([shear(result.peak_load) for result in beams], measured)}")
    print(f"Beam model, capacity: {scored([shear(result.capacity) for result in beams], measured)}")

    usual: tuple[Array, float] | None = None
    for name in dict.fromkeys(["default", *(options.variants or VARIANTS)]):
        print(f"\n{name}\n  Line  Test, kN  Peak, kN  Capacity, kN  Unexplained  Failure mode, and what governs")
        start, runs = time.process_time(), []
        for line, test in tests.items():
            runs.append(run := analyse(test, (VARIANTS | ON_REQUEST)[name]))
            loads = f"{test.shear:10.1f}{run.peak:10.1f}{run.capacity:14.1f}"
            print(f"{line:6}{loads}{run.unexplained:13.1%}  {run.mode}, {run.governed_by}", flush=True)
        peaks, seconds = np.array([run.peak for run in runs]), time.process_time() - start
        usual = usual or (peaks, seconds)
        changes = peaks / usual[0] - 1
        least, middle, greatest = np.nanpercentile(changes, [0, 50, 100])
        print(f"  Peak: {scored(peaks.tolist(), measured)}")
        print(f"  Capacity: {scored([run.capacity for run in runs], measured)}")
        print("  Test over peak: from {:.2f} to {:.2f}".format(*np.nanpercentile(measured / peaks, [0, 100])))
        unexplained = np.nanpercentile([run.unexplained for run in runs], [50, 0, 100])
        print("  Unexplained shear at the peak: {:.1%}, from {:.0%} to {:.0%}".format(*unexplained))
        in_shear = sum(run.mode == "shear" for run in runs), sum(run.governed_by == "shear" for run in runs)
        print("  Shear is the failure mode of {}, and governs {}".format(*in_shear))
        print(f"  Change of the peak: {middle:+.0%}, from {least:+.0%} to {greatest:+.0%}")
        print(f"  {np.sum(np.abs(changes) < 0.1)} change by under 10 %, and {np.isnan(peaks).sum()} did not converge")
        print(f"  {seconds:.0f} s, or {seconds / usual[1]:.1f} times the default", flush=True)


if __name__ == "__main__":
    main()
