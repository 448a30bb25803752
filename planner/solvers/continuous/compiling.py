"""The first compilation, shared between two processes, because numba uses only one core."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from planner.kernels.cache import awaits_cache
from planner.solvers.continuous import lin_kernighan
from planner.solvers.continuous.anneal import anneal, extend, new_annealing
from planner.solvers.continuous.delays import new_delays
from planner.solvers.continuous.flight import Manner, fly
from planner.solvers.continuous.greedy import URGENCIES, soonest_first
from planner.solvers.continuous.pilot import Pilot, build_airspace
from planner.solvers.continuous.problem import Problem, build_problem
from planner.solvers.continuous.proofs import prover
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.continuous.tour import BREAK, Prices
from planner.solvers.rehearsal import rehearse
from planner.solvers.scene import Scene, build_scene, rule_out

_IN_CHILD = (
    f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as m; m.compile_tours()"
)


def compile_all() -> None:
    """Compile every kernel, or load it from the cache."""
    with _second_process(wanted=awaits_cache(fly) and awaits_cache(anneal)):
        scene, problem = _small_problem()
        rule_out(rehearse(lambda *_: None, ContinuousSettings()), scene)
        pilot = Pilot([scene], problem, [build_airspace(scene, problem, lambda: None)])
        order = np.array([BREAK, *soonest_first(problem, 0.0, URGENCIES, lambda: None), BREAK])
        pilot.fly(order, np.zeros(len(problem.stops)), Manner(), lambda: None)
    compile_tours()


def compile_tours() -> None:
    """Compile the kernels that order the targets and prove bounds."""
    lin_kernighan.compile_kernels()
    _, problem = _small_problem()
    state, delays, prices = new_annealing(problem, (0,)), new_delays(0), Prices(0.0, 1.0, False)
    extend(problem, delays, state, 2, np.arange(len(problem.stops) - 1), prices)
    anneal(problem, delays, state, prices, 1.0, 1)
    prover.compile_kernels()


def _small_problem() -> tuple[Scene, Problem]:
    run = rehearse(lambda *_: None, ContinuousSettings())
    scene = build_scene(run, run.scenario.agents[0])
    return scene, build_problem([scene])


@contextmanager
def _second_process(wanted: bool) -> Iterator[None]:
    """Fill the cache with `compile_tours` meanwhile. If that fails, it is only slower."""
    child, quiet = None, subprocess.DEVNULL
    with suppress(OSError):
        if wanted and sys.executable and not getattr(sys, "frozen", False):
            command = [sys.executable, "-P", "-c", _IN_CHILD, str(Path(__file__).parents[3])]
            child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    try:
        yield
        if child:
            child.wait()
    finally:
        if child:
            child.kill()
            child.wait()
