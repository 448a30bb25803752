"""One thread's search when the schedule is only an estimate: many tours must be evaluated."""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.records import Table
from planner.model.plan import Route
from planner.model.scenario import Scenario
from planner.solvers.continuous.objective import Totals, is_better, rank
from planner.solvers.continuous.steering.chains import chain_like
from planner.solvers.continuous.steering.tables import Label
from planner.solvers.continuous.tours.delays import forget
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import EvaluatedTour, Instance
from planner.solvers.continuous.tours.parameters import ANNEALING, STEERED
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.steered import SteeredEvaluator
from planner.solvers.continuous.tours.worker import Worker


class SteeredWorker(Worker):
    """Collects the tours that the annealing passes through, and steers those that promise most.

    Attributes:
        failures: The latest tours that it could not steer, while it has none that it could.
    """

    evaluator: SteeredEvaluator

    def __init__(
        self,
        instance: Instance,
        seeds: tuple[int, ...],
        may_skip: bool,
        checkpoint: Callable[[], None],
    ) -> None:
        super().__init__(instance, seeds, may_skip, checkpoint)
        self._candidates: dict[bytes, tuple[Totals, Ints, Floats]] = {}
        self._steered: set[bytes] = set()
        self.failures: deque[tuple[Ints, Floats]] = deque(maxlen=STEERED.most_runners_up)
        self._runners_up: list[EvaluatedTour] = []
        self._credit = 0.0  # the work that evaluations may do before the next slice

    def recall(self, scenario: Scenario, routes: Sequence[Route]) -> None:
        """Sample round the states of an earlier plan, until there is a better guide."""
        if len(routes) == len(scenario.agents):
            chains = [chain_like(scenario, agent, route) for agent, route in enumerate(routes)]
            self.evaluator.last_chains = chains

    def follow(self, chain: Table[Label], is_exact: bool) -> None:
        """Try a lone agent's aims, from its start to its end: just as they are, or as a start."""
        order = np.array([ROUTE_END, *chain["stop"][1:-1], ROUTE_END])
        self.begin(order.tolist())
        self._time_tour()
        self.evaluator.known = [chain]
        self._keep(self.evaluator.follow(order, self._options, is_exact, self._checkpoint))

    def runners_up(self) -> list[EvaluatedTour]:
        """Return the tours that it has steered and that finish nearly as soon as the best."""
        latest = self.best.totals.finish * (1 + STEERED.runner_up_margin) if self.best else 0.0
        self._runners_up = [tour for tour in self._runners_up if tour.totals.finish <= latest]
        del self._runners_up[: -STEERED.most_runners_up]
        return self._runners_up

    def rough_routes(self, scenario: Scenario) -> list[Route]:
        """Take the latest of its `failures`, as straight legs that keep to no limit but speed."""
        order, not_before = self.failures.pop()
        self.evaluator.outlook.begin(order, not_before, False)
        return self.evaluator.outlook.rough_routes(scenario)

    def try_harder(self) -> None:
        super().try_harder()
        self._steered.clear()

    def _new_evaluator(self, instance: Instance) -> SteeredEvaluator:
        return SteeredEvaluator(instance, self._checkpoint, self.seeds)

    def _evaluate(self, order: Ints, not_before: Floats, options: PathOptions) -> None:
        self._steered.add(_name(order, not_before))
        evaluator = self.evaluator
        evaluator.known = self.best.chains if self.best else list(evaluator.last_chains)
        super()._evaluate(order, not_before, options)
        if not self.best:
            self.failures.append((order, not_before))

    def _keep(self, tour: EvaluatedTour | None) -> None:
        if tour:
            self._runners_up.append(tour)
        super()._keep(tour)

    def _review(self, best: Totals, last: Totals) -> None:
        state = self._state
        for totals, order, not_before in (
            (best, state.best_order, state.best_not_before),
            (last, state.tour.order, state.tour.not_before),
        ):
            if (name := _name(order, not_before)) not in self._steered:
                self._candidates[name] = totals, order.copy(), not_before.copy()
        self._credit = min(self._credit, 0) + STEERED.work_ratio * ANNEALING.slice_work
        if self._credit > 0:
            before = self.evaluator.work
            self._steer_next()
            self._credit -= self.evaluator.work - before

    def _steer_next(self) -> None:
        """Evaluate the best candidate if it may beat the best tour, or else sometimes that."""
        candidates, best, outlook = self._candidates, self.best, self.evaluator.outlook
        for name in sorted(candidates, key=lambda each: rank(candidates[each][0])):
            estimate, order, not_before = candidates.pop(name)
            if best and not self._may_beat(estimate, best):
                candidates.clear()
                break
            now = outlook.begin(
                order, not_before, self._rules.may_skip
            )  # with what is learnt since
            if self._may_beat(now, best) if best else not (now.lateness and candidates):
                self.consider(order, not_before)
                return
        if best and self._random.random() < STEERED.repeat_rate:
            self.consider(best.order, best.not_before)

    @staticmethod
    def _may_beat(estimate: Totals, best: EvaluatedTour) -> bool:
        finish = estimate.finish / (1 + STEERED.estimate_margin)
        return is_better(estimate._replace(finish=finish), best.totals)

    def _next_trial(self, budget_used: float) -> None:
        most = STEERED.most_allowance if self.best else STEERED.most_allowance_when_stuck
        allowance = most * self._random.random() * max(self.evaluator.usual_delay, 0.0)
        self.evaluator.delays.scales.allowance = allowance
        self._candidates.clear()
        if self._random.random() < STEERED.forget_rate:  # a leg may have failed by bad luck
            forget(self.evaluator.delays)
            self._steered.clear()
        super()._next_trial(budget_used)


def _name(order: Ints, not_before: Floats) -> bytes:
    return order.tobytes() + not_before.tobytes()
