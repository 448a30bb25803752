"""The route evaluator for vehicles with limits, and for ranges."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.kernels.records import Table
from planner.model.plan import Route
from planner.solvers.continuous.objective import Totals, combined, is_better
from planner.solvers.continuous.paths.leg import FOUND, NONE, OUT_OF_BUDGET, Leg
from planner.solvers.continuous.problem import Observation, Problem, end_stop
from planner.solvers.continuous.steering.chains import route_of
from planner.solvers.continuous.steering.guide import Guide
from planner.solvers.continuous.steering.moves import new_trajectory
from planner.solvers.continuous.steering.route import (
    NEEDS_GUIDE,
    PAUSED,
    ROUND_WALLS,
    chain_to_best,
    steer_route,
)
from planner.solvers.continuous.steering.tables import (
    VIA,
    KnownRoutes,
    Label,
    Vertex,
    known_routes,
    new_search,
)
from planner.solvers.continuous.tours.delays import (
    Delays,
    moving_key,
    new_delays,
    pair_number,
    remember,
    static_key,
)
from planner.solvers.continuous.tours.evaluation import PathOptions, leg_delay
from planner.solvers.continuous.tours.evaluator import EvaluatedTour, Instance, stops_by_agent
from planner.solvers.continuous.tours.parameters import STEERED
from planner.solvers.continuous.vehicles.state import load
from planner.solvers.stop import never

Chain = Table[Label]


class _Steered(NamedTuple):
    """One agent's route."""

    chain: Chain
    totals: Totals


