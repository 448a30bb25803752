"""The one definition of "better": for finished tours, and as a cost that steers the search."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.kernels.arrays import Floats
from planner.kernels.jit import inline
from planner.solvers.continuous.problem import Problem


class ObjectiveParameters(NamedTuple):
    """Tuning numbers of the objective."""

    tie_break: float = 1e-6  # the weight of travel between tours that finish together
    mean_share: float = 0.2  # of the cost: agents that do not finish last must still matter
    optimism: float = 1.003  # an estimate may be too long by this factor
    finish_gain: float = 1e-6  # the least share of the finish time that counts as progress
    travel_gain: float = 1e-3  # and of the travel time


OBJECTIVE = ObjectiveParameters()


class Totals(NamedTuple):
    """All that a tour is judged by."""

    skipped: float  # the sum of `skip_loss` over the targets that it leaves out
    lateness: float  # the time by which it misses windows; above 0 it is no plan
    finish: float  # when the last agent finishes
    travel: float  # the time under way, of all agents


class Penalties(NamedTuple):
    """What the search pays for a unit of each total, in units of finish time."""

    skipped: float
    lateness: float
    travel: float


def rank(totals: Totals) -> tuple[float, float, float]:
    """Return a key that sorts the better tour first."""
    return totals.skipped, totals.lateness, totals.finish + OBJECTIVE.tie_break * totals.travel


compiled_rank = inline(rank)


def is_better(totals: Totals, rival: Totals) -> bool:
    """Whether a tour beats a rival."""
    return rank(totals) < rank(rival)


def is_promising(estimate: Totals, rival: Totals) -> bool:
    """Whether a tour may beat a rival, once it is evaluated among the obstacles."""
    return is_better(estimate._replace(finish=estimate.finish / OBJECTIVE.optimism), rival)


def is_progress(totals: Totals, before: Totals) -> bool:
    """Whether a better tour gains enough to show that the search has not stalled."""
    return (
        totals.skipped < before.skipped
        or totals.finish < before.finish * (1 - OBJECTIVE.finish_gain)
        or totals.travel < before.travel * (1 - OBJECTIVE.travel_gain)
    )


def combined(routes: Sequence[Totals]) -> Totals:
    """Return a tour's totals, given those of each agent's route."""
    skipped, lateness, finishes, travel = zip(*routes, strict=True)
    return Totals(sum(skipped), sum(lateness), max(finishes), sum(travel))


@inline
def skip_loss(problem: Problem, stop: int) -> float:
    """Return what is lost by leaving a target out. All count alike."""
    return 1.0


@inline
def penalty(penalties: Penalties, skipped: float, lateness: float, travel: float) -> float:
    """Return the search's cost of some totals, or of a change in them."""
    return penalties.skipped * skipped + penalties.lateness * lateness + penalties.travel * travel


@inline
def last_finish(finishes: Floats) -> float:
    """Return when the last agent finishes."""
    last = 0.0
    for finish in finishes:  # numpy's reductions are far slower to compile
        last = max(last, finish)
    return last


@inline
def finish_cost(finishes: Floats) -> float:
    """Return the search's cost of the agents' finish times."""
    total, share = 0.0, OBJECTIVE.mean_share
    for finish in finishes:
        total += finish
    return (1 - share) * last_finish(finishes) + share * total / len(finishes)


@inline
def push_cost(finishes: Floats, agent: int, push: float, last: float) -> float:
    """Return what `finish_cost` gains if one agent finishes `push` later, given `last_finish`."""
    beyond: float = max(finishes[agent] + push - last, 0.0)
    return (1 - OBJECTIVE.mean_share) * beyond + OBJECTIVE.mean_share * push / len(finishes)


@inline
def search_cost(finishes: Floats, totals: Totals, penalties: Penalties) -> float:
    """Return what the annealing minimises."""
    extra = penalty(penalties, totals.skipped, totals.lateness, totals.travel)
    return finish_cost(finishes) + extra
