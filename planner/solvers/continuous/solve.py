"""The continuous solver's whole method.

Threads anneal over orders of the targets, timed in open space. The orders that promise most are
evaluated among the obstacles, and the delays that they meet go back into that timing. The best
tour is smoothed, its agents give way to each other, and the run verifies it. Meanwhile one thread
takes turns at a lower bound, which ends the search when it meets the plan or the horizon.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from planner.solvers.continuous.compiling import compile_kernels
from planner.solvers.continuous.diagnose.reasons import overlapping_starts
from planner.solvers.continuous.parameters import SOLVE
from planner.solvers.continuous.plans import offer_best, offer_partial, report_proofs
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.prover import Prover
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.continuous.tours.evaluator import build_instance
from planner.solvers.continuous.tours.parallel import ParallelSearch
from planner.solvers.run import Run
from planner.solvers.scene import build_scenes, rule_out

__all__ = ["compile_kernels", "search"]


def search(run: Run, settings: ContinuousSettings) -> None:
    """Search until the plan is proved optimal, nothing is left to try, or the run stops."""
    if overlap := overlapping_starts(run.scenario):
        run.explain(*overlap)
        return
    scenes = build_scenes(run)  # the obstacles, and each target's safe intervals
    ruled_out = rule_out(run, *scenes)
    problem, threads = build_problem(scenes), settings.threads or SOLVE.threads(run.stop)
    with ThreadPoolExecutor(max(threads - 1, 1)) as pool:
        tours = ParallelSearch(run, build_instance(scenes, problem, run.checkpoint), pool, threads)
        try:
            if not ruled_out:
                _meet_all(run, tours, Prover(scenes, problem), settings.prove)
        finally:
            offer_best(run, tours)
        if run.best is None and run.scenario.targets:
            _meet_most(run, tours.with_skipping())


def _meet_all(run: Run, tours: ParallelSearch, prover: Prover, prove: bool) -> None:
    run.enter_phase("Searching")
    report_proofs(run, prover, tours)
    tours.first_try()
    offer_best(run, tours)
    targets, offered_in = len(run.scenario.targets), 0
    while not run.proved or tours.idle_rounds < SOLVE.rounds_after_proof(run.scenario):
        proving, stalled = (
            prove and prover.has_work(run.best_time),
            tours.exhausted or run.infeasible,
        )
        if stalled and not proving:
            if not tours.unsettled:
                return
            offer_best(run, tours)
        if tours.best is None and run.stop.budget_used > SOLVE.give_up_at:
            return
        run.begin_iteration()
        if proving and (stalled or SOLVE.is_provers_turn(targets, tours.rounds, bool(tours.best))):
            tours.play_round(partial(prover.step, run.best_time))
            report_proofs(run, prover, tours)
        else:
            tours.play_round()
        if run.best is None or tours.rounds > offered_in + targets // SOLVE.targets_per_round:
            offered_in = tours.rounds
            offer_best(run, tours)


def _meet_most(run: Run, tours: ParallelSearch) -> None:
    run.enter_phase("Meeting as many as possible")
    try:
        tours.first_try()
        while not tours.exhausted and tours.idle_rounds <= SOLVE.partial_patience(run.scenario):
            run.begin_iteration()
            tours.play_round()
    finally:
        offer_partial(run, tours)
