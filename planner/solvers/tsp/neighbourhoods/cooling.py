"""The temperatures of one trial."""

from planner.solvers.tsp.neighbourhoods.parameters import TRIALS


class Cooling:
    """Falls geometrically over some steps, or faster if the budget would run out before then."""

    def __init__(self, hottest: float, steps: int, budget_used: float) -> None:
        self._hottest, self._steps, self._began_at = float(hottest), steps, budget_used
        self._steps_done, self._progress = 0, 0.0

    @property
    def is_cold(self) -> bool:
        """Whether the trial is over."""
        return self._progress >= 1

    def advance(self, budget_used: float) -> tuple[float, float]:
        """Return the temperatures at which the next step begins and ends."""
        before, left = self._temperature(), TRIALS.cooled_by - self._began_at
        self._steps_done += 1
        by_budget = (budget_used - self._began_at) / left if left > 0 else 0.0
        self._progress = max(self._steps_done / self._steps, by_budget)
        return before, self._temperature()

    def _temperature(self) -> float:
        return 0.0 if self.is_cold else self._hottest * TRIALS.cooling**self._progress
