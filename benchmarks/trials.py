"""Verified solves of the scenarios in a data folder, and Markdown to report them."""

import csv
import multiprocessing
import os
import re
import statistics
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from planner import SOLVERS, InputError, Plan, Scenario, load_scenario, prepare, solve, verify

NOTHING = "–"


@dataclass(frozen=True)
class Trial:
    """What one solve gave."""

    plan: Plan
    valid: bool
    megabytes: float | None = None
    overrun: float | None = None  # seconds by which the call outlasted its limit

    @property
    def first_plan(self) -> float | None:
        """The seconds until the first plan."""
        return self.plan.history[0][0] if self.valid else None

    @property
    def finish(self) -> float | None:
        """The finish time, if the plan passed the verifier."""
        return self.plan.finish_time if self.valid else None

    @property
    def gap(self) -> float:
        """The proved gap. Without a plan or a bound, nothing is proved: 100%."""
        return self.plan.gap if self.valid and self.plan.gap is not None else 1.0

    def over(self, reference: float | None) -> float | None:
        """Return the share by which it is later than a finish time, if both exist."""
        if self.finish is None or reference is None:
            return None
        return self.finish / reference - 1 if reference else self.finish

    def __str__(self) -> str:
        if self.valid:
            return f"{self.finish:.7g}"
        if self.plan.routes:
            return "INVALID"
        return "infeasible" if self.plan.status == "infeasible" else "no plan"


def judge(scenario: Scenario, plan: Plan) -> Trial:
    """Verify a plan."""
    return Trial(plan, bool(plan.routes) and not verify(scenario, plan))


@dataclass(frozen=True)
class Bench:
    """The data, and how to solve it."""

    folder: Path
    solver: str
    scale: float  # multiplies every time limit
    seed: int
    pattern: str  # which files of a suite to use
    settings: Mapping[str, int] = field(default_factory=dict)  # of `solver`

    def answers(self, table: str) -> list[tuple[Path, dict[str, str]]]:
        """Read a table of answers. Return each chosen scenario's file, with its row."""
        path = self.folder / table
        try:
            with path.open(encoding="utf-8", newline="") as lines:
                rows = [(path.parent / row["file"], row) for row in csv.DictReader(lines)]
        except (OSError, KeyError, UnicodeError):
            raise InputError(f"{path} must be a CSV table with a column `file`.") from None
        chosen = [(file, row) for file, row in rows if file.match(self.pattern)]
        if not chosen:
            raise InputError(f"{path} lists no file that matches {self.pattern}; widen --files.")
        return chosen

    def run(self, path: Path, seconds: float, solver: str | None = None) -> Trial:
        """Solve a freshly loaded scenario, so that no run gains from another's caches."""
        scenario, limit, solver = load_scenario(path), seconds * self.scale, solver or self.solver
        prepare(solver, scenario=scenario)
        began = time.perf_counter()
        settings = self.settings if solver == self.solver else {}
        plan = solve(scenario, solver, limit, self.seed, settings=settings)
        overrun = max(time.perf_counter() - began - limit, 0.0)
        return replace(judge(scenario, plan), overrun=overrun)

    def run_alone(self, path: Path, seconds: float, solver: str | None = None) -> Trial:
        """Solve in a new process, and measure that whole process's peak memory."""
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(self._run_and_weigh, path, seconds, solver).result()

    def _run_and_weigh(self, path: Path, seconds: float, solver: str | None) -> Trial:
        prepare(solver or self.solver)
        return replace(self.run(path, seconds, solver), megabytes=_peak_megabytes())

    def with_one_thread(self) -> "Bench":
        """Return a bench whose solver runs one search. See `one_core` for its helper threads."""
        has_threads = "threads" in SOLVERS[self.solver].settings.model_fields
        return replace(self, settings={"threads": 1} if has_threads else {})

    def limit(self, seconds: float) -> str:
        """Write the limit that is really used."""
        return f"{seconds * self.scale:g} s"


@contextmanager
def one_core() -> Iterator[str]:
    """Keep the whole process on one core if the system allows, and yield words for a heading.

    `threads=1` is not enough: the prover then works on a second thread, beside the one search.
    """
    if not hasattr(os, "sched_setaffinity"):
        yield "one search thread each, NOT pinned: the prover may take a second core"
        return
    cores = os.sched_getaffinity(0)
    _pin({max(cores)})
    try:
        yield "one search thread each, pinned to one core"
    finally:
        _pin(cores)


def _pin(cores: set[int]) -> None:
    """Linux pins a thread at a time, and a new one follows the thread that starts it."""
    os.sched_setaffinity(0, cores)
    for thread in Path("/proc/self/task").glob("*"):
        with suppress(ProcessLookupError):  # it has just ended
            os.sched_setaffinity(int(thread.name), cores)


def _peak_megabytes() -> float | None:
    """Ask Linux. `getrusage` is no use here: it counts the parent's memory too."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else None


def known(values: Iterable[float | None]) -> list[float]:
    """Leave out what is missing."""
    return [value for value in values if value is not None]


def mean(values: Iterable[float | None]) -> float | None:
    """Average what is not missing."""
    present = known(values)
    return statistics.fmean(present) if present else None


def most(values: Iterable[float | None]) -> float | None:
    """Return the greatest value that is not missing."""
    return max(known(values), default=None)


def figure(value: float | None, style: str = "+z.2%") -> str:
    """Write a number that may be missing: by default a signed percentage."""
    return NOTHING if value is None else format(value, style)


def print_head(title: str, *columns: str) -> None:
    """Begin a table."""
    print(f"\n### {title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells: object) -> None:
    """Print a table's row at once, to show progress."""
    print("|", " | ".join(str(cell).replace("|", r"\|") for cell in cells), "|", flush=True)
