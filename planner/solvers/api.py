"""The one way to run any solver."""

import math
import threading
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from planner.errors import InputError
from planner.kernels.child import compiling_in_child
from planner.model.plan import Plan
from planner.model.scenario import Scenario
from planner.model.values import Value
from planner.solvers.micp.settings import MicpSettings
from planner.solvers.registry import DEFAULT_SOLVER, SOLVERS, Solver
from planner.solvers.run import Progress, Run
from planner.solvers.stop import Stopped, StopRule
from planner.trace.events import Observer

_compiling = threading.Lock()
_compiled: set[str] = set()


def solve(
    scenario: Scenario,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = 10.0,
    seed: int = 0,
    *,
    max_iterations: int | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | Callable[[], bool] | None = None,
    start_from: Plan | None = None,
    interpret: bool = False,
    observer: Observer | None = None,
) -> Plan:
    """Plan `scenario`. Finding no plan is no error: see the result's `status` and `reason`.

    Args:
        scenario: What to plan.
        solver: A key of `SOLVERS`.
        time_limit: Seconds, not counting one-time compilation. None for no limit.
        seed: With `max_iterations`, the same seed gives the same plan.
        max_iterations: A limit on work that does not depend on the machine's speed.
        settings: Values for the fields of `SOLVERS[solver].settings`.
        progress: Called on this thread with each better plan, and ten times a second.
        cancel: An event, or a function that returns True, to stop with the best plan so far.
        start_from: A plan to improve, for this scenario or one like it.
        interpret: Compile nothing. Kernels that are not in the cache run as plain Python, which
            is some hundred times slower.
        observer: Called on this thread with each `trace.Event`. Only `tpbs` sends any.

    Raises:
        InputError: The solver, a setting or a limit is wrong, or does not suit the scenario.
    """
    chosen, checked = find_solver(solver), checked_settings(scenario, solver, settings or {})
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit is {time_limit:g}; give a number of seconds above 0.")
    if max_iterations is not None and max_iterations < 1:
        raise InputError(f"The iteration limit is {max_iterations}; give 1 or more.")
    from planner.kernels.dispatcher import if_not_cached  # numba is slow to import

    if not interpret:
        prepare(solver, scenario=scenario)
    search = chosen.load().search
    stop = StopRule(None if time_limit == math.inf else time_limit, max_iterations)
    if cancel is not None:
        stop.cancelled = cancel if callable(cancel) else cancel.is_set
    run = Run(scenario, chosen.name, checked, stop, seed, start_from, progress, observer)
    try:
        with if_not_cached("interpret", run.interrupt) if interpret else nullcontext():
            search(run, checked)
    except Stopped as stopped:
        return run.result(str(stopped))
    return run.result("proof" if run.proved else "finished")


def prepare(
    solver: str = DEFAULT_SOLVER,
    *,
    scenario: Scenario | None = None,
    separate_process: bool = False,
    cancel: threading.Event | None = None,
) -> None:
    """Compile a solver's kernels, or load them from the cache. `solve` does so if need be.

    Args:
        solver: A key of `SOLVERS`.
        scenario: Also compile what only it needs: the kernels for vehicle limits and ranges.
        separate_process: Compile in a child process, so that this one's threads run smoothly.
        cancel: An event that ends that process, and leaves the solver unprepared.
    """
    modules = find_solver(solver).kernel_modules(scenario)
    if _compiled.issuperset(modules) or (separate_process and is_compiled(solver, scenario)):
        return
    if separate_process:
        cancelled = (cancel or threading.Event()).is_set
        with compiling_in_child(_compile, *modules, cancelled=cancelled):
            pass
        if cancelled():
            return
    _compile(*modules)


def _compile(*modules: str) -> None:
    with _compiling:
        for module in modules:
            if module not in _compiled:
                import_module(module).compile_kernels()
                _compiled.add(module)


def is_compiled(solver: str = DEFAULT_SOLVER, scenario: Scenario | None = None) -> bool:
    """Whether a solver needs no compiling. Finding that out loads it from the cache."""
    from planner.kernels.dispatcher import NotCached, if_not_cached  # numba is slow to import

    try:
        with if_not_cached("refuse"):
            prepare(solver, scenario=scenario)
    except NotCached:
        return False
    return True


class Reach(Protocol):
    """The square cells that an agent can get to from its start, for one thread at a time.

    It errs on the large side: no plan has the agent in a cell that is left out. Time goes in
    steps, in each of which the agent can cross eight cells.

    Attributes:
        box: What the cells cover, as (xmin, ymin, xmax, ymax). Row 0 is the lowest.
    """

    box: tuple[float, float, float, float]

    def at(self, time: float) -> NDArray[np.bool_] | None:
        """Return where it can be at `time`; None if that still changes after 400 diagonals."""

    def by(self, time: float) -> NDArray[np.bool_] | None:
        """Return where it can be at any step up to `time`, or None likewise."""


def reach(scenario: Scenario, agent: str) -> Reach:
    """Return where the agent with this id can be, with nothing to meet and no other agents."""
    from planner.solvers.continuous.reach import SweptReach  # numba is slow to import

    agents = {each.id: each for each in scenario.agents}
    if agent not in agents:
        raise InputError(f"There is no agent {agent!r}; choose from {', '.join(agents)}.")
    return SweptReach(scenario, agents[agent])


def save_model(
    scenario: Scenario,
    path: str | Path,
    *,
    settings: Mapping[str, Any] | None = None,
    cancel: threading.Event | None = None,
    cones: bool = False,
) -> bool:
    """Write the program of `micp` with these settings as .mps or .lp. Return False if cancelled.

    With `cones` the speed limit is a quadratic constraint, for solvers such as Gurobi and SCIP.
    Otherwise it is a polygon inside the circle, and every row is linear.
    """
    from planner.solvers.micp.export import write_model  # numba and PuLP are slow to import

    checked = cast(MicpSettings, checked_settings(scenario, "micp", settings or {}))
    stop = StopRule(cancelled=(cancel or threading.Event()).is_set)
    try:
        write_model(Run(scenario, "micp", checked, stop), checked, Path(path), cones)
    except Stopped:
        return False
    return True


def checked_settings(scenario: Scenario, solver: str, values: Mapping[str, Any]) -> Value:
    """Return a solver's settings, or raise InputError if it or they do not suit the scenario."""
    chosen = find_solver(solver)
    if refusal := chosen.refusal(scenario):
        raise InputError(refusal)
    return parse_settings(chosen, values)


def find_solver(name: str) -> Solver:
    """Return a solver by name, or raise InputError."""
    if name not in SOLVERS:
        raise InputError(f"There is no solver {name!r}. Choose from: {', '.join(SOLVERS)}.")
    return SOLVERS[name]


def parse_settings(solver: Solver, values: Mapping[str, Any]) -> Value:
    """Return a solver's settings, or raise InputError."""
    names = list(solver.settings.model_fields)
    try:
        return solver.settings(**values)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            name = str(problem["loc"][0])
            if name in names:
                problems.append(f"{solver.name} setting {name}: {problem['msg'].lower()}.")
            else:
                choices = get_close_matches(name, names, n=1) or names
                problems.append(f"{solver.name} has no setting {name!r}; try {', '.join(choices)}.")
        raise InputError("\n".join(problems)) from None
