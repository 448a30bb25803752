"""Work on another thread."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Task(Generic[Result]):
    """Runs a function that touches no Qt object. Its owner polls it.

    The thread is a daemon, so work that cannot be interrupted never holds up the exit.
    """

    def __init__(self, work: Callable[[], Result]) -> None:
        self.result: Result | None = None
        self.error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def done(self) -> bool:
        """Whether there is a result or an error."""
        return not self._thread.is_alive()

    def wait(self, seconds: float) -> None:
        """Block until it is done, for at most `seconds`."""
        self._thread.join(seconds)

    def _run(self, work: Callable[[], Result]) -> None:
        try:
            self.result = work()
        except Exception as error:
            self.error = error
