"""Solve the GTSP as if there were no obstacles, then mend its tour in two ways."""

from planner.solvers.baseline.settings import BaselineSettings
from planner.solvers.baseline.strategies import Bypassing, Forbidding
from planner.solvers.grid.compiling import compile_by_solving
from planner.solvers.run import Run
from planner.solvers.scene import build_scene, rule_out


def compile_kernels() -> None:
    """Compile every kernel, by solving a small scenario."""
    compile_by_solving(search, BaselineSettings())


def search(run: Run, settings: BaselineSettings) -> None:
    """Let the strategies take turns, so that neither can use up the other's time."""
    scene = build_scene(run, run.scenario.agents[0])
    if rule_out(run, scene):
        return
    step = run.details["time_step"] = settings.step_for(run.scenario)
    run.enter_phase("Finding a tour without the obstacles")
    first_tour = Forbidding(run, scene, step).solve()
    run.enter_phase("Mending collisions")
    turns = [
        kind(run, scene, step).rounds(first_tour)
        for kind in (Forbidding, Bypassing)
        if settings.strategy in ("both", kind.name)
    ]
    while turns:
        turns = [rounds for rounds in turns if next(rounds, False)]
    run.explain(
        f"The baseline found no clear tour on a time grid of step {run.scenario.time_text(step)}. "
        "Try a smaller time_step, or another solver."
    )
