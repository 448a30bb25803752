"""One thread's search when the schedule is only an estimate: many tours must be evaluated."""

from collections.abc import Callable

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.objective import Totals, is_better, rank
from planner.solvers.continuous.tours.anneal import anneal, extend, new_annealing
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
        self._scratch = new_annealing(self._problem, seeds)
        self._credit = 0.0  # the work that evaluations may do before the next slice

    def try_harder(self) -> None:
        super().try_harder()
        self._steered.clear()

    def _new_evaluator(self, instance: Instance) -> SteeredEvaluator:
        return SteeredEvaluator(instance, self._checkpoint, self.seeds)

    def _evaluate(self, order: Ints, not_before: Floats, options: PathOptions) -> None:
        self._steered.add(_name(order, not_before))
        if self.best:
            self.evaluator.known = self.best.chains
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
        """Evaluate the best candidate if it is about as good as the best tour, or else that."""
        candidates, best = self._candidates, self.best
        name = min(candidates, key=lambda each: rank(candidates[each][0]), default=None)
        if name and (best is None or is_better(candidates[name][0], self._bar(best))):
            self.consider(*candidates.pop(name)[1:])
        elif best and self._random.random() < STEERED.repeat_rate:
            self.consider(best.order, best.not_before)
        if len(candidates) > STEERED.most_candidates:
            del candidates[max(candidates, key=lambda each: rank(candidates[each][0]))]

    def _bar(self, best: EvaluatedTour) -> Totals:
        """Return the estimate that a candidate must beat: that of the best tour, and a margin."""
        tour = self._scratch.tour
        tour.order[:], tour.not_before[:] = best.order, best.not_before
        tables = self._problem, self.evaluator.delays, self._scratch, self._rules
        extend(*tables[:3], len(tour.order), tour.order[:0], self._rules)
        estimate, _ = anneal(*tables, 1.0, 0)
        finish = max(estimate.finish, best.totals.finish * STEERED.least_bar)
        return estimate._replace(finish=finish * (1 + STEERED.estimate_margin))

    def _next_trial(self, budget_used: float) -> None:
        # Each trial guesses anew what turns cost. That varies the tours, and some keep more slack.
        most = STEERED.most_caution if self.best else STEERED.most_caution_when_stuck
        spread = STEERED.least_caution / most
        self._problem.agents["caution"] = most * spread ** self._random.random()
        self._candidates.clear()
        super()._next_trial(budget_used)


def _name(order: Ints, not_before: Floats) -> bytes:
    return order.tobytes() + not_before.tobytes()
