"""Time the verifier beside a plain loop that asks shapely about each obstacle in turn.

Run from the checkout: python -m benchmarks.verify_speed
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import shapely

from planner import Plan, Scenario, verify
from planner.bench.generator import generate_with_witness
from planner.verify.intervals import relative_track

REPEATS = 15


def plain_loop(scenario: Scenario, plan: Plan) -> list[str]:
    """Return the obstacles that are hit. It checks no other rule, and finds no intervals."""
    route, hit = plan.routes[0], []
    for obstacle in scenario.obstacles:
        seen = relative_track(route.motion, obstacle.motion, 0.0, route.finish_time)
        if obstacle.shape.buffer(-scenario.length_tolerance).intersects(
            shapely.LineString(seen[:, 1:])
        ):
            hit.append(obstacle.id)
    return hit


def milliseconds(work: Callable[[], object]) -> float:
    """Return the processor time of one call."""
    start = time.thread_time()
    work()
    return 1e3 * (time.thread_time() - start)


def dragged(scenario: Scenario, shift: float) -> Scenario:
    """Move one obstacle, as the editor does."""
    first, *rest = scenario.obstacles
    moved = first.replace(polygon=np.add(first.polygon, shift).tolist())
    return scenario.replace(obstacles=[moved, *rest])


def main() -> None:
    print("targets and obstacles | trajectory rows | first call | after a drag | plain loop (ms)")
    for count, window in [(40, 60), (400, 600)]:
        scenario, plan = generate_with_witness(count, count, window, seed=0)
        copies = [Scenario(**scenario.model_dump()) for _ in range(3)]
        drags = [dragged(scenario, step / 10) for step in range(REPEATS)]
        medians = [
            statistics.median(milliseconds(partial(judge, each, plan)) for each in scenarios)
            for judge, scenarios in [(verify, copies), (verify, drags), (plain_loop, drags)]
        ]
        print(count, len(plan.routes[0].trajectory), *(f"{m:.1f}" for m in medians), sep=" | ")


if __name__ == "__main__":
    main()
