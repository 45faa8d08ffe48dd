"""The outcome of an analysis, which prints, plots and saves itself. Nothing here needs the solver."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from opsbond.materials.quantities import Array
from opsbond.models import Case

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Event:
    """A point of the curve at which something first happened. `position` is along a beam, from its left end."""

    name: str
    load: float
    displacement: float
    position: float | None = None


@dataclass(frozen=True, eq=False)
class Profile:
    """One layer of bars at one event, node by node. `bar_force` is that of all the bars in the layer.

    Slip is the bar's displacement less the concrete's, positive towards larger `x`. Bond stress has its sign.
    """

    at: str
    bar: int
    x: Array
    slip: Array
    bond_stress: Array
    bar_force: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Loads are in N and lengths in mm. If `status` is "not converged", there is no `peak_load` or `failure_mode`."""

    case: Case
    status: Literal["finished", "not converged"]
    failure_mode: str | None
    peak_load: float | None
    curve: dict[str, Array]
    events: tuple[Event, ...]
    profiles: tuple[Profile, ...]
    warnings: tuple[str, ...]
    seconds: float
    elements: int
    versions: dict[str, str]

    def profile(self, at: str = "peak", bar: int = 0) -> Profile:
        """Slip, bond stress and force along layer `bar`, at a named event or at the "end"."""
        for profile in self.profiles:
            if (profile.at, profile.bar) == (at, bar):
                return profile
        names = ", ".join(dict.fromkeys(profile.at for profile in self.profiles))
        last = max(profile.bar for profile in self.profiles)
        raise ValueError(f"no profile at {at!r} for bar {bar}; `at` is one of {names}, and `bar` is 0 to {last}")

    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds."""
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "failure_mode": self.failure_mode,
            "peak_load_N": self.peak_load,
            "events": [
                {"name": e.name, "load_N": e.load, "displacement_mm": e.displacement, "position_mm": e.position}
                for e in self.events
            ],
            "warnings": list(self.warnings),
            "seconds": self.seconds,
            "elements": self.elements,
            "versions": dict(self.versions),
            "case": self.case.model_dump(mode="json", exclude_none=True),
        }

    def __str__(self) -> str:
        measure = "deflection" if self.case.beam else "loaded-end slip"
        lines = [self.case.title] if self.case.title else []
        lines.append(f"Status        {self.status}")
        if self.peak_load is not None:
            lines.append(f"Peak load     {self.peak_load / 1e3:.2f} kN")
            lines.append(f"Failure mode  {self.failure_mode or 'none reached'}")
        lines += [
            f"  {e.name:<12}{e.load / 1e3:8.2f} kN at a {measure} of {e.displacement:.4g} mm" for e in self.events
        ]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, peak_load={self.peak_load!r}, failure_mode={self.failure_mode!r})"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Load against deflection or slip, with the events marked."""
        from opsbond.fem import plots

        return plots.curve(self, ax or plots.new_figure().add_subplot())

    def plot_profiles(self, at: str | None = None) -> "Figure":
        """Slip, bond stress and bar force along the bars, at a named event: by default the peak."""
        from opsbond.fem import plots

        return plots.profiles(self, plots.new_figure(plots.PROFILES_SIZE), at)

    def plot_specimen(self, ax: "Axes | None" = None) -> "Axes":
        """A sketch of the specimen, with its bars coloured by bond law."""
        from opsbond.fem import plots, sketch

        return sketch.specimen(self.case, ax or plots.new_figure(sketch.SIZE).add_subplot())

    def save(self, folder: str | os.PathLike[str], *, plots: bool = True) -> Path:
        """Write the result into `folder`, from which `load_result` reads it back, and return the folder."""
        from opsbond.fem import storage

        return storage.save(self, Path(folder), with_plots=plots)
