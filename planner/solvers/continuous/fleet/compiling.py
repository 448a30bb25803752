"""Compiling the kernels that plan a fleet jointly."""

import math
import random

from planner.model.scenario import Agent
from planner.solvers.continuous.fleet.knots import Knot
from planner.solvers.continuous.fleet.sketches import Sketcher
from planner.solvers.continuous.fleet.tighten import Tightener
from planner.solvers.rehearsal import small_run
from planner.solvers.scene import scene_of


def compile_kernels() -> None:
    """Compile them, or load them from the cache."""
    run = small_run()
    agent = Agent(id="disc", start=(0, 0), end=(0, 5), max_speed=1, radius=2)
    scenes = [scene_of(run.scenario.replace(agents=[agent], targets=[]), agent, run.checkpoint)]
    fleet = [[Knot(0.0, 0.0, 0.0), Knot(5.0, 0.0, 5.0)]]
    Sketcher(scenes, random.Random(0), run.checkpoint).sketch(fleet, math.inf)
    Tightener(scenes, run.checkpoint).tighten(fleet, 0.0)
