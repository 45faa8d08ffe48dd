"""A pull-out specimen or a beam under the block driver.

Whenever a load is new or in doubt, the model is built again with its damage and loaded from zero by the monotonic
driver. So a failure is a static capacity below the load, and never only a step that did not converge.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType

import numpy as np

from opsbond.fem import verdict
from opsbond.fem.beam import BeamModel
from opsbond.fem.equilibrium import Equilibrium
from opsbond.fem.fatigue.damage import ConcreteDamage, LayerDamage, SteelDamage, layer_damage
from opsbond.fem.fatigue.loader import Loader
from opsbond.fem.fatigue.ribs import Ribs
from opsbond.fem.fatigue.rig import Failure, Rig, Stall
from opsbond.fem.monotonic import Tracer
from opsbond.fem.pullout import PulloutModel
from opsbond.fem.stages import SELF_WEIGHT, TRANSFER
from opsbond.fem.structure import CEILING, REFERENCE_LOAD, Path, State
from opsbond.materials.quantities import Array
from opsbond.models import Beam, Fatigue, Pullout, Stage
from opsbond.models.ageing import aged


@dataclass(frozen=True)
class Imprint:
    """What the cycles have done to a model. Layers go by their names."""

    shares: dict[str, Array] = field(default_factory=dict)
    reaches: dict[str, Array] = field(default_factory=dict)  # the furthest slip at each node
    residual_strains: Array | None = None
    cracked: np.ndarray | None = None


class SpecimenRig(Rig):
    """`first` is the path of the first loading, and `last` that of the latest. `peaks` are states by name."""

    rebuilds = True

    def __init__(
        self, ops: ModuleType, specimen: Beam | Pullout, analysis: Fatigue, watch: Callable[[State], None]
    ) -> None:
        self._ops, self.specimen, self._analysis, self._watch = ops, specimen, analysis, watch
        self.model = self._model(None)
        self._layers = {layer.source.name: found for layer in self.model.layers if (found := layer_damage(layer))}
        if isinstance(specimen, Pullout):
            for damage in self._layers.values():
                damage.x[-1] = specimen.bonded_length
        self._concrete: ConcreteDamage | None = None
        self.damages, self.ribs = list(self._layers.values()), []
        self._imprint = self._before = Imprint()
        self._built = False
        self.first: Path | None = None
        self.last: Path | None = None
        self.peaks: dict[str, State] = {}
        self.events: set[str] = set()  # the limits reached at any peak
        self._used = [0.0, 0.0]  # how near the two last peaks were to a limit that ends the life

    def _model(self, x: Array | None) -> BeamModel | PulloutModel:
        if isinstance(self.specimen, Beam):
            return BeamModel(self.specimen, self._analysis, x)
        return PulloutModel(self.specimen, self._analysis, x)

    def corrode(self, stage: Stage) -> None:
        self._imprint, self.specimen = self._take_imprint(), aged(self.specimen, stage)
        self.model, self._built = self._model(self.model.x), False
        for layer in self.model.layers:
            if damage := self._layers.get(layer.source.name):
                damage.layer = layer

    def _take_imprint(self) -> Imprint:
        if not self._built:
            return self._imprint
        reaches = {name: reach.copy() for name, reach in self._imprint.reaches.items()}
        for nodes, group in zip(self._nodes, self.ribs, strict=True):
            reach = reaches.setdefault(group.part, np.zeros_like(self.model.x))
            reach[nodes] = np.where(np.abs(group.reach) > np.abs(reach[nodes]), group.reach, reach[nodes])
        return Imprint(
            {name: damage.share for name, damage in self._layers.items()},
            reaches,
            self._concrete.residual_strain if self._concrete else None,
            self.model.cracked.copy() if isinstance(self.model, BeamModel) else None,
        )

    def _weaken(self, imprint: Imprint) -> None:
        for i, layer in enumerate(self.model.layers):
            if (shares := imprint.shares.get(layer.source.name)) is not None:
                self.model.weaken(i, shares)
        if isinstance(self.model, BeamModel) and imprint.residual_strains is not None:
            self.model.residual_strains.set(imprint.residual_strains)

    def _attach(self, solver: Equilibrium) -> None:
        """To the model that has just been built."""
        ops, (node, dof, sign) = self._ops, self.model.gauge(0)
        rows = [(nodes, Ribs(row, bar.layer.source.name)) for bar in self.model.slipping for nodes, row in bar.rows]
        self._nodes, self.ribs, self._built = [nodes for nodes, _ in rows], [ribs for _, ribs in rows], True
        self.loader = Loader(
            solver, node, dof, lambda: (ops.nodeDisp(node, dof), ops.getTime() * REFERENCE_LOAD), REFERENCE_LOAD
        )
        self.loader.sense = sign

    def _restore(self, imprint: Imprint, load: float, solver: Equilibrium) -> bool:
        """It is left under about `load`, with the gaps behind its ribs taken up."""
        self._attach(solver)
        self._weaken(imprint)
        if isinstance(self.model, BeamModel) and imprint.cracked is not None:
            self.model.crack(imprint.cracked)
        for nodes, ribs in zip(self._nodes, self.ribs, strict=True):
            ribs.aim_at_reach(imprint.reaches.get(ribs.part, np.zeros_like(self.model.x))[nodes])
        self.loader.approach(load)  # or as far as it goes
        for ribs in self.ribs:
            ribs.resume()
        return self.loader.settle()

    def degrade(self) -> None:
        self._before, self._imprint = self._imprint, self._take_imprint()
        self._weaken(self._imprint)

    def _trace(self, imprint: Imprint, ceiling: float) -> Tracer:
        """It sets out from half of the last load, or from less if the specimen can no longer carry that."""
        model = self.model
        model.ceiling = ceiling
        try:
            for share in (0.5, 0.1, 0.01):
                start = share * min(ceiling, self.peaks["end"].load) if self.peaks else 0.0
                model.restore = partial(self._restore, imprint, start) if start else None
                tracer = Tracer(self._ops, model, self._analysis.step_scale)
                if not start or (model.ready and tracer.path.loads[0] > 0.8 * start):
                    break
            tracer.trace(self._watch)
        finally:
            model.ceiling = np.inf
        return tracer

    def capacity(self) -> Path:
        """The path to failure of the specimen as it now is."""
        return self._trace(self._take_imprint(), np.inf).path

    def climb(self, load: float) -> None:
        self._imprint = self._take_imprint()
        tracer = self._trace(self._imprint, load)
        model, path = self.model, tracer.path
        self.last = path
        if self.first is None:
            self.first = path
            self._meet_the_beam()
            self._attach(tracer.solver)
        if path.stalled:
            raise Stall
        if model.final.intersection(path.states[-1].reached) != {CEILING}:
            self.peaks["failure"] = path.states[verdict.peak_index(path)]
            mode = verdict.failure_mode(model, path) or "excessive deflection"
            raise Failure(mode, *verdict.failed_part(model, path, mode))
        if not (self.loader.hold(load) or self.loader.lower(load * (1 - 3 * CEILING.tolerance))):
            raise Stall
        self._state = model.read()

    def _meet_the_beam(self) -> None:
        """Take in what only a built model knows."""
        model = self.model
        if not isinstance(model, BeamModel):
            return
        if model.beam.concrete.fatigue:
            x = model.middles[:, None] + np.zeros_like(model.compression())
            self._concrete = ConcreteDamage(model.beam.concrete, x)
            self.damages.append(self._concrete)
        before, after = (model.before_load.get(stage) for stage in (SELF_WEIGHT, TRANSFER))
        for i, layer in enumerate(model.layers):
            if after and isinstance(damage := self._layers.get(layer.source.name), SteelDamage):
                lost = (before.bars[i].force if before else 0.0) - after.bars[i].force
                damage.prestress = np.maximum(lost / layer.areas, 0)

    def holds(self, load: float) -> bool:
        while release := self.model.release(state := self.model.read()):
            release()
            self.jolted = True
            if not self.loader.hold(load):
                return False
        self._state = state
        return not self.model.final.intersection(state.reached)

    def stresses(self) -> list[Array]:
        model, state = self.model, self.model.read()
        forces = {layer.source.name: bar.force for layer, bar in zip(model.layers, state.bars, strict=True)}
        if isinstance(model, BeamModel):
            return [forces[d.part] if isinstance(d, LayerDamage) else model.compression() for d in self.damages]
        return [np.r_[forces[damage.part][:-1], state.load] for damage in self.damages]  # the bar outside takes it all

    def row(self) -> dict[str, float]:
        model, state = self.model, self._state
        self.peaks.setdefault("first cycle", state)
        self.peaks["end"] = state
        self.events.update(limit.name for limit in state.reached)
        self._used = [self._used[1], max((r.max() for at, r in state.ratios.items() if at in model.final), default=0)]
        row = {"load_N": state.load} | {name: float(state.gauges[gauge]) for name, gauge in model.columns.items()}
        if isinstance(model, BeamModel):
            slips = (np.abs(now.slip[bar.sprung]) for bar, now in zip(model.slipping, state.bars, strict=False))
            row["slip_mm"] = max((float(slip.max(initial=0)) for slip in slips), default=0.0)
        return row

    def room(self) -> float:
        before, now = self._used
        return (1 - now) / (now - before) if now > before else np.inf

    def locate(self, load: float) -> float | None:
        assert self.last
        after, before = self.last.loads.max(), self._trace(self._before, np.inf).path
        if before.stalled:
            return None
        return float(np.clip((before.loads.max() - load) / max(before.loads.max() - after, 1e-9 * load), 0, 1))
