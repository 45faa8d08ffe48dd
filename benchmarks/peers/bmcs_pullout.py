"""The pull-out in BMCS: its own PullOutModel with a multilinear law and a very stiff matrix, in equal steps of slip."""

from __future__ import annotations

import importlib
import math
import os
import sys
from unittest.mock import MagicMock

from peers.job import Job, serve

# BMCS imports its windows and 3D views with its solver. They take no part in a run, so they need not be installed.
WINDOWS = """
    traitsui.file_dialog view.window.bmcs_viz_sheet view.window.bmcs_window view.window.bmcs_tree_view_handler
    tvtk tvtk.api tvtk.tvtk_classes mayavi mayavi.filters.api mayavi.modules.api mayavi.sources.api
    envisage.ui.workbench.api
"""
sys.modules.update({name: MagicMock() for name in WINDOWS.split()})
os.environ.update(ETS_TOOLKIT="null", MPLBACKEND="Agg")
bmcs = importlib.import_module("bmcs.pullout.pullout_sim")
# It also draws each function that it is given, which would take longer than solving.
importlib.import_module("mathkit.mfn").MFnLineArray.replot = lambda self: None


def solve(job: Job) -> tuple[list[float], list[float]]:
    area, perimeter = math.pi * job.diameter**2 / 4, math.pi * job.diameter
    law = bmcs.MATSBondSlipMultiLinear(E_f=job.modulus, E_m=job.modulus)
    law.s_tau_table = [*job.slips, 100 * job.final_slip], [*job.stresses, job.stresses[-1]]
    geometry, section = bmcs.Geometry(L_x=job.length), bmcs.CrossSection(A_f=area, P_b=perimeter, A_m=1e5 * area)
    # Everything is given at once, since each later change would build the model again.
    model = bmcs.PullOutModel(
        mats_eval=law, geometry=geometry, cross_section=section, n_e_x=job.elements, w_max=job.final_slip
    )
    model.sim.tline.step = 1 / job.settings["steps"]
    model.sim.tloop.acc = job.settings["tolerance"] * max(job.stresses) * perimeter * job.length
    try:
        model.sim.run()
    except StopIteration:  # its signal that a step did not converge
        return [], []
    loads, _, slips = model.hist.get_Pw_t()
    return slips.tolist(), loads.tolist()


if __name__ == "__main__":
    serve(solve)