class SteeredEvaluator:
    """Evaluates tours for one thread, in passes that each sample round the states of the last.

    Attributes:
        known: Each agent's chain of labels in the best tour, round which a first pass samples.
    """

    is_obstructed = False  # it never hands the order over to the bounds' guide

    def __init__(
        self, instance: Instance, interrupt: Callable[[], None], seeds: tuple[int, ...]
    ) -> None:
        scenes, problem = instance.scenes, instance.problem
        self._scenes, self.problem = scenes, problem._replace(agents=problem.agents.copy())
        scenario = scenes[0].scenario
        is_static = [each.is_static(scenario.horizon) for each in scenario.obstacles]
        self._is_static = np.array(is_static, bool)
        self.delays = new_delays(self.problem, scenario.diagonal, self._is_static)
        self.known: Sequence[Chain] = [Label.table(0)] * len(scenes)
        self._search, self._unwritten = new_search(len(problem.stops), seeds), new_trajectory(0)
        self._indices = np.empty(len(self._search.labels), np.int64)
        self._guide = cache(lambda agent: Guide(scenes[agent], interrupt))
        self.observations: deque[Observation] = deque()
        self.legs_given_up = 0

    @property
    def work(self) -> int:
        """All the work of its leg searches, in units of about 60 ns."""
        return int(self._search.leg.work)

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
        """Steer each agent through its stops, with more passes if it may finish by `latest`."""
        routes = []
        for agent, stops in enumerate(stops_by_agent(self.problem, order)):
            stops = stops[: len(stops) - self.problem.agents[agent].open_end]
            route = self._best_pass(agent, stops, not_before, options, checkpoint, latest)
            if route is None:
                return None
            routes.append(route)
        totals, chains = combined([r.totals for r in routes]), [r.chain for r in routes]
        return EvaluatedTour(order.copy(), not_before.copy(), options, totals, self, chains)

    def mean_delay(self, order: Ints, checkpoint: Callable[[], None]) -> float:
        """Follow as much of a tour as can be, and return what obstacles add to a leg."""
        not_before, delay, legs = np.zeros(len(self.problem.stops)), 0.0, 0
        known = known_routes(len(not_before), list(self.known))
        for agent, stops in enumerate(stops_by_agent(self.problem, order)):
            options = PathOptions(may_skip=True)
            self._steer(agent, stops[:-1], not_before, options, known, 1.0, checkpoint)
            chain = self._chain()
            delay += _learn(self.problem, self.delays, agent, chain, not_before, NONE)
            legs += int((chain["stop"] >= 0).sum())
        return delay / max(legs, 1)

    def routes(self, tour: EvaluatedTour, checkpoint: Callable[[], None] = never) -> list[Route]:
        """Return each agent's route."""
        pairs = enumerate(zip(self._scenes, tour.chains, strict=True))
        return [route_of(self.problem, scene, agent, chain) for agent, (scene, chain) in pairs]

    def _best_pass(
        self,
        agent: int,
        stops: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
        latest: float,
    ) -> _Steered | None:
        chains, best = list(self.known), None
        for spread, margin in zip(STEERED.spreads, STEERED.margins, strict=True):
            known = known_routes(len(not_before), chains)
            outcome = self._steer(agent, stops, not_before, options, known, spread, checkpoint)
            chain, leg = self._chain(), self._search.leg
            if best is None and len(self.delays.entries):
                failed = NONE if outcome == FOUND else int(leg.stop)
                _learn(self.problem, self.delays, agent, chain, not_before, failed)
            self.legs_given_up += outcome == OUT_OF_BUDGET and best is None
            if outcome != FOUND:
                break
            finish, travel = float(chain[-1].departure.time), float(chain[-1].travel)
            route = _Steered(chain, Totals(float(leg.skipped), 0.0, finish, travel))
            best = route if best is None or is_better(route.totals, best.totals) else best
            if best.totals.finish > latest * (1 + margin) or latest == math.inf:
                break
            chains[agent] = best.chain
        return best

    def _steer(
        self,
        agent: int,
        stops: Ints,
        not_before: Floats,
        options: PathOptions,
        known: KnownRoutes,
        spread: float,
        checkpoint: Callable[[], None],
    ) -> int:
        """Make one pass along a route, and return its outcome."""
        leg = self._search.leg
        leg.agent, leg.labels, leg.spread = agent, 0, spread
        leg.effort, leg.may_skip = min(options.effort, STEERED.most_effort), options.may_skip
        tables = self.problem, self._scenes[agent].world, self._is_static, known, self._search
        while (outcome := steer_route(*tables, stops, not_before, self._unwritten)) < FOUND:
            if outcome == NEEDS_GUIDE:
                self._find_guide(options.effort - 1, checkpoint)
            assert outcome in (NEEDS_GUIDE, PAUSED)
            checkpoint()
        return outcome

    def _find_guide(self, level: int, checkpoint: Callable[[], None]) -> None:
        leg, room = self._search.leg, self._search.guide
        guide, start = self._guide(int(leg.agent)), self._chain()[-1].departure
        ends = Event(*start.item()[:3]), int(leg.stop), float(leg.not_before)  # type: ignore[attr-defined]
        before = guide.work
        if leg.guidance == ROUND_WALLS:
            way = guide.round_walls(*ends, checkpoint)
        else:
            way = guide.swept(*ends, level, checkpoint)
        leg.guide_vertices = count = len(way) if len(way) <= len(room) else 0
        room[:count] = np.asarray(Vertex.from_rows(way[:count]))
        leg.work += guide.work - before

    def _chain(self) -> Chain:
        """Return the best chain as far as the last pass got."""
        count = chain_to_best(self._search, self._indices)
        return self._search.labels[self._indices[:count][::-1]]


@kernel
def _learn(
    problem: Problem, delays: Delays, agent: int, chain: Chain, not_before: Floats, failed: int
) -> float:
    """Remember what obstacles cost on each leg of a chain, and on one that failed. Add it up."""
    source, start, total = end_stop(problem, agent), load(chain[0].departure), 0.0
    for index in range(1, len(chain) + (failed != NONE)):
        label = chain[min(index, len(chain) - 1)]
        stop, arrival = (
            (label.stop, label.arrival.time) if index < len(chain) else (failed, math.inf)
        )
        if stop == VIA:
            continue
        delay, pair = 0.0, pair_number(problem, agent, source, stop)
        if label.was_held_up or arrival == math.inf:
            delay = leg_delay(
                problem, delays, Leg(agent, stop, start, not_before[stop], 0.0), arrival
            )
        remember(delays, moving_key(delays, pair, start.time), delay, start.time)
        if delays.scales.static_slot and arrival < math.inf:
            key = static_key(problem, delays, pair, source, stop, start.time)
            remember(delays, key, delay, start.time)
        total += min(delay, delays.scales.slot)
        source, start = stop, load(label.departure)
    return total
