"""Moving a model to a given load."""

from collections.abc import Callable

from opsbond.fem.drivers.displacements import Displacements
from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium

_REVERSAL = 0.005  # of the fall in load: the first step of unloading
_ONE_ITERATION: Algorithm = (("Newton",), 1)
_TROUGH = 1e-4  # of the greatest load


def trough_load(least: float, greatest: float) -> float:
    """Return the load to which a cycle is unloaded. With none at all, a cracked section is a hinge."""
    return max(least, _TROUGH * greatest)


class LoadControl:
    """`read` gives the displacement `dof` of `node`, and the load. `reference` is the load at a load factor of 1.

    `sense` is the sign of the displacement that a load gives, once that is known.
    """

    sense = 0.0

    def __init__(
        self, solver: Equilibrium, node: int, dof: int, read: Callable[[], tuple[float, float]], reference: float
    ) -> None:
        self._solver, self._node, self._dof, self.read, self._reference = solver, node, dof, read, reference

    def hold(self, load: float) -> bool:
        """Take one step under load control. If it finds no equilibrium, the model stays where it was."""
        return self._solver.add_load((load - self.read()[1]) / self._reference)

    def hold_from(self, load: float, earlier: Displacements, now: Displacements) -> bool:
        """As `hold`, but iterate from an `earlier` solution and not from that of `now`."""
        if not self._iterate_from(earlier):
            return False
        if not (held := self.hold(load)):
            self._iterate_from(now)
        return held

    def _iterate_from(self, start: Displacements) -> bool:
        """A step that fails commits no material, but makes OpenSees update its elements to the nodes."""
        if moved := start.impose():
            self._solver.step(0, 0, 0.0, _ONE_ITERATION)
        return moved

    def approach(self, load: float) -> bool:
        """Reach a load in as many steps as it takes. If they fail, the model is left on the way."""
        share = 1.0
        for _ in range(40):
            if self._solver.add_load(share * (load - self.read()[1]) / self._reference, thorough=share < 0.1):
                if share == 1:
                    return True
                share = min(3 * share, 1.0)
            elif (share := share / 4) < 1e-4:
                break
        return False

    def lower(self, load: float) -> bool:
        return self.start_unloading(load) and self.approach(load)

    def start_unloading(self, load: float) -> bool:
        """Take a short step that reverses every spring, so that the next starts from the unloading stiffness."""
        now = self.read()[1]
        return self.approach(now + _REVERSAL * (load - now))

    def descend(self, load: float, peak: tuple[float, float]) -> bool:
        """Go on unloading from a `peak`, as `read` gave it, along the secant, once a step of load has failed.

        Load control can stall where the moment in a cracked section changes its sign, as the section is then a hinge.
        """
        for _ in range(3):
            moved, now = self.read()
            if now >= peak[1] or not self._solver.jump(
                self._node, self._dof, (peak[0] - moved) / (peak[1] - now) * (load - now)
            ):
                break
            if self.hold(load):
                return True
        return self.approach(load)

    def regain(self, load: float, displacement: float) -> bool:
        """Reload to an earlier peak, by displacement control first, as load control is slow while cracks stay open."""
        for way in (Equilibrium.NEWTON, Equilibrium.SEARCH):
            if self._solver.step(self._node, self._dof, displacement - self.read()[0], way):
                break
        return self.approach(load)

    def go_to(self, displacement: float) -> bool:
        return self._solver.go_to(self._node, self._dof, displacement)

    def equilibrate(self) -> bool:
        """Find equilibrium with the displacement held, after a change that may have left much unbalanced."""
        return self._solver.jump(self._node, self._dof, 0.0)
