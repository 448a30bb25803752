"""Compiling the bounds' kernels."""

import math

import numpy as np

from planner.solvers.continuous.bounds.barriers import no_barriers
from planner.solvers.continuous.bounds.held_karp import tree_bounds
from planner.solvers.continuous.bounds.legs import earliest_visit
from planner.solvers.continuous.bounds.ng.leg_table import build_leg_table
from planner.solvers.continuous.bounds.ng.search import NgSearch
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem, build_problem
from planner.solvers.rehearsal import small_run
from planner.solvers.scene import build_scenes


def compile_bounds() -> None:
    """Call each kernel of the relaxations once."""
    run = small_run()
    scenes = build_scenes(run)
    problem, targets = build_problem(scenes), list(range(len(run.scenario.targets)))
    relaxation = Relaxation(scenes[0], problem)
    earliest_visit(problem, 0)
    list(relaxation.worst_fit(targets[:1]))
    list(relaxation.solve(targets, problem.horizon))
    list(tree_bounds(run.scenario, problem, math.inf, run.raise_bound))
    list(_rehearse_ng_routes(problem))


def _rehearse_ng_routes(problem: Problem) -> Work[None]:
    stops = np.arange(len(problem.stops))
    table = yield from build_leg_table(problem, stops, problem.horizon, buckets=16)
    yield from NgSearch(problem, table, no_barriers()).attempt(problem.horizon, math.inf)
