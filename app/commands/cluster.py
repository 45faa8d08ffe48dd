"""The options that choose where runs take place: in local processes or on a Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from opsbond.commands.console import BAD_INPUT, fail, quantity_option, tell

Jobs = Annotated[int | None, typer.Option(metavar="N", help="Processes to run at once. By default, one to a core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")]
Timeout = Annotated[float | None, quantity_option("SECONDS", "Stop a run that takes longer.")]

RESUME = "The finished rows are kept; run the same command again to resume"

_CONNECT = 10  # seconds


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """Yield the executor of the Dask cluster at `address`, or None if there is no address."""
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        fail("--scheduler: needs Dask; install it with: pip install distributed", BAD_INPUT)
    for name in ("distributed", "distributed.client"):  # they would log the errors a second time
        logging.getLogger(name).setLevel(logging.CRITICAL)
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        advice = "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        fail(f"--scheduler: cannot reach '{address}' ({error}); {advice}", BAD_INPUT)
    with client:
        if not client.nthreads():
            tell(f"Waiting for workers; start each with: dask worker {address}")
        yield client.get_executor(pure=False)
