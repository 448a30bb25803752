"""Tuning numbers of a solve as a whole. Each layer has its own."""

import os
from typing import NamedTuple

from planner.model.scenario import Scenario
from planner.solvers.run import Run
from planner.solvers.stop import StopRule


class SolveParameters(NamedTuple):
    """How threads and rounds are shared out."""

    most_threads: int = 8  # beyond this they mostly wait for the GIL
    repeatable_threads: int = 2  # with an iteration limit, so that no plan depends on the machine
    give_up_at: float = 0.85  # of the limit; with no plan by then, look for partial routes
    harmless_overrun: float = 0.03  # seconds
    reserve_decay: float = 0.8  # with each quicker offer, as one may have stalled
    most_reserve: float = 0.15  # of the time limit
    targets_per_round: int = 12  # verifying a plan takes a round for so many, so offers are spaced
    provable_targets: int = 20  # so few that a proof is likely, and worth a whole core
    rounds_before_proving: int = 8  # with more
    boundable_targets: int = 56  # for a lone agent, ng-routes are worth that core after a while
    proving_period: int = 4  # and then the prover has one round in so many
    urgent_proving_period: int = 2  # or in so many, while there is no plan
    steered_proving_period: int = 8  # with vehicle limits or ranges, once there is a plan
    first_seed_at: int = 8  # rounds with no plan, before one for points is tried as a seed
    seed_period: int = 16  # and between two
    least_seed_rounds: int = 10  # of that search, once it has a plan
    most_seed_rounds: int = 150
    seed_paces: tuple[float, ...] = (
        0.9,
        1.0,
        0.7,
    )  # of the top speed; slower leaves more to repair with
    refine_from: float = 0.8  # of the limit; from then on refinement has every round it needs

    def threads(self, stop: StopRule) -> int:
        """Return how many threads to use, unless a setting says."""
        if stop.max_iterations:
            return self.repeatable_threads
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, self.most_threads)

    def is_provers_turn(self, run: Run, rounds: int, is_obstructed: bool) -> bool:
        """Whether the prover takes a worker's place in this round."""
        targets = len(run.scenario.targets)
        if run.scenario.newer_keys:  # bounds are looser then, and tours take longer to find
            period = self.steered_proving_period if run.best else self.proving_period
            return rounds % period == period - 1
        if targets <= self.provable_targets:
            return is_obstructed or rounds > targets // 2
        is_boundable = targets <= self.boundable_targets and len(run.scenario.agents) == 1
        if run.best and is_boundable and rounds > targets:
            return True
        period = self.proving_period if run.best else self.urgent_proving_period
        return rounds > self.rounds_before_proving and rounds % period == 1

    def is_refiners_turn(self, run: Run, rounds: int) -> bool:
        """Whether refinement takes a worker's place in this round. At first, tours change fast."""
        return rounds % 3 == 0 or run.best is None or run.stop.budget_used > self.refine_from

    def is_offer_due(self, run: Run, rounds: int) -> bool:
        """Whether a better tour is worth verifying after this round."""
        period = 1 + len(run.scenario.targets) // self.targets_per_round
        return run.best is None or rounds % period == 0

    def reserve(self, stop: StopRule, verifying: float) -> float:
        """Return the seconds to keep for the last tour, which is traced as well as verified."""
        wanted = max(2 * verifying - self.harmless_overrun, self.reserve_decay * stop.reserve)
        return min(wanted, self.most_reserve * (stop.time_limit or 0.0))

    def rounds_after_proof(self, scenario: Scenario) -> int:
        """Return how many idle rounds end an optimal search: early agents' routes may shorten."""
        return (
            4 + len(scenario.targets) // 2 if len(scenario.agents) > 1 and scenario.targets else 0
        )

    def partial_patience(self, scenario: Scenario) -> int:
        """Return how many idle rounds end the search for partial routes."""
        return 10 + len(scenario.targets)


SOLVE = SolveParameters()
