"""When a search ends."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, field
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")
_SECONDS_BETWEEN_LOOKS = 0.02


@dataclass
class StopRule:
    """A time limit, an iteration limit and a way to cancel, whichever comes first."""

    time_limit: float | None = None
    max_iterations: int | None = None
    cancelled: Callable[[], bool] = lambda: False
    iterations: int = 0
    started: float = field(default_factory=time.perf_counter)
    reserve: float = 0.0  # seconds before the limit at which to stop, so as to wind up in time

    @property
    def elapsed(self) -> float:
        """Seconds since the start."""
        return time.perf_counter() - self.started

    @property
    def fraction(self) -> float:
        """How much of the nearer limit is used, from 0 to 1."""
        shares = [0.0]
        if self.time_limit:
            shares.append(self.elapsed / self.time_limit)
        if self.max_iterations:
            shares.append(self.iterations / self.max_iterations)
        return min(1.0, max(shares))

    @property
    def budget_used(self) -> float:
        """The share that steers a search. With an iteration limit the clock has no say in it."""
        if self.max_iterations:
            return min(1.0, self.iterations / self.max_iterations)
        return min(1.0, (self.elapsed + self.reserve) / self.time_limit) if self.time_limit else 0.0

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time that a block takes out of the count."""
        before = self.elapsed
        try:
            yield
        finally:
            self.started = time.perf_counter() - before

    def interruption(self) -> str | None:
        """Name what ends the search even in the middle of an iteration, if anything does."""
        if self.cancelled():
            return "cancelled"
        if self.time_limit is not None and self.elapsed >= self.time_limit - self.reserve:
            return "time_limit"
        return None

    def iterations_spent(self) -> bool:
        """Whether the iteration limit forbids another iteration."""
        return self.max_iterations is not None and self.iterations >= self.max_iterations


class Stopped(Exception):
    """Unwinds a solver. `solve` catches it and returns the best plan so far."""


def never() -> None:
    """Interrupt nothing."""


def interruptibly(work: Callable[[], Result], interrupt: Callable[[], None]) -> Result:
    """Do work that has no checkpoints, such as GEOS's, on a thread that can be left to finish."""
    future: Future[Result] = Future()

    def finish() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # A daemon, or the program would wait for it on exit.
    Thread(target=copy_context().run, args=(finish,), daemon=True).start()
    while not wait([future], _SECONDS_BETWEEN_LOOKS).done:
        interrupt()
    return future.result()
