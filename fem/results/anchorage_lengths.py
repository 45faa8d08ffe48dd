"""What `anchorage` returns, which prints and plots the lengths by FE and by the codes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from opsbond.fem.results import printout
from opsbond.fem.results.figures import new_figure
from opsbond.fem.results.records import AnchorageLength

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Anchorage:
    """The anchorage and lap lengths of a bar, as `anchorage` returns them. Print it for a table.

    Attributes:
        lengths: The lengths by each method, with FE first.
        diameter: The diameter of the bar in mm, or None for a sheet.
        notes: What was assumed about the bar, its details and the codes' factors.
        warnings: Rules that were used outside their range, and other reasons not to rely on a length.
    """

    lengths: tuple[AnchorageLength, ...]
    diameter: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """Return the lengths, notes and warnings as a dictionary, as `anchorage.json` holds them."""
        lengths = [
            {"name": f.name, "basis": f.basis, "stress_MPa": f.stress, "length_mm": f.length, "lap_mm": f.lap}
            for f in self.lengths
        ]
        words = {"notes": list(self.notes), "warnings": list(self.warnings)}
        return {"format_version": FORMAT_VERSION, "status": "finished", "lengths": lengths, **words}

    def __str__(self) -> str:
        table = printout.anchorage(self.lengths, self.diameter)
        return "\n".join([*table, *printout.remarks(self.notes, self.warnings)])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the bar stress against the anchorage length, with solid lines for means and dashes for design rules.

        Args:
            ax: The matplotlib axes to draw in. By default a new figure is made.

        Returns:
            The axes.
        """
        from opsbond.fem.results import plots

        return plots.anchorage(self.lengths, ax or new_figure().add_subplot())
