"""Compiling the kernels. The first time, two processes take a part each."""

import math
from contextlib import nullcontext

import numpy as np

from planner.geometry.events import Event
from planner.kernels.cache import awaits_cache
from planner.kernels.child import compiling_in_child
from planner.kernels.dispatcher import remedy
from planner.solvers.continuous.bounds.compiling import compile_bounds
from planner.solvers.continuous.fleet import compiling as fleet
from planner.solvers.continuous.objective import Penalties
from planner.solvers.continuous.paths.fallback import Fallback
from planner.solvers.continuous.paths.leg import Leg
from planner.solvers.continuous.paths.swept import SweptSearch
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.sweep.outer import ROOM_ROWS, advance, new_outer_sweep
from planner.solvers.continuous.sweep.rasters import outer_raster
from planner.solvers.continuous.tours.anneal import anneal, extend, new_annealing
from planner.solvers.continuous.tours.construct import greedy_order
from planner.solvers.continuous.tours.delays import new_delays
from planner.solvers.continuous.tours.evaluation import evaluate_route
from planner.solvers.continuous.tours.evaluator import RouteEvaluator, build_instance
from planner.solvers.continuous.tours.schedule import Rules
from planner.solvers.continuous.vehicles.interface import with_vehicles
from planner.solvers.continuous.vehicles.state import State
from planner.solvers.rehearsal import small_run
from planner.solvers.run import Run
from planner.solvers.scene import build_scenes, rule_out
from planner.solvers.tsp import lin_kernighan


def compile_kernels() -> None:
    """Compile every kernel that agents without further limits need, or load it from the cache."""
    cold = remedy.get() == "compile" and awaits_cache(evaluate_route) and awaits_cache(anneal)
    with compiling_in_child(compile_second_part) if cold else nullcontext():
        _compile_paths()
        _compile_walls()
        _compile_sweeps()
        fleet.compile_kernels()
    compile_second_part()


def compile_second_part() -> None:
    """Compile the kernels that order the targets and prove bounds."""
    compile_annealing(small_run())
    compile_bounds()
    lin_kernighan.compile_kernels()


def _compile_paths() -> None:
    run = small_run()
    scenes = build_scenes(run)
    rule_out(run, scenes[0])
    instance = build_instance(scenes, build_problem(scenes), run.checkpoint)
    order = greedy_order(instance.problem, 0.0, [0.0], run.checkpoint)
    RouteEvaluator(instance).mean_delay(np.array(order), run.checkpoint)


def compile_annealing(run: Run) -> None:
    """Compile the annealing for the vehicles of a run."""
    scenario = run.scenario
    problem = with_vehicles(build_problem(build_scenes(run)), scenario)
    state, rules = new_annealing(problem, (0,)), Rules(Penalties(1.0, 1.0, 1.0), may_skip=False)
    delays = new_delays(problem, scenario.diagonal, np.zeros(0, bool))
    extend(
        problem, delays, state, len(scenario.agents) + 1, np.arange(len(scenario.targets)), rules
    )
    anneal(problem, delays, state, rules, 1.0, 1)


def _compile_sweeps() -> None:
    run = small_run()
    (scene,) = scenes = build_scenes(run)
    problem, start = build_problem(scenes), Event(0.0, *scene.agent.start)
    leg = Leg(0, 0, State(*start, 0.0, 0.0), 0.0, math.inf)
    SweptSearch(scene, 0).find(problem, leg, run.checkpoint)
    raster = outer_raster(scene, 0)
    room = np.zeros((ROOM_ROWS, len(raster.inside)), np.uint64)
    advance(raster, problem, 0, new_outer_sweep(raster, problem, start), room, 0)


def _compile_walls() -> None:
    run = small_run()
    (scene,) = scenes = build_scenes(run)
    leg = Leg(0, 0, State(0.0, *scene.agent.start, 0.0, 0.0), 0.0, math.inf)
    Fallback(scene, build_problem(scenes), run.checkpoint).answer(leg, 0, run.checkpoint)
