"""One thread's search: anneal on the cheap schedule, and evaluate the tours that promise most."""

import math
import random
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.objective import Penalties, Totals, is_promising
from planner.solvers.continuous.problem import last_chances
from planner.solvers.continuous.sweep.parameters import SWEEP
from planner.solvers.continuous.tours.anneal import anneal, extend, new_annealing
from planner.solvers.continuous.tours.delays import forget
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import (
    EvaluatedTour,
    Evaluator,
    Instance,
    RouteEvaluator,
    Unfinished,
)
from planner.solvers.continuous.tours.parameters import ANNEALING, EVALUATION
from planner.solvers.continuous.tours.schedule import Rules

_Job = tuple[Ints, Floats, PathOptions]  # a tour to evaluate


class Worker:
    """Cools a tour again and again, each time for longer, and mostly from the best one known.

    Attributes:
        best: The best tour that it has evaluated, or has been given.
        held_up: Orders whose agents must give way, with when they then finish; inf if never.
    """

    def __init__(
        self,
        instance: Instance,
        seeds: tuple[int, ...],
        may_skip: bool,
        checkpoint: Callable[[], None],
    ) -> None:
        self.best: EvaluatedTour | None = None
        self.held_up: dict[bytes, float] = {}
        self.seeds, self._checkpoint = seeds, checkpoint
        self.evaluator = self._new_evaluator(instance)
        problem = self._problem = self.evaluator.problem
        self._targets = len(problem.stops) - len(problem.agents)
        self._state, self._random = new_annealing(problem, seeds), random.Random(repr(seeds))
        self._options = PathOptions(may_skip=may_skip)
        # Charged in full for each agent, travel would outweigh sharing the work evenly.
        self._travel_penalty = ANNEALING.travel_penalty / len(problem.agents)
        skip_penalty = ANNEALING.skip_penalty * problem.horizon
        penalties = Penalties(skip_penalty, ANNEALING.lateness_penalty, self._travel_penalty)
        self._rules = Rules(penalties, may_skip)
        self._missing: Ints = np.empty(0, np.int64)  # targets that are not yet in the tour
        self._last_evaluated, self._has_new_effort = b"", False
        self._waiting: list[_Job] = []
        self._suggested: dict[str, list[_Job]] = {}
        self._to_smooth: list[_Job] = []
        self._leg_time = 0.0  # the scale of the temperature; 0 until a whole tour is timed
        self._slices, self._trial_slices = 0, ANNEALING.first_trial_slices(self._targets)
        self._trial_began, self._start_temperature = 0.0, ANNEALING.first_temperature

    def _new_evaluator(self, instance: Instance) -> Evaluator:
        return RouteEvaluator(instance, self._checkpoint)

    @property
    def order(self) -> Ints:
        """The tour as it stands."""
        return self._state.tour.order

    @property
    def ready(self) -> bool:
        """Whether the tour holds every target, and has been timed."""
        return len(self._missing) == 0 and self._leg_time > 0

    def begin(self, order: list[int], not_before: Floats | None = None) -> None:
        """Start from a giant tour. Targets that it lacks will go in, the most urgent first."""
        tour = self._state.tour
        tour.order[: len(order)] = order
        tour.not_before[:] = 0.0 if not_before is None else not_before
        missing = np.setdiff1d(np.arange(self._targets), order)
        ties = np.array([self._random.random() for _ in missing])
        self._missing = missing[np.lexsort((ties, last_chances(self._problem)[missing]))]

    @property
    def is_busy(self) -> bool:
        """Whether a tour waits to be evaluated."""
        return bool(self._queues)

    @property
    def _queues(self) -> list[list[_Job]]:
        return [
            each for each in (self._waiting, *self._suggested.values(), self._to_smooth) if each
        ]

    def suggest(self, origin: str, order: Ints, schedules: list[Floats], effort: int) -> None:
        """Have a tour evaluated under each `not_before`, in place of that origin's last."""
        options = self._options._replace(effort=max(effort, self._options.effort))
        self._suggested[origin] = [(order, not_before, options) for not_before in schedules]

    def consider(self, order: Ints, not_before: Floats) -> None:
        """Evaluate a tour, and keep it if it is the best. A slow one waits for the next round."""
        self._evaluate(order.copy(), not_before.copy(), self._options)

    def _evaluate(self, order: Ints, not_before: Floats, options: PathOptions) -> None:
        if not self._leg_time:
            self._set_scales()
        latest = self.best.totals.finish if self.best and not options.may_skip else math.inf
        try:
            tour = self.evaluator.evaluate(
                order, not_before, options, self._checkpoint, ANNEALING.round_work, latest
            )
        except Unfinished:
            self._waiting.insert(0, (order, not_before, options))
            return
        finally:
            if self._options.effort == 0 and self.evaluator.is_obstructed:
                self._options = self._options._replace(effort=1)
        self._keep(tour)

    def _keep(self, tour: EvaluatedTour | None) -> None:
        finish = self.held_up.get(tour.order.tobytes(), 0.0) if tour else 0.0
        if tour is None or finish == math.inf:
            return
        if finish > tour.totals.finish:
            tour = replace(tour, totals=tour.totals._replace(finish=finish))
        if tour.beats(self.best):
            self.best, order, not_before, options = tour, tour.order, tour.not_before, tour.options
            if self.evaluator.takes_sweeps(options) and not options.nudges:
                nudges = EVALUATION.nudges(len(order)) // EVALUATION.swept_thrift
                self._to_smooth = [(order, not_before, options._replace(nudges=nudges))]

    def complete(self) -> None:
        """Insert some missing targets, and evaluate the tour if it is now whole."""
        self._time_tour()
        if len(self._missing):
            return
        tour = self._state.tour
        if self._rules.may_skip or not tour.schedule["lateness"].any():
            self.consider(tour.order, tour.not_before)
        elif not self._leg_time:
            self._set_scales()

    def _time_tour(self) -> None:
        """Time the tour, and insert as many of the missing targets as a round has time for."""
        size = len(self.order) - len(self._missing)
        batch = 1 + ANNEALING.round_work // len(self.order)
        stops, self._missing = self._missing[:batch], self._missing[batch:]
        extend(self._problem, self.evaluator.delays, self._state, size, stops, self._rules)

    def step(self, budget_used: float, most_work: int = ANNEALING.round_work) -> None:
        """Do one round of work."""
        if not self.ready:
            self.complete()
            return
        work, self._has_new_effort = 0, False
        while work < most_work:
            if self.is_busy:
                before = self.evaluator.work
                coarsest = min(self._queues, key=lambda queue: queue[0][2].effort)
                self._evaluate(*coarsest.pop(0))
                work += self.evaluator.work - before
                continue
            # A trial that the limit would cut short cools faster.
            time_left = max(ANNEALING.cooled_by - self._trial_began, ANNEALING.shortest_cooling)
            cooled = (budget_used - self._trial_began) / time_left
            cooled = max(cooled, self._slices / self._trial_slices)
            if cooled >= 1:
                self._next_trial(budget_used)
                cooled = 0.0
            before = self.evaluator.work
            self._anneal_slice(cooled)
            work += ANNEALING.slice_work + self.evaluator.work - before

    @property
    def sweeps(self) -> bool:
        """Whether a leg that fails or is slow gets a sweep."""
        return self._options.effort > 0

    @property
    def can_try_harder(self) -> bool:
        """Whether there is a finer raster, or no round has been played with the finest."""
        return self._options.effort < SWEEP.levels or self._has_new_effort

    def try_harder(self) -> None:
        """From now on sweep a finer raster, and forget the delays learnt with the last."""
        effort = min(self._options.effort + 1, SWEEP.levels)
        self._has_new_effort = effort > self._options.effort
        self._options, self._last_evaluated = self._options._replace(effort=effort), b""
        forget(self.evaluator.delays)

    def _anneal_slice(self, cooled: float) -> None:
        state, hot = self._state, self._start_temperature
        temperature = self._leg_time * hot * (ANNEALING.coldest / hot) ** cooled
        delays, work = self.evaluator.delays, ANNEALING.slice_work
        best, last = anneal(self._problem, delays, state, self._rules, temperature, work)
        self._slices += 1
        if not self._rules.may_skip:
            self._adapt_lateness_penalty(last.lateness > 0, cooled)
        self._review(best, last)

    def _review(self, best: Totals, last: Totals) -> None:
        """Evaluate what promises, given the totals of a slice's best tour and of its last."""
        state = self._state
        promising = self.best is None or is_promising(best, self.best.totals)
        if state.best_order.tobytes() in self.held_up and not last.lateness:
            self.consider(state.tour.order, state.tour.not_before)  # schedules know no other agent
        name = state.best_order.tobytes() + state.best_not_before.tobytes()
        if best.lateness == 0 and promising and name != self._last_evaluated:
            self._last_evaluated = name
            self.consider(state.best_order, state.best_not_before)

    def _adapt_lateness_penalty(self, is_late: bool, cooled: float) -> None:
        factor = ANNEALING.lateness_growth if is_late else ANNEALING.lateness_decay
        most = ANNEALING.most_lateness_penalty + ANNEALING.cold_lateness_penalty * cooled**2
        wanted = max(factor * self._rules.penalties.lateness, ANNEALING.least_lateness_penalty)
        self._set_penalties(lateness=min(wanted, most))

    def _set_penalties(self, **changes: float) -> None:
        self._rules = self._rules._replace(penalties=self._rules.penalties._replace(**changes))

    def _next_trial(self, budget_used: float) -> None:
        draw, targets = self._random.random, max(self._targets, 1)
        self._slices, self._trial_began = 0, budget_used
        longer = math.ceil(ANNEALING.trial_growth * self._trial_slices)
        self._trial_slices = min(longer, ANNEALING.most_trial_slices(targets))
        hottest = ANNEALING.hottest * min(1.0, math.sqrt(ANNEALING.hottest_targets / targets))
        self._start_temperature = hottest * ANNEALING.hot_spread ** draw()
        most_travel = ANNEALING.most_travel_factor * self._travel_penalty
        self._set_penalties(travel=most_travel * ANNEALING.travel_spread ** draw())
        # With an allowance, the best tour's evaluated times are not its scheduled ones.
        best = None if self.evaluator.delays.scales.least > 0 else self.best
        if best and (targets > ANNEALING.long_tour or draw() < ANNEALING.restart_rate):
            self.begin(best.order.tolist(), best.not_before)
            self.consider(best.order, best.not_before)  # its delays may have been forgotten
        self._set_scales()

    def _set_scales(self) -> None:
        problem, rules = self._problem, self._rules
        travel = float(np.mean(self._state.tour.schedule["travel"][1:]))
        self._leg_time = max(travel, ANNEALING.shortest_leg_time * problem.horizon)
        is_long = self._targets > ANNEALING.long_tour * len(problem.agents)
        if is_long and not (rules.may_skip or rules.long_gap):
            self._rules = rules._replace(long_gap=ANNEALING.long_gap_legs * self._leg_time)
