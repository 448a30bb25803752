"""How a run ended."""

from typing import Literal

from planner import Plan

Ending = Literal[
    "finished",
    "optimal",
    "infeasible",
    "time_limit",
    "max_iterations",
    "cancelled",
    "edited",
    "interrupted",  # by another solve, by another plan, or by the end of the window
    "failed",
    "opened",
]

ENDING_TEXTS: dict[Ending, str] = {
    "finished": "Finished",
    "optimal": "Proved optimal",
    "infeasible": "None exists",
    "time_limit": "Time limit",
    "max_iterations": "Iteration limit",
    "cancelled": "Cancelled",
    "edited": "Cut by an edit",
    "interrupted": "Interrupted",
    "failed": "Failed",
    "opened": "From a file",
}
# Each follows "Run 2".
ENDING_CLAUSES: dict[Ending, str] = {
    "finished": "finished",
    "optimal": "proved its plan optimal",
    "infeasible": "proved that no plan exists",
    "time_limit": "reached the time limit",
    "max_iterations": "reached the iteration limit",
    "cancelled": "was cancelled",
    "edited": "was cut short by an edit",
    "interrupted": "was interrupted",
    "failed": "failed",
    "opened": "is from a file",
}
_STOPS: dict[str | None, Ending] = {
    "time_limit": "time_limit",
    "max_iterations": "max_iterations",
    "cancelled": "cancelled",
    "crash": "failed",
}


def ending_of(result: Plan) -> Ending:
    """Tell how the solve that returned `result` ended. A proof outranks whatever stopped it."""
    if result.status in ("optimal", "infeasible"):
        return "optimal" if result.routes else "infeasible"
    return _STOPS.get(result.stopped_by, "finished")
