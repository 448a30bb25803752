"""Compiling the kernels that only vehicle limits and ranges need. Two processes share the work."""

from contextlib import nullcontext

import numpy as np

from planner.kernels.cache import awaits_cache
from planner.kernels.child import compiling_in_child
from planner.kernels.dispatcher import remedy
from planner.solvers.continuous import refining
from planner.solvers.continuous.compiling import compile_annealing
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.steering.route import steer_route
from planner.solvers.continuous.tours.construct import greedy_order
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import build_instance
from planner.solvers.continuous.tours.steered import SteeredEvaluator
from planner.solvers.continuous.vehicles.interface import with_vehicles
from planner.solvers.rehearsal import small_run
from planner.solvers.scene import build_scenes
from planner.solvers.tsp.neighbourhoods import search as neighbourhoods

_LIMITS = {"max_acceleration": 1.0}  # one model serves them all


def compile_kernels() -> None:
    """Compile them, or load them from the cache."""
    cold = remedy.get() == "compile" and awaits_cache(steer_route)
    with compiling_in_child(compile_second_part) if cold else nullcontext():
        _compile_steering()
    compile_second_part()


def compile_second_part() -> None:
    """Compile the kernels that order the targets and refine routes."""
    run = small_run(_LIMITS)
    compile_annealing(run)
    problem = with_vehicles(build_problem(build_scenes(run)), run.scenario)
    greedy_order(problem, 0.0, [0.0], run.checkpoint)
    neighbourhoods.compile_kernels()
    refining.compile_kernels()


def _compile_steering() -> None:
    run = small_run(_LIMITS)
    scenes = build_scenes(run)
    instance = build_instance(scenes, build_problem(scenes), run.checkpoint)
    evaluator, stops = SteeredEvaluator(instance, run.checkpoint, (0,)), len(instance.problem.stops)
    order = np.array([-1, *range(stops - 1), -1])
    tour = evaluator.evaluate(order, np.zeros(stops), PathOptions(effort=1), run.checkpoint)
    assert tour
    evaluator.routes(tour)
