"""The process that holds a solver. It reads one task a line, and answers each with one line of JSON."""

import json
import os
import pkgutil
import queue
import signal
import sys
import threading
import warnings
from typing import Any, BinaryIO

from opsbond.fem.run import run
from opsbond.fem.solver import SolverError, opensees
from opsbond.sweeps.fingerprint import Fingerprint
from opsbond.sweeps.keys import checked_case
from opsbond.sweeps.lives import STOPPED

_IDLE = 120.0  # seconds without a task, after which the process exits to free its memory


def answer(task: dict[str, Any]) -> dict[str, Any]:
    """Run a task. Return the result's summary without its case, or else a `status` and an `error`.

    In place of a `case`, a task may name a study's `function`, which takes its `arguments` and returns the answer.
    """
    try:
        if "function" in task:
            return dict(pkgutil.resolve_name(task["function"])(**task["arguments"]))
        return _analysed(task)
    except Exception as error:
        return {"status": "crashed", "error": f"{type(error).__name__}: {error}"}


def _analysed(task: dict[str, Any]) -> dict[str, Any]:
    try:
        case = checked_case(task["case"])
    except ValueError as error:
        return {"status": "bad input", "error": str(error)}
    result = run(case)
    summary = result.summary()
    del summary["case"]
    if result.status != "finished" and (times := result.curve.keys() & {"years", "cycles"}):
        summary[STOPPED] = {name: float(result.curve[name].max(initial=0)) for name in sorted(times)}
    if task.get("curve"):
        summary["curve"] = {name: column.tolist() for name, column in result.curve.items()}
    return summary


def _take_standard_input() -> BinaryIO:
    """Return the pipe of tasks, and put an empty file in the place of standard input.

    On Windows, a library that is being loaded may query standard input, and hangs if another thread is waiting on it.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def _listen(pipe: BinaryIO, tasks: "queue.SimpleQueue[bytes]") -> None:
    for line in pipe:
        tasks.put(line)
    os._exit(0)  # the parent process has ended


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C would otherwise cut a run short
    warnings.simplefilter("ignore")  # the summary lists them
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)  # the solver may print
    try:
        opensees()
    except SolverError as error:
        sys.exit(str(error))
    import scipy.optimize  # noqa: F401  so that loading it is not charged to the first run's time limit

    code = Fingerprint()
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(_take_standard_input(), tasks), daemon=True).start()
    print("ready", file=answers, flush=True)
    while True:
        try:
            line = tasks.get(timeout=_IDLE)
        except queue.Empty:
            os._exit(0)
        task = json.loads(line)
        stamp = {"code": code.of(task)} if "code" in task else {}  # an answer that is kept says which code gave it
        is_outdated = stamp.get("code") != task.get("code")
        print(json.dumps(({"status": "other code"} if is_outdated else answer(task)) | stamp), file=answers, flush=True)
