"""What the block driver and the year driver share: how a run ends, and what it leaves."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from opsbond.fem.drivers.states import INTERRUPTED, STALLED, Interrupted, Path
from opsbond.fem.fatigue.model import Failure, FatigueModel, NotConverged
from opsbond.models import Fatigue


class LifeDriver(ABC):
    """Afterwards `rows` hold the history, and `life` is the cycle of the `failure`.

    `stopped` says why a run ended with neither a failure nor a run-out.
    """

    def __init__(self, model: FatigueModel, analysis: Fatigue) -> None:
        self._model, self._analysis = model, analysis
        self.rows: list[dict[str, float]] = []
        self.failure: Failure | None = None
        self.life: float | None = None
        self.stopped: str | None = None
        self.interrupted_path: Path | None = None  # a loading that Ctrl-C ended

    def run(self) -> None:
        try:
            self._run()
        except Failure as failure:
            self.failure = failure
        except NotConverged:
            self.stopped = STALLED
        except KeyboardInterrupt as interrupt:
            self.stopped = INTERRUPTED
            self.interrupted_path = interrupt.path if isinstance(interrupt, Interrupted) else None

    @abstractmethod
    def _run(self) -> None:
        """Add the rows, and raise `Failure` or `NotConverged` if the end is not reached."""

    @property
    @abstractmethod
    def _age(self) -> str:
        """How far the run has come, in words."""

    def _life_warnings(self) -> Iterator[str]:
        return iter(())

    def warnings(self) -> Iterator[str]:
        if self.stopped:
            yield f"{self.stopped} after {self._age}; the history stops there, and that is not a life"
        yield from self._life_warnings()
        for damage in self._model.damages:
            yield from (f"{damage.part}: {text}" for text in damage.warnings())

    def _damage_columns(self) -> dict[str, float]:
        """Return the greatest damage of each kind, for a row of the history."""
        columns: dict[str, float] = {}
        for mechanism in self._model.mechanisms():
            name = f"{mechanism.kind}_damage"
            columns[name] = max(mechanism.damage, columns.get(name, 0.0))
        return columns
