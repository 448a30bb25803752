"""A small solve that makes a solver call, and so compile, its kernels."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from planner.model.scenario import Scenario
from planner.model.values import Value
from planner.solvers.run import Run
from planner.solvers.stop import Stopped, StopRule

_SCENARIO = {
    "workspace": [-5, -5, 15, 15],
    "horizon": 100,
    "agents": [{"id": "agent", "start": [0, 0], "max_speed": 1}],
    "targets": [
        {"id": "behind", "path": [[0, 10, 0], [100, 10, 5]]},
        {"id": "curved", "curve": "spline", "path": [[0, 0, 9], [50, 2, 8], [100, 0, 7]]},
    ],
    "obstacles": [{"id": "wall", "polygon": [[4, -2], [6, -2], [6, 7], [4, 7]]}],
}


def small_run(limits: Mapping[str, float] | None = None) -> Run:
    """Return a run of a few iterations, with a wall in the way, for an agent with these limits."""
    scenario = Scenario.model_validate(_SCENARIO)
    scenario = scenario.replace(agents=[scenario.agents[0].replace(**limits or {})])
    return Run(scenario, "rehearsal", Value(), StopRule(max_iterations=8))


def rehearse(search: Callable[[Run, Any], None], settings: Value) -> None:
    """Run `search` briefly."""
    with suppress(Stopped):
        search(small_run(), settings)
