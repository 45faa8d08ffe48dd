"""The block driver: how many cycles one solved cycle stands for, and when the life ends."""

import math
from collections.abc import Callable, Iterator

from opsbond.fem.fatigue.block_size import APPROACH, block_growth, block_scale, longest_block, shortest_block
from opsbond.fem.fatigue.block_solver import BlockSolver
from opsbond.fem.fatigue.life_driver import LifeDriver
from opsbond.fem.fatigue.load_control import trough_load
from opsbond.fem.fatigue.model import Failure, FatigueModel, NotConverged
from opsbond.models import Fatigue, Stage
from opsbond.models.analysis import stage_corrosion_key

_CYCLES, _DAMAGE = 1.5, 0.1  # at the default tolerance, a block adds at most this share of the cycles, and this damage
_LIGHTER = 0.98  # of the greatest load so far: under this, the springs cycle inside their earlier loops
_JUMP = 0.25  # of the displacement: a step under load control that goes further is not trusted


class BlockDriver(LifeDriver):
    """Takes a model through its stages. To continue an earlier run, pass its `cycles` and its `heaviest` load."""

    def __init__(
        self,
        model: FatigueModel,
        analysis: Fatigue,
        watch: Callable[[float], None],
        cycles: float = 0.0,
        heaviest: float = 0.0,
    ) -> None:
        super().__init__(model, analysis)
        self._watch, self.cycles = watch, cycles
        self._warnings: list[str] = []
        self._highest = self._furthest = 0.0  # the greatest load and displacement so far
        self._heaviest = heaviest  # the same load, which corrosion does not reset
        self._start = self._end = cycles  # of the present stage

    def _run(self) -> None:
        for stage in self._analysis.stages:
            self._stage(stage)

    @property
    def _age(self) -> str:
        return f"{self.cycles:.6g} cycles"

    def _life_warnings(self) -> Iterator[str]:
        if self.rows and self.life == self._start + 1 and self._start > self.rows[0]["cycles"]:
            yield (
                "it fails in the first cycle of a stage: that load is above the static capacity that the earlier "
                "cycles and any corrosion have left, so the damage need not have reached 1"
            )
        yield from self._warnings

    @property
    def _margin(self) -> float:
        """The error in cycles that the tolerance allows. Earlier stages may have been lighter, so they do not count."""
        return self._analysis.tolerance * (self.cycles - self._start)

    @property
    def _least(self) -> float:
        return shortest_block(self.cycles - self._start, self._analysis.tolerance) // 1

    def _stage(self, stage: Stage) -> None:
        model, tolerance, wanted = self._model, self._analysis.tolerance, math.inf
        self._start, self._end = self.cycles, self.cycles + stage.cycles
        if stage_corrosion_key(stage):
            model.corrode(stage)
            self._highest = 0.0
        if not (self._returns_to(stage.max_load) and model.is_intact(stage.max_load)):
            self._load_to(stage.max_load, 0.0)
        self._heaviest = max(self._heaviest, stage.max_load)
        self._cycle(stage, 0.0)
        while self.cycles < self._end:
            solver = BlockSolver(model.groups, self.cycles, tolerance, lambda: model.control.hold(stage.max_load))
            planned = self._size(solver, wanted, self._end - self.cycles)
            block = solver.advance(planned, self._least, self._degrade)
            if not (solver.converged and model.is_intact(stage.max_load)):
                self._load_to(stage.max_load, block)
            self._cycle(stage, block)
            errors = [solver.error, *(2 * damage.error for damage in model.damages)]
            growth = block_growth(max(errors), tolerance)
            wanted = block * min(growth, 1.0 if block < planned else growth, APPROACH * model.blocks_to_limit())

    def _degrade(self, block: float) -> bool:
        for damage in self._model.damages:
            damage.advance(block)
        self._model.degrade()
        return bool(self._model.damages)

    def _size(self, solver: BlockSolver, wanted: float, left: float) -> float:
        scale = block_scale(self._analysis.tolerance)
        cycles = min(wanted, _CYCLES * scale * self.cycles, left, longest_block(self._model.damages, _DAMAGE * scale))
        cycles = max(solver.shortened(cycles), self._least)
        return max(float(min(cycles, left, self._analysis.max_block or math.inf)) // 1, 1.0)

    def _cycle(self, stage: Stage, block: float) -> None:
        """Solve the cycle that ends a block: at the peak, down to the trough, and up again."""
        model = self._model
        fresh, model.stresses_jumped, control = model.stresses_jumped or not block, False, model.control
        least, lighter = trough_load(stage.min_load, stage.max_load), self._is_lighter(stage.max_load)
        top, row, peaks = control.read()[0], model.record_peak(), model.stresses()
        self._furthest = max(self._furthest, abs(top))
        for group in model.groups:
            group.read(fresh, lighter)
        if not control.lower(least):
            raise NotConverged
        if lighter and model.groups and model.damages:  # the friction must reverse once before the loop closes
            regained, peaks = control.regain(stage.max_load, top), model.stresses()
            if not (regained and control.lower(least)):
                raise NotConverged
        (bottom, load), troughs = control.read(), model.stresses()
        if (top - bottom) * control.sense <= 0:  # it has found an equilibrium beyond the peak
            raise NotConverged
        for damage, peak, trough in zip(model.damages, peaks, troughs, strict=True):
            damage.observe(peak, trough, block, fresh)

        row = {"cycles": self.cycles + block, **row, "stiffness": (stage.max_load - load) / abs(top - bottom)}
        self.cycles += block
        self.rows.append(row | self._damage_columns())
        self._reload(stage.max_load, top)
        self._watch(self.cycles)
        if failing := self._first_to_fail(min(self._least, self._end - self.cycles)):
            self.life = float(max(math.ceil(self.cycles + failing[0]), self.cycles - block + 1))
            raise failing[1]

    def _reload(self, load: float, top: float) -> None:
        """Return to the peak. The springs' loops are closed, so each is replaced by its chord on the way."""
        model = self._model
        for group in model.groups:
            group.linearise_to_peak()
        try:
            if regained := model.control.regain(load, top):
                for group in model.groups:
                    group.set_elastic_lines(group.slip, group.stress)
                model.control.hold(load)  # this only takes up the change in the unloaded springs
        finally:
            for group in model.groups:
                group.restore_laws()
        if not regained:
            self._load_to(load, 0.0)
            model.stresses_jumped = False
            for group in model.groups:
                group.read(True, self._is_lighter(load))

    def _is_lighter(self, load: float) -> bool:
        return load < _LIGHTER * self._heaviest

    def _returns_to(self, load: float) -> bool:
        """Go to the peak of a new stage and return True, if the model has carried that load before."""
        if load > self._highest:
            return False
        control = self._model.control
        reached = control.lower(load) if load < control.read()[1] else self._model.rebuilds and control.hold(load)
        return reached and abs(control.read()[0]) <= (1 + _JUMP) * self._furthest

    def _load_to(self, load: float, block: float) -> None:
        model = self._model
        try:
            model.load_to(load)
        except Failure as failure:
            raise self._with_life(failure, load, block) from None
        model.stresses_jumped, self._highest = True, max(self._highest, load)

    def _first_to_fail(self, within: float) -> tuple[float, Failure] | None:
        """Return the cycles left to the point that fails first, and its failure, if they are `within` so many."""
        soonest = self._model.first_to_fail(1e-3 * self._margin)
        return soonest if soonest and soonest[0] <= within else None

    def _with_life(self, failure: Failure, load: float, block: float) -> Failure:
        """Set the life, given that the load was carried before this block and is not after it."""
        share: float | None = 1.0
        if block > 2 * self._least and (share := self._model.locate_failure(load)) is None:
            end = self.cycles + block
            self._warnings.append(f"the failure lies between {self.cycles:.6g} and {end:.6g} cycles; lower max_block")
        self.life = self.cycles + max(math.ceil((share or 0.0) * block), 1)
        failing = block and self._first_to_fail(self._margin)
        return failing[1] if failing else failure
