"""The schedule of a tour that is being steered: true so far, and an estimate from there on.

A true leg is seldom just as long as its estimate, and among moving targets the error grows. So the
rest of the tour is timed again from each true state, and annealed if it no longer looks good.
"""

import math

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.records import Table
from planner.model.plan import Route
from planner.model.scenario import Scenario
from planner.solvers.continuous.objective import Penalties, Totals, is_better
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.tables import Itinerary, Label
from planner.solvers.continuous.tours.anneal import Annealing, anneal, extend, new_annealing
from planner.solvers.continuous.tours.delays import Delays
from planner.solvers.continuous.tours.evaluator import stops_by_agent
from planner.solvers.continuous.tours.parameters import ANNEALING, STEERED
from planner.solvers.continuous.tours.schedule import ROUTE_END, Rules, Tour
from planner.solvers.routes import make_route


class Outlook:
    """Holds one tour after another.

    Attributes:
        tour: The tour in hand.
        work: Of all its annealing, in the units of a leg search.
    """

    def __init__(self, problem: Problem, delays: Delays, seeds: tuple[int, ...]) -> None:
        self._problem, self._delays = problem, delays
        self._state = new_annealing(problem, (*seeds, 0))
        self.tour, self.work = self._state.tour, 0
        travel = ANNEALING.travel_penalty / len(problem.agents)
        skip = ANNEALING.skip_penalty * problem.horizon
        self._rules = Rules(Penalties(skip, STEERED.lateness_penalty, travel), False)
        self._totals = Totals(0.0, 0.0, 0.0, 0.0)

    def begin(self, order: Ints, not_before: Floats, may_skip: bool) -> Totals:
        """Take a tour, and return its estimate."""
        self._rules = self._rules._replace(may_skip=may_skip, long_gap=0.0)
        self.tour.order[:], self.tour.not_before[:] = order, not_before
        extend(self._problem, self._delays, self._state, len(order), order[:0], self._rules)
        if not may_skip:  # so that a small delay makes a visit late, and does not move its window
            long_gap = STEERED.long_gap_legs * self._leg_time()
            self._rules = self._rules._replace(long_gap=long_gap)
        self._totals = self._anneal(self._state, 0)
        return self._totals

    def departures(self) -> Floats:
        """Return when the schedule sets out for each stop."""
        times = np.empty(len(self._problem.stops))
        times[self._stops()] = self.tour.schedule["departure"]["time"][:-1]
        return times

    def itinerary(self, agent: int, until: int, is_hurried: bool) -> Itinerary:
        """Return an agent's stops. If it `is_hurried`, none may be met far behind the schedule."""
        whole, schedule = self.whole_itinerary(agent), self.tour.schedule[1:]
        if is_hurried or len(whole.stops) > STEERED.legs_at_a_time(len(whole.latest)):
            patience = STEERED.patience_legs * (self._leg_time() + schedule["travel"])
            latest = schedule["arrival"]["time"] + np.where(schedule["lateness"], np.inf, patience)
            whole.latest[self._stops()] = latest if not self._rules.may_skip else np.inf
        return whole._replace(until=min(until, whole.until))

    def whole_itinerary(self, agent: int) -> Itinerary:
        """Return an agent's stops, with no deadline for any."""
        stops = stops_by_agent(self._problem, self.tour.order)[agent]
        stops = stops[: len(stops) - self._problem.agents[agent].open_end]
        latest = np.full(len(self._problem.stops), math.inf)
        return Itinerary(stops, self.tour.not_before, latest, len(stops))

    def revise(
        self, agent: int, kept: int, chain: Table[Label], latest: float, has_failed: bool
    ) -> bool:
        """Time the tour again after an agent's first stops, which are `kept`.

        If it would then not finish by `latest`, reorder it. Return whether that changes it.
        """
        tour, position = self.tour, int(np.flatnonzero(self.tour.order == ROUTE_END)[agent]) + kept
        if len(met := np.flatnonzero(chain["stop"] == tour.order[position])) and kept:
            tour.schedule[position].departure = chain[int(met[0])].departure
        rest = _after(self._state, position)
        best = self._anneal(rest, 0)
        before = order, not_before = rest.best_order.copy(), tour.not_before.copy()
        for attempt in range(STEERED.revisions):
            is_sound = not (best.lateness or (has_failed and attempt == 0))
            if is_sound and (attempt or best.finish < latest < math.inf):
                break
            totals = self._anneal(rest, STEERED.revision_work * len(rest.tour.order))
            if is_better(totals, best):
                best, order, not_before = (
                    totals,
                    rest.best_order.copy(),
                    rest.best_not_before.copy(),
                )
                done = tour.order[: position + 1]
                not_before[done[done != ROUTE_END]] = before[1][done[done != ROUTE_END]]
        rest.tour.order[:], tour.not_before[:] = order, not_before
        self._totals = self._anneal(rest, 0)
        return order is not before[0]

    def finish(self, agent: int, time: float) -> None:
        """Record when an agent truly finishes."""
        self.tour.finishes[agent] = time

    def may_finish_by(self, time: float) -> bool:
        """Whether the tour is worth going on with."""
        return time == math.inf or (self._totals.finish <= time and not self._totals.lateness)

    def rough_routes(self, scenario: Scenario) -> list[Route]:
        """Return straight legs from each scheduled visit to the next."""
        routes, timings = [], iter(self.tour.schedule[1:])
        for agent, stops in zip(
            scenario.agents, stops_by_agent(self._problem, self.tour.order), strict=True
        ):
            rows, meetings = [[0.0, *agent.start]], []
            for stop, timing in zip(stops.tolist(), timings, strict=False):
                time, place = float(timing.arrival.time), (timing.arrival.x, timing.arrival.y)
                rows.append([time, *map(float, place)])
                if stop < len(scenario.targets):
                    meetings.append((target := scenario.targets[stop], time))
                    escort = target.motion.polyline(
                        time, time + target.service, scenario.length_tolerance * 100
                    )
                    escort[:, 1:] += place - escort[0, 1:]
                    rows += escort[1:].tolist()
            routes.append(make_route(scenario, agent, meetings, rows))
        return routes

    def _anneal(self, state: Annealing, work: int) -> Totals:
        self.work += STEERED.position_work * (work + len(state.tour.order))
        temperature = STEERED.revision_temperature * self._leg_time()
        return anneal(self._problem, self._delays, state, self._rules, temperature, work)[0]

    def _leg_time(self) -> float:
        return float(self.tour.schedule["travel"][1:].mean())

    def _stops(self) -> Ints:
        return np.concatenate(stops_by_agent(self._problem, self.tour.order))


def _after(state: Annealing, position: int) -> Annealing:
    """Return a view of a search in which the positions up to this one are fixed."""

    def rest(tour: Tour) -> Tour:
        return tour._replace(order=tour.order[position:], schedule=tour.schedule[position:])

    best_order = state.best_order[position:]
    return state._replace(tour=rest(state.tour), draft=rest(state.draft), best_order=best_order)
