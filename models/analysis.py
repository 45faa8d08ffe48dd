"""What is done to a specimen."""

from typing import Annotated, Literal

from opsbond.materials.description import Description
from opsbond.materials.quantities import within


class Monotonic(Description):
    """Load to failure. No setting is needed; they are there for checking a result or for stopping early.

    `element_length` replaces the automatic mesh size, and `step_scale` multiplies every step. `max_displacement`
    is the loaded-end slip or midspan deflection at which to stop. `unloading` is how a bond spring returns when
    its slip falls: "stiff" as a real bar does (the default in beams), or back along its "envelope" as the exact
    pull-out solution assumes (the default in pull-outs).
    """

    kind: Literal["monotonic"] = "monotonic"
    element_length: Annotated[float, within(0.2, 10_000, "mm")] | None = None
    step_scale: Annotated[float, within(0.05, 2)] = 1.0
    max_displacement: Annotated[float, within(0.001, 10_000, "mm")] | None = None
    unloading: Literal["stiff", "envelope"] | None = None
