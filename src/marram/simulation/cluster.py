"""Runs blocks of histories on a dask.distributed cluster. Only arrays are sent."""

import re
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from marram.compiled.decorators import source_digest
from marram.errors import MarramError
from marram.simulation.program import Block, run_block
from marram.simulation.workers import Work

CONNECTING = 5.0  # seconds
WITHOUT_WORKERS = 60.0  # seconds to wait for one to join, or to come back

_ADDRESS = re.compile(r"((tcp|tls|ws|wss)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>\d{1,5})/?")
_BATCH = 4  # blocks in a task: enough to hide the scheduler's own time
_SAME = "Install the same Marram, with the cluster extra, on the scheduler and on every worker."


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    """Yield the workers of the scheduler at `address`."""
    found = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if not found or not 0 < int(found["port"]) < 2**16:
        raise MarramError(
            f'"{address}" isn\'t the address of a scheduler.',
            'Give its host and port, as "dask scheduler" prints them: tcp://127.0.0.1:8786.',
        )
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise MarramError(
            "A cluster needs dask, which isn't installed.",
            'In your clone of Marram, run: pip install ".[cluster]"',
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, TimeoutError):
        raise MarramError(
            f"No scheduler answers at {address}.",
            'Check the address and that "dask scheduler" is running, or leave out --scheduler.',
        ) from None
    except (RuntimeError, TypeError, ValueError) as error:
        remedy = "Check the address, and dask's settings for TLS."
        raise MarramError(f"The scheduler at {address} can't be used: {error}", remedy) from None
    try:
        yield Cluster(client, address)
    finally:
        with suppress(OSError, TimeoutError):
            client.close(timeout=CONNECTING)


class Cluster:
    """A block that is lost with its worker is run again, and comes out the same."""

    def __init__(self, client: Any, address: str):
        self._client, self._address = client, address
        self._count, self._counted = 1, -1e9

    def run(self, work: Iterable[Work]) -> Generator[Block, None, None]:
        running: deque[Any] = deque()
        rest = iter(work)
        try:
            while batch := list(islice(rest, _BATCH)):
                running.append(self._submit(batch))
                while len(running) > 3 * max(self._threads(), 1):
                    yield from self._result(running)
            while running:
                yield from self._result(running)
        finally:
            for future in running:
                future.release()

    def _submit(self, batch: list[Work]) -> Any:
        with warnings.catch_warnings(), self._explaining():
            # Scattering the arrays instead would lose them with the worker that held them.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(run_batch, _Batch(batch, engine()), pure=False)

    def _threads(self) -> int:
        if time.monotonic() - self._counted > 1:
            with self._explaining():
                self._count = sum(self._client.nthreads(callback_timeout=30).values())
            self._counted = time.monotonic()
        return self._count

    def _result(self, running: deque[Any]) -> list[Block]:
        staffed = time.monotonic()
        while True:
            with self._explaining():
                try:
                    blocks: list[Block] = running[0].result(timeout=0.5)
                except TimeoutError:
                    if self._client.status != "running":
                        raise ConnectionError from None
                else:
                    running.popleft()
                    return blocks
            if self._threads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > WITHOUT_WORKERS:
                raise MarramError(
                    f"The scheduler at {self._address} has no workers.",
                    f"Start some with: dask worker {self._address}",
                )

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Turn whatever the cluster raises into a message. Dask has no common class for it."""
        try:
            yield
        except MarramError:
            raise
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                cause = f"The connection to the scheduler at {self._address} was lost."
                raise MarramError(cause, "Start it again, and repeat the command.") from None
            cause = f"The cluster at {self._address} failed: {type(error).__name__}: {error}"
            raise MarramError(cause, f"See the workers' logs. {_SAME}") from None


class _Batch:
    """Some work, in a class that dask doesn't search for tasks of its own."""

    def __init__(self, work: list[Work], engine: str):
        self.work, self.engine = work, engine


def run_batch(batch: _Batch) -> list[Block]:
    """Run on a worker. Another engine would read the arrays differently, so it must refuse them."""
    if batch.engine != engine():
        raise MarramError("A worker has another version of Marram.", _SAME)
    return [run_block(*work) for work in batch.work]


def engine() -> str:
    """Return a digest of the code that runs a block."""
    here = Path(__file__).parent
    return source_digest(here / "kernel", here / "program.py")
