"""A progress bar or a spinner for a terminal or a notebook. Anywhere else it shows nothing, or a line now and then."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

_LOG_PERIOD = 30.0  # seconds


def _console(shown: bool) -> "Console":
    from rich.console import Console

    console = Console(file=sys.stderr, force_jupyter=False)
    if shown and Console().is_jupyter:  # a notebook understands a carriage return, even without widgets
        console = Console(file=sys.stdout, force_jupyter=False, force_terminal=True, width=90)
    console.quiet = not (shown and console.is_terminal)  # rich 13 ends even a disabled display with a blank line
    return console


@contextmanager
def spinner(title: str, text: str = "") -> Iterator[Callable[[str], None]]:
    """Show a spinner with the time so far, and yield a function that replaces the text after its title."""
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    console = _console(True)
    columns = SpinnerColumn(), TextColumn(title), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False, disable=console.quiet
    ) as display:
        task = display.add_task(text, total=None)
        yield lambda text: display.update(task, description=text)


@contextmanager
def progress_bar(
    title: str, total: int, done: int = 0, *, shown: bool = True, keep: bool = True, logged: bool = False
) -> Iterator[Callable[[bool], None]]:
    """Show a progress bar, and yield a function to call after each run with True if that run finished.

    If `logged`, a file or a pipe gets the count in place of the bar: at the start, and then at most twice a minute.
    """
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console, failed = _console(shown), 0
    columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True)
    with Progress(
        *columns,
        TextColumn("{task.description}"),
        console=console,
        redirect_stdout=False,
        redirect_stderr=False,
        transient=not keep,
        refresh_per_second=2,
        speed_estimate_period=300,
        disable=console.quiet,
    ) as display:
        task = display.add_task("", total=total, completed=done)
        due = time.monotonic() if logged and shown and console.quiet else math.inf

        def show() -> None:
            nonlocal due
            display.update(task, completed=done, description=(lost := f"{failed} did not finish" * bool(failed)))
            if time.monotonic() >= due:
                due = time.monotonic() + _LOG_PERIOD
                print(f"{title}: {done} of {total} runs done{', ' * bool(failed)}{lost}", file=sys.stderr, flush=True)

        def advance(finished: bool) -> None:
            nonlocal done, failed
            done, failed = done + 1, failed + (not finished)
            show()

        show()
        yield advance
