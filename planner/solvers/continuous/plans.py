"""What the run is told: plans, partial routes, bounds, and why there is no plan."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.model.plan import Route
from planner.solvers.continuous.diagnose.agents import cannot_keep_apart, kept_idle
from planner.solvers.continuous.diagnose.limits import suspect_limits
from planner.solvers.continuous.fleet.priorities import are_apart, keep_apart
from planner.solvers.continuous.fleet.search import FleetSearch
from planner.solvers.continuous.parameters import SOLVE
from planner.solvers.continuous.prover import Prover
from planner.solvers.continuous.refiner import Refiner
from planner.solvers.continuous.tours.evaluator import EvaluatedTour
from planner.solvers.continuous.tours.parallel import ParallelSearch
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.routes import finish_time
from planner.solvers.run import Run


class Searches(NamedTuple):
    """What takes turns at improving a plan."""

    tours: ParallelSearch
    fleet: FleetSearch
    refiner: Refiner


def offer_best(run: Run, searches: Searches) -> None:
    """Offer the best tour if it is new, and tell the search what keeping apart cost it."""
    tours, fleet, refiner = searches
    if tour := tours.unsettled:
        routes = tours.routes(tour)
        if apart := fleet.separate(routes, tour.not_before):
            began = run.stop.elapsed
            run.offer(apart)
            if tours.leaves_slack:
                refiner.propose(apart)
            run.stop.reserve = SOLVE.reserve(run.stop, run.stop.elapsed - began)
        else:
            run.explain(*cannot_keep_apart(run.scenario, routes))
        # A tour that is left to the joint search only has to be bettered to be of interest.
        tours.settle(tour, finish_time(apart) if apart else fleet.finish)


def offer_refined(run: Run, searches: Searches) -> None:
    """Offer what refinement has found."""
    if routes := searches.refiner.take():
        run.offer(routes)


def occupy_refiner(run: Run, searches: Searches) -> None:
    """Give an idle refiner a tour that came close; or with no plan yet, a schedule to repair."""
    tours, _, refiner = searches
    if refiner.has_work or not tours.leaves_slack:
        return
    if tour := tours.take_runner_up():
        if are_apart(run.scenario, routes := tours.routes(tour)):
            refiner.propose(routes)
    elif run.best is None and (rough := tours.take_rough_routes()):
        refiner.propose_rough(rough)


def sow(run: Run, searches: Searches, routes: Sequence[Route]) -> None:
    """Make use of routes for points: as they are, repaired, and as an order to steer."""
    if not routes:
        return
    run.offer(routes, tentative=True)
    searches.refiner.propose_rough(routes)
    while run.best is None and searches.refiner.has_work:  # nothing else is as likely to help
        run.checkpoint()
        searches.refiner.step()
        offer_refined(run, searches)
    if len(routes) == 1:
        number = {target.id: index for index, target in enumerate(run.scenario.targets)}
        searches.tours.suggest("seed", [(number[v.target], v.time) for v in routes[0].visits], 0)


def plan_jointly(run: Run, searches: Searches, is_all_that_is_left: bool) -> None:
    """Take the steps of the joint search that are due after a round, and offer what they find."""
    _, fleet, refiner = searches
    for _ in range(max(fleet.steps_due(), is_all_that_is_left)):
        before = fleet.finish
        fleet.step()
        if fleet.best and fleet.finish < run.best_time:
            run.offer(fleet.best)
        if fleet.best and fleet.finish < before and not are_points(run.scenario):
            refiner.propose(fleet.best)


def offer_partial(run: Run, tours: ParallelSearch, cut_short: bool) -> None:
    """Offer the best tour that may leave targets out. With luck it leaves out none."""
    if not tours.best and not are_points(run.scenario):  # it cannot even get to its end
        run.explain(*suspect_limits(run.scenario, [], cut_short))
    if not (tours.best and (routes := _routes(run, tours, tours.best))):
        return
    met = {visit.target for route in routes for visit in route.visits}
    missed = [target.id for target in run.scenario.targets if target.id not in met]
    if not missed:
        run.offer(routes)
    elif not met or run.offer_partial(routes):
        run.explain(*(kept_idle(run.scenario) or suspect_limits(run.scenario, missed, cut_short)))


def report_proofs(run: Run, prover: Prover, tours: ParallelSearch) -> None:
    """Pass on what is proved, and have the search try the best relaxed tour."""
    if prover.failure:
        run.explain(*prover.failure, proved=True)
    run.raise_bound(prover.bounds.bound)
    prover.observe(tours.take_observations())
    for hint in prover.take_hints():
        tours.suggest(*hint)


def _routes(run: Run, tours: ParallelSearch, tour: EvaluatedTour) -> list[Route] | None:
    routes = tours.routes(tour)
    for leader in range(len(routes)):
        if apart := keep_apart(run.scenario, routes, tour.not_before, run.checkpoint, leader):
            return apart
    run.explain(*cannot_keep_apart(run.scenario, routes))
    return None
