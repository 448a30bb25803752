"""The continuous solver's whole method.

Threads anneal over orders of the targets, timed in open space. The orders that promise most are
evaluated among the obstacles, and the delays that they meet go back into that timing. The best
tour is smoothed, its agents give way to each other, and the run verifies it. Where giving way costs
time, they are also planned jointly. Meanwhile one thread takes turns at a lower bound, which ends
the search when it meets the plan or the horizon. Its relaxed tours are evaluated too.

With vehicle limits or ranges that timing is an estimate. Tours are then evaluated by steering
through sampled states, and the same thread takes turns at refining the best of them.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import is_

from planner.solvers.continuous.compiling import compile_kernels
from planner.solvers.continuous.diagnose.agents import overlapping_starts
from planner.solvers.continuous.fleet.line_ups import line_ups
from planner.solvers.continuous.fleet.search import FleetSearch
from planner.solvers.continuous.mending.mend import offer_mended
from planner.solvers.continuous.mending.reuse import offer_reused
from planner.solvers.continuous.parameters import SOLVE
from planner.solvers.continuous.plans import (
    Searches,
    occupy_refiner,
    offer_best,
    offer_partial,
    offer_refined,
    plan_jointly,
    report_proofs,
    sow,
)
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.prover import Prover
from planner.solvers.continuous.refiner import Refiner
from planner.solvers.continuous.seeds import Seeds
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.continuous.tours.evaluator import build_instance
from planner.solvers.continuous.tours.parallel import ParallelSearch
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.run import Run
from planner.solvers.scene import build_scenes, rule_out_starts, rule_out_targets

__all__ = ["compile_kernels", "search"]


def search(run: Run, settings: ContinuousSettings) -> None:
    """Search until the plan is proved optimal, nothing is left to try, or the run stops."""
    if overlap := overlapping_starts(run.scenario):
        run.explain(*overlap, proved=True)
        return
    offer_mended(run)  # after an edit, plan again only the stretches that it broke
    scenes = build_scenes(run)  # index the obstacles, and find each target's safe intervals
    if rule_out_starts(run, scenes):
        return
    problem, threads = build_problem(scenes), settings.threads or SOLVE.threads(run.stop)
    prover = None if rule_out_targets(run, scenes) else Prover(scenes, problem, run.interrupt)
    cut_short, seeds = False, Seeds(run, threads, search)
    with ThreadPoolExecutor(max(threads - 1, 1)) as pool:
        for line_up in line_ups(scenes):  # just one, unless some starts overlap
            own = problem if all(map(is_, line_up, scenes)) else build_problem(line_up)
            instance = build_instance(line_up, own, run.checkpoint)  # vehicles and roadmaps
            tours = ParallelSearch(run, instance, pool, threads)
            if prover and not run.infeasible:
                fleet = FleetSearch(line_up, run.seed, run.checkpoint)
                searches = Searches(tours, fleet, Refiner(line_up, run.interrupt))
                try:
                    cut_short |= not _meet_all(run, searches, seeds, prover, settings.prove)
                finally:
                    offer_best(run, searches)
                    offer_refined(run, searches)
            if run.proved or run.infeasible:
                break
        if run.best is None and (run.scenario.targets or not are_points(run.scenario)):
            _meet_most(run, tours.with_skipping(), cut_short)


def _meet_all(run: Run, searches: Searches, seeds: Seeds, prover: Prover, prove: bool) -> bool:
    """Improve the plan and its bound until neither can gain. Return False if it is cut short."""
    tours, fleet, refiner = searches
    run.enter_phase("Searching")
    report_proofs(run, prover, tours)
    tours.first_try()  # construct a tour, and evaluate it among the obstacles
    offer_best(run, searches)  # smooth it, keep its agents apart, and verify it
    offer_reused(run, run.start_from.routes if run.start_from else ())  # it may still be the best
    while not run.proved or tours.idle_rounds < SOLVE.rounds_after_proof(run.scenario):
        can_improve = not (tours.exhausted or run.infeasible)
        can_prove = prove and prover.has_work(run.best_time)
        can_give_way = fleet.has_work and not (run.proved or run.infeasible)
        can_refine = refiner.has_work and not run.infeasible
        if not (can_improve or can_prove or can_give_way or can_refine or tours.unsettled):
            break
        if not (tours.best or run.best) and run.stop.budget_used > SOLVE.give_up_at:
            return False  # what time is left goes to partial routes
        run.begin_iteration()
        # In a round each thread anneals, and evaluates the tours that promise most.
        is_provers_turn = SOLVE.is_provers_turn(run, tours.rounds, tours.is_obstructed)
        if can_prove and (is_provers_turn or not (can_improve or can_refine)):
            tours.play_round(other_job=partial(prover.step, run.best_time))
        elif can_refine and (SOLVE.is_refiners_turn(run, tours.rounds) or not can_improve):
            tours.play_round(other_job=refiner.step)
        else:
            tours.play_round()
        report_proofs(run, prover, tours)
        if can_give_way:
            plan_jointly(run, searches, not can_improve)
        if not can_improve or SOLVE.is_offer_due(run, tours.rounds):
            offer_best(run, searches)
        offer_refined(run, searches)
        if seeds.is_due(tours.rounds):
            sow(run, searches, seeds.find(tours.rounds))
        elif can_improve:
            occupy_refiner(run, searches)
    return True


def _meet_most(run: Run, tours: ParallelSearch, cut_short: bool) -> None:
    """With no plan, search again for routes that leave out as few targets as possible."""
    run.enter_phase("Meeting as many as possible")
    try:
        tours.first_try()
        while not tours.exhausted and tours.idle_rounds <= SOLVE.partial_patience(run.scenario):
            run.begin_iteration()
            tours.play_round()
    finally:
        offer_partial(run, tours, cut_short)
