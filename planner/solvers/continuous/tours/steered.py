"""The route evaluator for vehicles with limits, and for ranges."""

import math
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.records import Table
from planner.model.plan import Route
from planner.solvers.continuous.objective import Totals, combined, is_better
from planner.solvers.continuous.paths.leg import FOUND, NONE, OUT_OF_BUDGET
from planner.solvers.continuous.problem import Observation
from planner.solvers.continuous.steering.chains import route_of
from planner.solvers.continuous.steering.passes import Pass, RouteSteering
from planner.solvers.continuous.steering.tables import Itinerary, Label, known_routes
from planner.solvers.continuous.tours.delays import new_delays
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import EvaluatedTour, Instance
from planner.solvers.continuous.tours.learning import learn_delays
from planner.solvers.continuous.tours.outlook import Outlook
from planner.solvers.continuous.tours.parameters import STEERED
from planner.solvers.stop import never

Chain = Table[Label]


class SteeredEvaluator:
    """Evaluates tours for one thread, in passes that each sample round the states of the last.

    Attributes:
        known: Each agent's chain of labels, round which a first pass samples.
        last_chains: Those of the last evaluation, as far as it got.
        usual_delay: How much later than its estimate a leg has lately been.
    """

    is_obstructed = False  # it never hands the order over to the bounds' guide

    def __init__(
        self, instance: Instance, interrupt: Callable[[], None], seeds: tuple[int, ...]
    ) -> None:
        scenes, problem = instance.scenes, instance.problem
        self._scenes, self.problem = scenes, problem
        self._steering = RouteSteering(scenes, self.problem, interrupt, seeds)
        # Turns delay a leg at any time, as static obstacles do.
        self.delays = new_delays(self.problem, scenes[0].scenario.diagonal, np.ones(1, bool))
        self.delays.scales.least = -math.inf  # a leg may be quicker than its estimate
        self.known: Sequence[Chain] = [Label.table(0)] * len(scenes)
        self.last_chains = list(self.known)
        self.observations: deque[Observation] = deque()
        self.legs_given_up, self.usual_delay = 0, 0.0
        self.outlook = Outlook(problem, self.delays, seeds)

    @property
    def work(self) -> int:
        """All the work of its leg searches, in units of about 60 ns."""
        return self._steering.work + self.outlook.work

    def takes_sweeps(self, options: PathOptions) -> bool:
        """Whether a worker must smooth its tours."""
        return False

    def evaluate(
        self,
        order: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
        most_work: float = math.inf,
        latest: float = math.inf,
    ) -> EvaluatedTour | None:
        """Steer a tour that may finish by `latest`. If it falls behind, the rest is reordered."""
        outlook, routes = self.outlook, []
        outlook.begin(order, not_before, options.may_skip)
        for agent in range(len(self._scenes)):
            if not (route := self._first_pass(agent, options, checkpoint, latest)):
                return None
            routes.append(self._improved(agent, route, options, checkpoint, latest))
            outlook.finish(agent, _totals(routes[-1]).finish)
        totals, chains = combined(list(map(_totals, routes))), [r.chain for r in routes]
        not_before = np.minimum(not_before, outlook.tour.not_before)
        return EvaluatedTour(outlook.tour.order.copy(), not_before, options, totals, self, chains)

    def follow(
        self, order: Ints, options: PathOptions, is_exact: bool, checkpoint: Callable[[], None]
    ) -> EvaluatedTour | None:
        """Steer a lone agent through its known chain's order, and its very aims if `is_exact`."""
        not_before = np.zeros(len(self.problem.stops))
        self.outlook.begin(order, not_before, options.may_skip)
        self._begin(0, self.known, 0.0 if is_exact else STEERED.spreads[0], options)
        done = self._steering.go_on(self.outlook.whole_itinerary(0), checkpoint)
        if done.outcome != FOUND:
            return None
        return EvaluatedTour(order, not_before, options, _totals(done), self, [done.chain])

    def routes(self, tour: EvaluatedTour, checkpoint: Callable[[], None] = never) -> list[Route]:
        """Return each agent's route."""
        pairs = enumerate(zip(self._scenes, tour.chains, strict=True))
        return [route_of(self.problem, scene, agent, chain) for agent, (scene, chain) in pairs]

    def _first_pass(
        self, agent: int, options: PathOptions, checkpoint: Callable[[], None], latest: float
    ) -> Pass | None:
        """Steer a few legs at a time, and time the rest of the tour again from where they end."""
        outlook, position = self.outlook, 0
        self._begin(agent, self.known, STEERED.spreads[0], options)
        work_limit = self.work + STEERED.work_per_stop * len(self.problem.stops)
        legs = STEERED.legs_at_a_time(len(self.problem.stops))
        for _ in range(STEERED.most_failures + 2 * len(self.problem.stops) // legs):
            itinerary = outlook.itinerary(agent, position + legs, latest < math.inf)
            done = self._steering.go_on(itinerary, checkpoint)
            self._learn(agent, done, itinerary)
            if done.outcome == FOUND and done.position == len(itinerary.stops):
                return done
            position = done.position
            kept = max(position - 1, 0)
            if outlook.revise(agent, kept, done.chain, latest, done.outcome != FOUND):
                self._steering.rewind(position := kept)
            elif done.outcome != FOUND:
                break
            is_spent = self.work > work_limit and done.outcome != FOUND
            if is_spent or not outlook.may_finish_by(latest * (1 + STEERED.margins[0])):
                break
        self.legs_given_up += done.outcome == OUT_OF_BUDGET and latest == math.inf
        return None

    def _improved(
        self,
        agent: int,
        best: Pass,
        options: PathOptions,
        checkpoint: Callable[[], None],
        latest: float,
    ) -> Pass:
        """Make further passes for as long as a route may yet finish by `latest`."""
        chains, itinerary = list(self.known), self.outlook.whole_itinerary(agent)
        for spread, margin in zip(STEERED.spreads[1:], STEERED.margins, strict=True):
            if latest == math.inf or _totals(best).finish > latest * (1 + margin):
                break
            chains[agent] = best.chain
            self._begin(agent, chains, spread, options)
            done = self._steering.go_on(itinerary, checkpoint)
            before = _totals(best)
            if done.outcome == FOUND and is_better(_totals(done), before):
                best = done
                self._learn(agent, done, itinerary)
            if before.finish - _totals(best).finish < STEERED.least_gain * before.finish:
                break
        return best

    def _begin(
        self, agent: int, chains: Sequence[Chain], spread: float, options: PathOptions
    ) -> None:
        known = known_routes(len(self.problem.stops), list(chains))
        self._steering.begin(agent, known, spread, options.effort, options.may_skip)

    def _learn(self, agent: int, done: Pass, itinerary: Itinerary) -> None:
        failed = NONE if done.outcome == FOUND else int(itinerary.stops[done.position])
        tables = self.problem, self.delays, agent, done.chain
        delay = learn_delays(*tables, failed, itinerary.not_before, self.outlook.departures())
        self.usual_delay += (delay - self.usual_delay) * (0.1 if self.usual_delay else 1.0)
        self.last_chains[agent] = done.chain


def _totals(done: Pass) -> Totals:
    last = done.chain[-1]
    return Totals(done.skipped, 0.0, float(last.departure.time), float(last.travel))
