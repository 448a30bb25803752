"""What the run is told: plans, partial routes, bounds, and why there is no plan."""

import math

from planner.model.plan import Route
from planner.solvers.continuous.diagnose.agents import cannot_keep_apart
from planner.solvers.continuous.diagnose.reasons import left_out
from planner.solvers.continuous.fleet.priorities import keep_apart
from planner.solvers.continuous.prover import Prover
from planner.solvers.continuous.tours.evaluator import EvaluatedTour
from planner.solvers.continuous.tours.parallel import ParallelSearch
from planner.solvers.routes import finish_time
from planner.solvers.run import Run


def offer_best(run: Run, tours: ParallelSearch) -> None:
    """Offer the best tour if it is new, and tell the search what keeping apart cost it."""
    if tour := tours.unsettled:
        if routes := _routes(run, tours, tour):
            run.offer(routes)
        tours.settle(tour, finish_time(routes) if routes else math.inf)


def offer_partial(run: Run, tours: ParallelSearch) -> None:
    """Offer the best tour that may leave targets out. With luck it leaves out none."""
    if not (tours.best and (routes := _routes(run, tours, tours.best))):
        return
    met = {visit.target for route in routes for visit in route.visits}
    missed = [target.id for target in run.scenario.targets if target.id not in met]
    if not missed:
        run.offer(routes)
    elif not met or run.offer_partial(routes):
        run.explain(*left_out(missed, gave_up="legs_given_up" in run.details))


def report_proofs(run: Run, prover: Prover, tours: ParallelSearch) -> None:
    """Pass on what is proved, and have the search try the best relaxed tour."""
    if prover.failure:
        run.explain(*prover.failure, proved=True)
    else:
        run.raise_bound(prover.bounds.bound)
    if prover.bounds.hint:
        tours.suggest(prover.bounds.hint, prover.hint_level)
        prover.bounds.hint = None


def _routes(run: Run, tours: ParallelSearch, tour: EvaluatedTour) -> list[Route] | None:
    routes = tours.routes(tour)
    apart = keep_apart(run.scenario, routes, tour.not_before, run.checkpoint)
    if apart is None:
        run.explain(*cannot_keep_apart(run.scenario, routes))
    return apart
