"""Moving a model between loads that it has carried before."""

from collections.abc import Callable

from opsbond.fem.equilibrium import Equilibrium


class Loader:
    """`read` gives the displacement `dof` of `node`, and the load. `reference` is the load at a load factor of 1."""

    def __init__(
        self, solver: Equilibrium, node: int, dof: int, read: Callable[[], tuple[float, float]], reference: float
    ) -> None:
        self._solver, self._node, self._dof, self.read, self._reference = solver, node, dof, read, reference

    def hold(self, load: float) -> bool:
        """One step under load control. If it finds no equilibrium, the model stays where it was."""
        return self._solver.load((load - self.read()[1]) / self._reference)

    def go_to(self, displacement: float) -> bool:
        return self._solver.go_to(self._node, self._dof, displacement)

    def lower(self, load: float) -> bool:
        """Unloading has only one equilibrium, so it is left to load control, in steps as short as need be."""
        share = 1.0
        for _ in range(60):
            now = self.read()[1]
            if self._solver.load(share * (load - now) / self._reference, patient=share < 0.1):
                if share == 1:
                    return True
                share = min(3 * share, 1.0)
            else:
                share /= 4
        return False

    def regain(self, load: float, displacement: float) -> bool:
        """Reload towards a `displacement` at which the model carried about this load.

        From a slack start, load control could fly past the peak. So it only takes over once the model bears.
        """
        halfway = (self.read()[1] + load) / 2
        for _ in range(8):
            now = self.read()[0]
            if not self.go_to(now + 0.7 * (displacement - now)):
                return False
            if self.read()[1] > halfway and self.hold(load):
                return True
        return self.hold(load)
