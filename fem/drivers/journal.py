"""Taking a step back. OpenSees cannot undo a converged step, but all that led to it can be replayed."""

import math
from collections.abc import Callable
from types import ModuleType

import numpy as np

from opsbond.fem.drivers.displacements import Displacements
from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium
from opsbond.fem.drivers.protocols import Model, PutsBack
from opsbond.fem.drivers.start import Restore, start
from opsbond.fem.drivers.states import REFERENCE_LOAD, Path

# Newton's method can diverge from a state that is all but in equilibrium, as many materials are then at a corner.
_ONCE: Algorithm = (("Linear", "-initial"), 1)


class Journal:
    """Builds a model, and keeps a record of all that is done to it."""

    def __init__(self, ops: ModuleType, model: Model, restore: Restore | None) -> None:
        self._ops, self._model, self._restore = ops, model, restore
        self._actions: list[list[tuple[Callable[[], bool | None], bool, float]]] = [[]]  # one for each state
        self._displacements: list[Displacements] = []  # after each move
        self._puts_back = model if isinstance(model, PutsBack) else None
        self._start()

    def _start(self) -> None:
        self.solver, self.preload = start(self._ops, self._model, self._restore)

    def step(self, index: int, increment: float, algorithm: Algorithm) -> bool:
        """Move gauge `index` by `increment`. If no equilibrium is found, the model stays where it was."""
        node, dof, sign = self._model.gauge(index)
        return self._do(lambda: self.solver.step(node, dof, sign * increment, algorithm))

    def jump(self, index: int, increment: float, lowest: float = -math.inf) -> bool:
        """Move gauge `index` by `increment`, across a snap-back that leaves a load of at least `lowest`.

        If that fails, the model is left on the way: call `go_back`.
        """
        node, dof, sign = self._model.gauge(index)
        return self._do(lambda: self.solver.jump(node, dof, sign * increment, lowest / REFERENCE_LOAD))

    def apply(self, change: Callable[[], None]) -> None:
        self._do(change)

    def _do(self, action: Callable[[], bool | None]) -> bool:
        done = action() is not False
        self._actions[-1].append((action, done, self._ops.getTime()))
        return done

    def keep(self) -> None:
        """Mark the present state as one to which `go_back` can return. The unloaded state is number 0."""
        self._actions.append([])
        if not self._puts_back:
            self._displacements.append(Displacements(self._ops))

    def go_back(self, path: Path) -> None:
        """Return to the last state of a path that has been kept, if need be by replaying the journal.

        A failed step costs much and changes only the tangent that the next starts from, so it is left out if the
        loads come out the same without it.
        """
        whole = self._actions[: len(path.moves)]
        del self._displacements[len(path.moves) :]
        if path.moves and (self._put_back(path) if self._puts_back else self._pass_through(path)):
            self._actions = [*whole, []]
            return
        brief = [[entry for entry in actions if entry[1]] for actions in whole]
        self._start()
        if all(self._repeats(action, load_factor) for actions in brief for action, _, load_factor in actions):
            self._actions = [*brief, []]
            return
        self._start()
        for actions in whole:
            for action, _, _ in actions:
                action()
        self._actions = [*whole, []]

    def _put_back(self, path: Path) -> bool:
        assert self._puts_back
        return self._puts_back.put_back(path.states[-1]) and self._settles(path, len(path.moves), Equilibrium.NEWTON)

    def _pass_through(self, path: Path) -> bool:
        """Build the model again, and put it in just those states that leave a mark: where the loading turns."""
        self._start()
        falls = np.diff(path.loads) < 0
        for i, move in enumerate(path.moves):
            if move.change:
                move.change()
            after = path.moves[i + 1 : i + 2]
            if not after or after[0].change or after[0].jumped or falls[i] != falls[i + 1]:
                self._displacements[i].impose()
                if not self._settles(path, i + 1, _ONCE):
                    return False
        return True

    def _settles(self, path: Path, index: int, algorithm: Algorithm) -> bool:
        """Return True if the model, whose nodes are as in this state, is in equilibrium under its load."""
        (node, dof, _), factor = (
            self._model.gauge(path.moves[index - 1].gauge),
            path.states[index].load / REFERENCE_LOAD,
        )
        self._ops.setTime(factor)
        return self._repeats(lambda: self.solver.step(node, dof, 0.0, algorithm), factor)

    def _repeats(self, action: Callable[[], bool | None], load_factor: float) -> bool:
        tolerance = 100 * self._model.scales.unbalance / REFERENCE_LOAD
        return action() is not False and abs(self._ops.getTime() - load_factor) <= tolerance
