"""Runs blocks of histories side by side, and hands them back in order."""

import os
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event
from typing import NamedTuple, Protocol

from marram.simulation.program import Block, Program, compile_kernel, run_block

MOST_THREADS = 1024


class Work(NamedTuple):
    """The arguments of `run_block`."""

    program: Program
    seed: int
    first: int
    histories: int


class Workers(Protocol):
    """Threads here, or a cluster."""

    def run(self, work: Iterable[Work]) -> Generator[Block, None, None]:
        """Yield each block in the order asked for. Closing the generator abandons the rest."""


class Threads:
    """This computer's cores: all of them by default."""

    def __init__(self, count: int | None = None):
        own = getattr(os, "sched_getaffinity", None)
        self.count = count or (len(own(0)) if own else os.cpu_count() or 1)

    def run(self, work: Iterable[Work]) -> Generator[Block, None, None]:
        compile_kernel()  # in this thread, where Ctrl-C can stop it
        stop = Event()
        running: deque[Future[Block]] = deque()
        pool = ThreadPoolExecutor(self.count)
        try:
            for block in work:
                running.append(pool.submit(run_block, *block, stop))
                if len(running) > 2 * self.count:
                    yield _result(running.popleft())
            while running:
                yield _result(running.popleft())
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def _result(future: Future[Block]) -> Block:
    # On Windows a wait with no time-out is deaf to Ctrl-C.
    while not wait([future], timeout=0.2).done:
        pass
    return future.result()
