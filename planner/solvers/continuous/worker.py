"""One thread's search: anneal on the cheap timing, and fly the tours that promise most."""

import math
import random
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.anneal import LONG_TOUR, anneal, extend, new_annealing
from planner.solvers.continuous.delays import UNSEEN
from planner.solvers.continuous.detours import MOST_WAYPOINTS
from planner.solvers.continuous.flight import Manner
from planner.solvers.continuous.pilot import Flown, Pilot
from planner.solvers.continuous.tour import LATE, TRAVEL, Prices

WORK_PER_ROUND = 100_000  # places timed; about 10 ms
_SLICE = 12_000
_PROMISING = 1.003  # guessed delays can be a little too long
_HOT, _COLD = 1.0, 0.02  # as shares of a leg's mean time
_TRAVEL_PRICE = 0.3  # where waits set the finish time, less travel still makes room to gain


class Worker:
    """Cools a tour again and again, each time for longer, and mostly from the best one known."""

    def __init__(
        self, pilot: Pilot, seeds: tuple[int, ...], leave_out: bool, checkpoint: Callable[[], None]
    ) -> None:
        self.best: Flown | None = None
        self.hindered: dict[bytes, float] = {}  # orders, and their finish once agents keep apart
        self.pilot, self._problem, self._checkpoint = pilot, pilot.problem, checkpoint
        self._state = new_annealing(self._problem, seeds)
        self._random = random.Random(repr(seeds))
        self._manner = Manner(leave_out=leave_out)
        # Priced in full for each agent, travel would outweigh sharing the work evenly.
        self._travel_price = _TRAVEL_PRICE / len(self._problem.agents)
        self._prices = Prices(self._travel_price, 3.0, leave_out)
        self._count = len(self._problem.stops) - len(self._problem.agents)
        self._waiting: Ints = np.empty(0, np.int64)  # targets that are not yet in the tour
        self._last_flown = b""
        self._leg_time = 0.0
        self._trials, self._slices, self._began_at = 0, 0, 0.0
        self._hot, self._length = 0.1, 4 + self._count // 4 + self._count**2 // 400

    @property
    def order(self) -> Ints:
        """The tour as it stands."""
        return self._state.tour.order

    @property
    def ready(self) -> bool:
        """Whether the tour holds every target, and has been timed."""
        return len(self._waiting) == 0 and self._leg_time > 0

    def begin(self, order: list[int], since: Floats | None = None) -> None:
        """Start from an order with all its breaks. Missing targets go in, the most urgent first."""
        tour, problem = self._state.tour, self._problem
        tour.order[: len(order)], tour.since[:] = order, 0.0 if since is None else since
        missing = np.setdiff1d(np.arange(self._count), order)
        closes = np.append(problem.spans[:, 1], 0.0)[problem.first[0, missing + 1] - 1]
        ties = [self._random.random() for _ in missing]
        self._waiting = missing[np.lexsort((ties, closes))]

    def consider(self, order: Ints, since: Floats) -> None:
        """Fly a tour, and keep it if it is the best."""
        if not self._leg_time:
            self._set_scales()
        flown = self.pilot.fly(order, since, self._manner, self._checkpoint)
        if flown and (name := order.tobytes()) in self.hindered:
            finish = max(flown.finish, self.hindered[name])
            flown = replace(flown, finish=finish) if finish < math.inf else None
        if flown and (self.best is None or flown.score < self.best.score):
            self.best = flown

    def complete(self) -> None:
        """Put some missing targets into the tour, and fly it if it is now whole."""
        size, batch = len(self.order) - len(self._waiting), 1 + WORK_PER_ROUND // len(self.order)
        stops, self._waiting = self._waiting[:batch], self._waiting[batch:]
        extend(self._problem, self.pilot.delays, self._state, size, stops, self._prices)
        if len(self._waiting):
            return
        tour = self._state.tour
        if self._prices.leave_out or not tour.places[:, LATE].any():
            self.consider(tour.order, tour.since)
        elif not self._leg_time:
            self._set_scales()

    def step(self, budget_used: float) -> None:
        """Do one round of work."""
        if not self.ready:
            self.complete()
            return
        work = 0
        while work < WORK_PER_ROUND:
            # A trial that the limit would cut short cools faster.
            cooled = (budget_used - self._began_at) / max(0.97 - self._began_at, 0.01)
            cooled = max(cooled, self._slices / self._length)
            if cooled >= 1:
                self._next_trial(budget_used)
                cooled = 0.0
            before = self.pilot.work
            self._slice(cooled)
            work += _SLICE + self.pilot.work - before

    def try_harder(self) -> None:
        """From now on use more random waypoints, and forget what was learnt with fewer."""
        waypoints = min(max(2 * self._manner.waypoints, 40), MOST_WAYPOINTS)
        self._manner, self._last_flown = self._manner._replace(waypoints=waypoints), b""
        self.pilot.delays.keys[:] = 0

    def _slice(self, cooled: float) -> None:
        heat = self._leg_time * self._hot * (_COLD / self._hot) ** cooled
        state, prices = self._state, self._prices
        late, score, still_late = anneal(
            self._problem, self.pilot.delays, state, prices, heat, _SLICE
        )
        self._slices += 1
        if not prices.leave_out:
            price = prices.lateness * (1.2 if still_late else 0.9)
            self._prices = prices._replace(lateness=min(max(price, 0.5), 2 + 20 * cooled**2))
        left_out, remainder = divmod(late + 1e-12 * self._problem.horizon, self._problem.horizon)
        on_time = remainder < 1e-10 * self._problem.horizon if prices.leave_out else late == 0
        hopeful = self.best is None or (left_out, score / _PROMISING) < self.best.score
        if state.best_order.tobytes() in self.hindered and not still_late:
            self.consider(state.tour.order, state.tour.since)  # the timing knows no other agent
        name = state.best_order.tobytes() + state.best_since.tobytes()
        if on_time and hopeful and name != self._last_flown:
            self._last_flown = name
            self.consider(state.best_order, state.best_since)

    def _next_trial(self, budget_used: float) -> None:
        draw, count = self._random, max(self._count, 1)
        self._trials, self._slices, self._began_at = self._trials + 1, 0, budget_used
        self._length = min(math.ceil(1.4 * self._length), 4 + count**2 // 8)
        self._hot = _HOT * min(1.0, math.sqrt(40 / count)) * 0.15 ** draw.random()
        self._prices = self._prices._replace(travel=1.5 * self._travel_price * 0.2 ** draw.random())
        steady = not self.pilot.delays.scales[UNSEEN]  # or its planned times are not its flown ones
        if self.best and steady and (count > LONG_TOUR or draw.random() < 0.5):
            self.begin(self.best.order.tolist(), self.best.since)
            self.consider(self.best.order, self.best.since)  # its delays may have been forgotten
        self._set_scales()

    def _set_scales(self) -> None:
        problem = self._problem
        travel = float(np.mean(self._state.tour.places[1:, TRAVEL]))
        self._leg_time = max(travel, 1e-6 * problem.horizon)
        if self._count > LONG_TOUR * len(problem.agents) and not (
            self._prices.leave_out or self._prices.long_gap
        ):
            self._prices = self._prices._replace(long_gap=4 * self._leg_time)
