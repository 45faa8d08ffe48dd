"""Building a model, and taking it through what comes before the load."""

from collections.abc import Callable
from types import ModuleType

from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.limits import DISPLACEMENT_LIMIT
from opsbond.fem.drivers.protocols import Model
from opsbond.fem.drivers.states import Preload, State
from opsbond.fem.solver import Builder

Restore = Callable[[Equilibrium], bool]  # gives a new model its earlier damage, and says whether that converged


def start(ops: ModuleType, model: Model, restore: Restore | None = None) -> tuple[Equilibrium, Preload]:
    """Build the model afresh, ready to be driven."""
    solver = assemble(ops, Builder(ops), model)
    converged, events = apply_preload(model, solver.equilibrate)
    return solver, Preload(converged and (not restore or restore(solver)), events)


def assemble(ops: ModuleType, builder: Builder, model: Model) -> Equilibrium:
    ops.wipe()
    model.build(builder)
    builder.note("The analysis")
    builder.ops.constraints("Plain")
    builder.ops.numberer(model.numberer)
    builder.ops.system("BandGeneral")
    return model.equilibrium(ops)


def apply_preload(model: Model, equilibrate: Callable[[], bool]) -> Preload:
    """Find equilibrium after each change, and keep the state under the name of its stage."""
    events: dict[str, State] = {}
    for stage in model.preload():
        while True:
            if not equilibrate():
                return Preload(False, events)
            state = events[stage] = model.read()
            known = {*events, DISPLACEMENT_LIMIT.name}
            events |= {limit.name: state for limit in state.reached if limit.name not in known}
            if not (change := model.sudden_change(state)):
                break
            change()
        events[stage] = events.pop(stage)  # so that it comes after what happened in it
        if model.final.intersection(state.reached):
            break
    return Preload(True, events)
