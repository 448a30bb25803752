"""One thread's search when the schedule is only an estimate: many tours must be evaluated."""

from collections.abc import Callable

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.objective import Totals, is_better, rank
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import EvaluatedTour, Instance
from planner.solvers.continuous.tours.parameters import ANNEALING, STEERED
from planner.solvers.continuous.tours.steered import SteeredEvaluator
from planner.solvers.continuous.tours.worker import Worker


class SteeredWorker(Worker):
    """Collects the tours that the annealing passes through, and steers those that promise most."""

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
        self._credit = 0.0  # the work that evaluations may do before the next slice

    def try_harder(self) -> None:
        super().try_harder()
        self._steered.clear()

    def _new_evaluator(self, instance: Instance) -> SteeredEvaluator:
        return SteeredEvaluator(instance, self._checkpoint, self.seeds)

    def _evaluate(self, order: Ints, not_before: Floats, options: PathOptions) -> None:
        self._steered.add(_name(order, not_before))
        evaluator = self.evaluator
        evaluator.known = self.best.chains if self.best else list(evaluator.last_chains)
        evaluator.outlook.long_gap = self._rules.long_gap
        super()._evaluate(order, not_before, options)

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
            now = outlook.begin(order, not_before, self._rules.may_skip)  # with what is learnt since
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
        super()._next_trial(budget_used)


def _name(order: Ints, not_before: Floats) -> bytes:
    return order.tobytes() + not_before.tobytes()
