"""The first compilation, in two parts that take about as long, for two processes."""

import math
from contextlib import nullcontext

import numpy as np

from planner.kernels.cache import awaits_cache
from planner.kernels.child import compiling_in_child
from planner.solvers.continuous.bounds.held_karp import tree_bounds
from planner.solvers.continuous.bounds.legs import earliest_visit
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.objective import Penalties
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.tours.anneal import anneal, extend, new_annealing
from planner.solvers.continuous.tours.construct import greedy_order
from planner.solvers.continuous.tours.delays import new_delays
from planner.solvers.continuous.tours.evaluation import evaluate_route
from planner.solvers.continuous.tours.evaluator import RouteEvaluator, build_instance
from planner.solvers.continuous.tours.schedule import Rules
from planner.solvers.rehearsal import small_run
from planner.solvers.scene import build_scenes, rule_out
from planner.solvers.tsp import lin_kernighan


def compile_kernels() -> None:
    """Compile every kernel, or load it from the cache."""
    cold = awaits_cache(evaluate_route) and awaits_cache(anneal)
    with compiling_in_child(compile_orders) if cold else nullcontext():
        _compile_paths()
        lin_kernighan.compile_kernels()
    compile_orders()


def _compile_paths() -> None:
    run = small_run()
    scenes = build_scenes(run)
    rule_out(run, *scenes)
    instance = build_instance(scenes, build_problem(scenes), run.checkpoint)
    order = greedy_order(instance.problem, 0.0, [0.0], run.checkpoint)
    RouteEvaluator(instance).mean_delay(np.array(order), run.checkpoint)


def compile_orders() -> None:
    """Compile the kernels that order the targets and prove bounds."""
    run = small_run()
    scenes = build_scenes(run)
    problem, targets = build_problem(scenes), list(range(len(run.scenario.targets)))
    state, rules = new_annealing(problem, (0,)), Rules(Penalties(1.0, 1.0, 1.0), may_skip=False)
    delays = new_delays(problem, run.scenario.diagonal, np.zeros(0, bool))
    extend(problem, delays, state, 2, np.array(targets), rules)
    anneal(problem, delays, state, rules, 1.0, 1)
    relaxation = Relaxation(scenes[0], problem)
    earliest_visit(problem, 0)
    list(relaxation.worst_fit(targets[:1]))
    list(relaxation.solve(targets, problem.horizon))
    list(tree_bounds(run.scenario, problem, math.inf, run.raise_bound))
