"""Workers on all cores, in rounds. They share only between rounds, so a seed fixes the result."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextvars import copy_context
from dataclasses import replace
from functools import partial

import numpy as np

from planner.model.plan import Route
from planner.solvers.continuous.objective import OBJECTIVE, is_progress, rank
from planner.solvers.continuous.problem import Observation
from planner.solvers.continuous.sweep.parameters import SWEEP
from planner.solvers.continuous.tours.construct import greedy_order, order_of_plan
from planner.solvers.continuous.tours.delays import set_allowance
from planner.solvers.continuous.tours.evaluator import EvaluatedTour, Instance, RouteEvaluator
from planner.solvers.continuous.tours.fixed_targets import TspSearches, is_tsp
from planner.solvers.continuous.tours.parameters import ANNEALING, EVALUATION, STEERED
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.steered_worker import SteeredWorker
from planner.solvers.continuous.tours.worker import Worker
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.run import Run


class ParallelSearch:
    """Keeps the best tour that any worker has evaluated.

    Attributes:
        best: That tour. Until it is settled, its agents may still collide with each other.
        rounds: How many have been played.
        idle_rounds: And how many since the last progress.
    """

    def __init__(
        self, run: Run, instance: Instance, pool: Executor, threads: int, may_skip: bool = False
    ) -> None:
        self.best: EvaluatedTour | None = None
        self.rounds = self.idle_rounds = self._settled_in = self._legs_given_up = 0
        self._settled: EvaluatedTour | None = None
        self._harder_is_due, self._coarse_until = False, 0
        self._suggested: set[tuple[int, ...]] = set()
        self._refined: set[bytes] = set()  # orders
        self._run, self._instance, self._pool = run, instance, pool
        self._targets = len(run.scenario.targets)
        self._stuck_at = ANNEALING.stuck_rounds(self._targets)
        self._patience, is_steered = ANNEALING.patience(self._targets), not are_points(run.scenario)
        self._patience *= STEERED.patience if is_steered else 1
        self._stuck_at *= STEERED.patience if is_steered else 1
        new_worker = SteeredWorker if is_steered else Worker
        self._workers: list[Worker] = [
            new_worker(instance, (run.seed, number), may_skip, run.interrupt)
            for number in range(threads)
        ]
        self._tsp: TspSearches | None = None
        if not may_skip and is_tsp(instance):
            self._tsp = TspSearches(instance, warm_start=run.start_from is not None)
        order = order_of_plan(run.scenario, run.best or run.start_from)
        is_long = self._targets > ANNEALING.long_tour * len(instance.scenes)
        if is_long and instance.problem.stops["top_speed"].any() and not may_skip:
            order = self._prepare_long_tour(order)
        self._begin(order)
        if is_steered and (plan := run.best or run.start_from):
            for worker in self._steered_workers:
                worker.recall(run.scenario, plan.routes or plan.partial)

    @property
    def exhausted(self) -> bool:
        """Whether further rounds are unlikely to help."""
        if self._harder_is_due or any(worker.is_busy for worker in self._workers):
            return False
        may_have_missed = self._run.scenario.obstacles or not are_points(self._run.scenario)
        if self.best is None and may_have_missed and self._workers[0].can_try_harder:
            return False
        stalled = self._tsp is not None and self._tsp.stalled
        return stalled or self.idle_rounds > self._patience

    @property
    def is_obstructed(self) -> bool:
        """Whether legs often need sweeps. Relaxed tours are then a better guide than annealing."""
        return self._workers[0].evaluator.is_obstructed

    @property
    def leaves_slack(self) -> bool:
        """Whether its routes may gain by continuous refinement."""
        return bool(self._steered_workers) and not (self._tsp and self._tsp.rounds == math.inf)

    @property
    def _steered_workers(self) -> list[SteeredWorker]:
        return [worker for worker in self._workers if isinstance(worker, SteeredWorker)]

    def take_runner_up(self) -> EvaluatedTour | None:
        """Return a steered tour of a new order that, once refined, may beat the best."""
        tours = [tour for worker in self._steered_workers for tour in worker.runners_up()]
        tours = [tour for tour in tours if tour.order.tobytes() not in self._refined]
        if tour := min(tours, key=lambda each: rank(each.totals), default=None):
            self._refined.add(tour.order.tobytes())
        return tour

    def take_rough_routes(self) -> list[Route] | None:
        """Return straight routes along a schedule that could not be steered, if one is new."""
        for worker in self._steered_workers:
            if worker.failures:
                return worker.rough_routes(self._run.scenario)
        return None

    @property
    def unsettled(self) -> EvaluatedTour | None:
        """The best tour, if it is new since the last call of `settle`."""
        return None if self.best is self._settled else self.best

    def with_skipping(self) -> "ParallelSearch":
        """Return a search that goes on from this one's order, and may leave targets out."""
        search = ParallelSearch(self._run, self._instance, self._pool, len(self._workers), True)
        if self._workers[0].ready:
            search._begin(self._workers[0].order.tolist())
        return search

    def first_try(self) -> None:
        """Evaluate the starting order at once, if it is quick to complete."""
        self._workers[0].complete()
        self._share()

    def play_round(self, other_job: Callable[[], None] | None = None) -> None:
        """Let each worker work for a moment. Another job takes the place of the last one.

        While tours are steered, that worker follows the job on the same thread instead.
        """
        jobs: list[Callable[[], None]] = [partial(self._step, w) for w in self._workers]
        if other_job and len(jobs) > 1 and self._steered_workers and not self._tsp:
            steer = jobs[-1]  # takes far longer than the other job, whose thread would idle
            jobs[-1] = partial(_in_turn, other_job, steer)
        elif other_job:
            jobs[max(len(jobs) - 1, 1) :] = [other_job]
        futures = [self._pool.submit(copy_context().run, job) for job in jobs[1:]]
        try:
            jobs[0]()
        finally:
            errors = [future.exception() for future in futures]
            self._share()
        if error := next(filter(None, errors), None):
            raise error
        if self._tsp and self._tsp.is_over(self.rounds):
            self._tsp = None
        self.rounds += 1
        self.idle_rounds += 1
        self._try_harder_if_due()

    def suggest(self, origin: str, visits: Sequence[tuple[int, float]], level: int) -> None:
        """Try a lone agent's visits: in their intervals, at once, and at their times.

        An order gets a raster of this level only once it has had its turn on a coarse one.
        """
        problem, order = self._instance.problem, [ROUTE_END, *dict(visits), ROUTE_END]
        at_once, in_intervals, on_time = np.zeros((3, len(problem.stops)))
        first, speed = problem.first[0], problem.agents[0].max_speed
        for target, time in visits:
            begins = problem.intervals["begin"][first[target] : first[target + 1]]
            in_intervals[target] = begins[begins <= time].max(initial=0.0)
            is_fast = problem.stops[target].top_speed > speed
            on_time[target] = time if is_fast else in_intervals[target]
        schedules = [in_intervals, at_once, on_time]
        effort = min(level + 1, SWEEP.levels)
        if tuple(order) not in self._suggested:
            self._suggested.add(tuple(order))
            effort, self._coarse_until = 1, self.rounds + ANNEALING.coarse_rounds
        self._workers[0].suggest(origin, np.array(order), schedules, effort)

    def take_observations(self) -> list[Observation]:
        """Return what sweeps have found since the last call."""
        queues = [worker.evaluator.observations for worker in self._workers]
        return [queue.popleft() for queue in queues for _ in range(len(queue))]

    def routes(self, tour: EvaluatedTour) -> list[Route]:
        """Return each agent's route, with no regard for the others."""
        return tour.evaluator.routes(tour, self._run.interrupt)

    def settle(self, tour: EvaluatedTour, finish: float) -> None:
        """Record when the best tour finishes once its agents keep apart; inf if they cannot."""
        self._refined.add(tour.order.tobytes())
        if finish > tour.totals.finish * (1 + OBJECTIVE.finish_gain):
            for worker in self._workers:
                worker.held_up[tour.order.tobytes()] = finish
            tour = replace(tour, totals=tour.totals._replace(finish=finish))
        if finish < math.inf and tour.beats(self._settled):
            self._settled, self._settled_in = tour, self.rounds - self.idle_rounds
        self.best, self.idle_rounds = self._settled, self.rounds - self._settled_in
        for worker in self._workers:
            worker.best = self.best

    def _try_harder_if_due(self) -> None:
        """The roadmap alone is nearly always enough, and each finer raster is far slower."""
        patience, worker = self._patience, self._workers[0]
        stuck = self.best is None and self.rounds >= self._stuck_at
        self._harder_is_due |= stuck or self.idle_rounds == patience // 2
        if self._harder_is_due and not (worker.sweeps and self.rounds < self._coarse_until):
            self._stuck_at = min(self._stuck_at * ANNEALING.stuck_growth, self.rounds + patience)
            self._harder_is_due = False
            worker.try_harder()

    def _begin(self, order: list[int]) -> None:
        for worker in self._workers:
            worker.begin(order)

    def _prepare_long_tour(self, order: list[int]) -> list[int]:
        """Set the allowance for delays, and return a better start than an empty order."""
        problem, checkpoint, allowance = self._instance.problem, self._run.checkpoint, 0.0
        is_empty = max(order) == ROUTE_END
        evaluator = self._workers[0].evaluator
        if self._run.scenario.obstacles and isinstance(evaluator, RouteEvaluator):
            rough = greedy_order(problem, 0.0, [0.0], checkpoint) if is_empty else order
            delay = evaluator.mean_delay(np.array(rough), checkpoint)
            allowance = EVALUATION.caution * delay
            for worker in self._workers:
                set_allowance(worker.evaluator.delays, allowance)
        if not is_empty or len(problem.agents) > 1:
            return order
        urgencies = ANNEALING.urgencies[: 1 + ANNEALING.greedy_pairs // self._targets**2]
        return greedy_order(problem, allowance, urgencies, checkpoint)

    def _step(self, worker: Worker) -> None:
        if self._tsp and worker.ready and not worker.is_busy:
            self._tsp.step(worker, self.rounds, self._run.stop.budget_used)
        else:
            worker.step(self._run.stop.budget_used)

    def _share(self) -> None:
        before = self.best
        for worker in self._workers:
            if worker.best and worker.best.beats(self.best):
                self.best = worker.best
        if self.best and (before is None or is_progress(self.best.totals, before.totals)):
            self.idle_rounds, self._harder_is_due = 0, False
        for worker in self._workers:
            worker.best = self.best
        given_up = sum(worker.evaluator.legs_given_up for worker in self._workers)
        if given_up > self._legs_given_up:
            self._run.count("legs_given_up", given_up - self._legs_given_up)
            self._legs_given_up = given_up


def _in_turn(*jobs: Callable[[], None]) -> None:
    for job in jobs:
        job()
