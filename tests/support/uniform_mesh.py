"""The peak load of a member on a uniform mesh, which owes nothing to the refinement of the usual one."""

import numpy as np

import opsbond as ob
from opsbond.fem.bars.mesh import stations
from opsbond.fem.drivers.monotonic import MonotonicDriver
from opsbond.fem.solver import workspace
from opsbond.fem.specimens.beam.model import BeamModel
from opsbond.fem.specimens.beam.refinement import WHOLE, Refinement
from opsbond.models.specimen import resolve


def uniform_peak(specimen, element_length):
    member = resolve(specimen)
    keys = [0, member.length, member.deflection_at, *(support.at for support in member.supports), *member.point_loads]
    keys += [x for layer in member.layers for part in layer.segments for x in (part.start, part.end)]
    x = stations(keys, lambda x: np.full_like(x, element_length), element_length / 3)
    model = BeamModel(member, ob.Monotonic(), x, Refinement({layer.name: [WHOLE] for layer in member.layers}))
    with workspace(wipe=True) as ops:
        path = MonotonicDriver(ops, model).trace()
    assert not path.stalled
    return path.loads.max()
