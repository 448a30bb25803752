"""Compiling the bounds' kernels."""

import math

from planner.solvers.continuous.bounds.held_karp import tree_bounds
from planner.solvers.continuous.bounds.legs import earliest_visit
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.problem import build_problem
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
