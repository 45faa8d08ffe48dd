"""The growth of slip under a spectrum, taken as the cycles of its greatest load that would make it grow as much."""

import math

import numpy as np

from opsbond.fem.fatigue.block_size import block_growth, shortest_block
from opsbond.fem.fatigue.block_solver import BlockSolver
from opsbond.fem.fatigue.model import FatigueModel
from opsbond.fem.fatigue.spring_group import SpringGroup
from opsbond.materials.fatigue.bond import log_growth_rate
from opsbond.materials.quantities import Array


def equivalent_cycles(groups: list[SpringGroup], levels: Array, counts: Array) -> float:
    """Return the cycles at the present stresses that stand for `counts` cycles at these shares of them.

    Each spring has its own number, and they are weighted by the springs' forces and rates.
    """
    found = [0.0]
    for group in groups:
        if group.fatigue and group.stress.size:
            stresses = np.outer(np.r_[1.0, levels.clip(1e-6, 1)], group.stress.clip(0, group.backbone.peak))
            static = group.static_slip(stresses)
            rates = log_growth_rate(group.fatigue, stresses * group.strengths, static)
            found.append(float(np.average(counts @ np.exp(rates[1:] - rates[0]), weights=group.areas * stresses[0])))
    return max(found)


def grow_slip(
    model: FatigueModel, load: float, levels: Array, counts: Array, done: float, block: float, tolerance: float
) -> None:
    """Take a model at its greatest `load` through a `block` that follows `done` cycles, or raise its `Failure`.

    One cycle of the block has `counts` cycles that peak at the shares `levels` of that load.
    """
    end, wanted, fresh = done + block, math.inf, True
    while True:
        for group in model.groups:
            group.read(fresh, lighter=False)
        each = equivalent_cycles(model.groups, levels, counts)
        if done >= end * (1 - 1e-9) or not each:
            return
        solver = BlockSolver(model.groups, each * done, tolerance, lambda: model.control.hold(load))
        left, least = each * (end - done), shortest_block(each * done, tolerance)
        planned = solver.shortened(min(wanted, left))
        cycles = solver.advance(min(max(planned, least), left), min(least, left), lambda _: False)
        if fresh := not (solver.converged and model.is_intact(load)):
            model.load_to(load)
        done += cycles / each
        wanted = cycles * block_growth(solver.error, tolerance)
