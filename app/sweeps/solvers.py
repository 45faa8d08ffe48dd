"""Solver processes, to which any executor's threads or processes hand their runs.

OpenSees has one model to a process, cannot be interrupted, and may take its process down. So no run takes place in
the executor itself: a crash cannot break a user's pool, and a time limit can be enforced by a kill.
"""

import contextlib
import functools
import json
import os
import subprocess
import sys
import tempfile
import threading
from typing import Any

from opsbond.fem.solver import SolverError

Answer = dict[str, Any]

_START = "import sys; sys.path[:] = sys.argv[1:]; from opsbond.sweeps.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_RUNS = 500  # a process is replaced after this many runs, since OpenSees leaks a little with each model


class _Solver:
    def __init__(self) -> None:
        self.runs, self.timed_out = 0, False
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  until `close`
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *filter(None, map(str, sys.path))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=_ONE_THREAD | dict(os.environ),
            process_group=0,  # out of the reach of Ctrl-C
        )

    def _ready(self) -> bool:
        assert self.process.stdout
        if any(line.strip() == b"ready" for line in self.process.stdout):
            return True
        if self.process.wait() < 0:  # killed
            return False
        self._log.seek(0)
        raise SolverError(self._log.read().decode(errors="replace")[-2000:].strip() or "a solver did not start")

    def _expire(self) -> None:
        self.timed_out = True
        self.process.kill()

    def ask(self, task: str, timeout: float | None) -> Answer | None:
        """Send a task and return its answer, or None if the process has died."""
        assert self.process.stdin and self.process.stdout
        if not (self.runs or self._ready()):
            return None
        self.runs += 1
        clock = threading.Timer(timeout or 0, self._expire)
        if timeout:
            clock.start()
        try:
            self.process.stdin.write(f"{task}\n".encode())
            self.process.stdin.flush()
            line = self.process.stdout.readline()
        except OSError:
            return None
        finally:
            clock.cancel()
            if timeout:
                clock.join()
        return dict(json.loads(line)) if line.endswith(b"\n") else None

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in filter(None, (self.process.stdin, self.process.stdout, self._log)):
            with contextlib.suppress(OSError):
                stream.close()


class Solvers:
    """A pool of solver processes, which grows to the number of threads that call `solve` at once."""

    def __init__(self) -> None:
        self._idle: list[_Solver] = []
        self._busy: set[_Solver] = set()
        self._lock, self._stopped = threading.Lock(), False

    def solve(self, task: str, timeout: float | None) -> Answer:
        """Run a task. If its process dies it is tried once more, since the cause may lie outside the run."""
        for is_first in (True, False):
            solver, found = self._take(), None
            try:
                found = solver.ask(task, timeout)
            finally:
                self._give_back(solver, reuse=found is not None and found["status"] not in ("crashed", "other code"))
            if found is not None and found["status"] == "other code" and is_first:
                self.close_idle()  # they may have started before the files changed
                continue
            if found is not None:
                return found
            if solver.timed_out:
                late = f"stopped after {timeout:g} s; give a longer timeout to run it again"
                return {"status": "timed out", "error": late, "timeout_seconds": timeout}
        return {"status": "crashed", "error": f"the solver's process died twice, with code {solver.process.returncode}"}

    def _take(self) -> _Solver:
        with self._lock:
            if self._stopped:
                raise SolverError("the sweep was stopped")
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().close()
            self._busy.add(solver := self._idle.pop() if self._idle else _Solver())
            return solver

    def _give_back(self, solver: _Solver, *, reuse: bool) -> None:
        with self._lock:
            self._busy.remove(solver)
            if reuse and solver.runs < _RUNS and not (self._stopped or solver.timed_out):
                return self._idle.append(solver)
        solver.close()

    def close_idle(self) -> None:
        """End the idle processes."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def stop(self) -> None:
        """End every process, and refuse further tasks."""
        with self._lock:
            self._stopped = True
            for solver in self._busy:
                solver.process.kill()
        self.close_idle()


@functools.cache
def shared(pid: int) -> Solvers:
    """Return the pool of the process `pid`. A forked process must not use its parent's pool."""
    return Solvers()


def solve(task: str, timeout: float | None) -> Answer:
    """Run a task in this process's pool. This is the function that is submitted to a user's executor."""
    return shared(os.getpid()).solve(task, timeout)
