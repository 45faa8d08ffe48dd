"""Print what the assumed stirrups, and slip growth in place of the anchorage's law, do to Rteil's fatigue lives.

`opsbond validate abbas` gives the main figures. This takes about twelve minutes of processor time, on all cores.
"""

import warnings
from functools import partial

import numpy as np
from accuracy import table

import opsbond as ob
from opsbond.materials.bond.mc2010 import EXPONENT
from opsbond.report.kept_runs import kept_runs
from opsbond.report.runner import StudyRunner
from opsbond.sweeps.dispatch import dispatching
from opsbond.sweeps.fingerprint import Fingerprint
from opsbond.validation.papers.rteil_lives import lives, score
from opsbond.validation.rteil_fatigue import abbas_law, beam, derived_law
from opsbond.validation.study import Runner

STIRRUPS = (6, 200), (6, 150), (8, 200), (8, 125)  # diameters and spacings


def with_stirrups(stirrups: ob.Stirrups, wrapped: bool, mass_loss: float) -> ob.Beam:
    return beam(wrapped, mass_loss, derived_law()).model_copy(update={"stirrups": [stirrups]})


def with_slip_growth(wrapped: bool, mass_loss: float) -> ob.Beam:
    """Its law has the shape of the Model Code's for splitting, through the peak of Abbas's, which includes the wrap."""
    peak, rise = abbas_law(wrapped), np.linspace(0, 1, 120) ** 2.5
    slips, stresses = peak.peak_slip * np.r_[rise, 1.2], peak.peak_stress * np.r_[rise**EXPONENT, 0.0]
    law = ob.Multilinear(slips=tuple(slips), stresses=tuple(stresses), fatigue=ob.SlipGrowth())
    return beam(False, mass_loss, law, ob.Corrosion(bond=1))


def with_abbas_law(wrapped: bool, mass_loss: float) -> ob.Beam:
    law = abbas_law(wrapped).model_copy(update={"fatigue": ob.SlipGrowth()})
    return beam(False, mass_loss, law, ob.Corrosion(bond=1))


def compare(run: Runner) -> None:
    warnings.simplefilter("ignore", ob.RangeWarning)
    rows = []
    for diameter, spacing in STIRRUPS:
        make = partial(with_stirrups, ob.Stirrups(diameter=diameter, spacing=spacing, fy=400))
        bare, corroded, wrapped = run([make(False, 0.0), make(False, 0.09), make(True, 0.0)])
        rms, mean = score(lives(run, make))
        static = f"{corroded.kn / bare.kn:.0%}", f"{bare.governed_by}, {wrapped.governed_by}"
        rows.append([f"{diameter} mm at {spacing} mm", f"{rms:.2f}", f"{mean:+.2f}", *static])
    table(["Stirrups", "RMS error, decades", "Mean error", "Capacity left at 9 %", "Governs, bare and wrapped"], rows)
    laws = {"Shaped as the Model Code's for splitting": with_slip_growth, "Abbas's": with_abbas_law}
    rows = [[name, *(f"{value:.2f}" for value in score(lives(run, make)))] for name, make in laws.items()]
    table(["Bond law under slip growth", "RMS error, decades", "Mean error"], rows)


if __name__ == "__main__":
    code = Fingerprint()
    with kept_runs(None) as kept, dispatching(None, None, None) as workers:
        compare(partial(StudyRunner(workers, kept, code, print).runs, title="Rteil's beams"))
