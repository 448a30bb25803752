"""From a proof that there is no plan to the fewest targets that are to blame."""

import math
from collections.abc import Callable

import numpy as np

from planner.model.scenario import Scenario
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.bounds.search import Infeasibility, NoSplit, NoTour, TooLong
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.reasons import (
    Failure,
    conflict,
    out_of_reach,
    out_of_time,
    too_long,
)


def blame(
    scenario: Scenario, proof: Infeasibility, report: Callable[[Failure], None]
) -> Work[None]:
    """Report one explanation after another, each narrower than the last."""
    if isinstance(proof, TooLong):
        report(too_long(scenario, proof.bound))
    elif isinstance(proof, NoSplit):
        report((yield from _blame_split(scenario, proof)))
    else:
        yield from _narrow(scenario, proof, report)


def _narrow(scenario: Scenario, proof: NoTour, report: Callable[[Failure], None]) -> Work[None]:
    """Drop targets from a conflict, many at a time and then singly, while it remains one."""
    relaxation, chosen = proof
    home = not (yield from relaxation.is_impossible(chosen, home=False))
    report((yield from _explain(scenario, [relaxation], chosen, home)))
    chosen, size = relaxation.by_urgency(chosen)[::-1], len(chosen)
    for halvings in range(1, max(size.bit_length(), 2)):
        first, run = 0, max(size >> halvings, 1)
        while first < len(chosen):
            rest = chosen[:first] + chosen[first + run :]
            if (yield from relaxation.is_impossible(rest, home)):
                chosen = rest
                report((yield from _explain(scenario, [relaxation], rest, home)))
            else:
                first += run


def _blame_split(scenario: Scenario, proof: NoSplit) -> Work[Failure]:
    fleet, split = proof
    if not (culprits := split.least_conflict()):
        return out_of_time(scenario, [], int(np.argmax([each[0] for each in split.alone])))
    one_way = yield from fleet.split(culprits, split.deadline, home=False)
    home = one_way is None or one_way.finish < split.deadline
    return (yield from _explain(scenario, fleet.agents, culprits, home))


def _explain(
    scenario: Scenario, agents: list[Relaxation], chosen: list[int], home: bool
) -> Work[Failure]:
    """Say why the chosen targets cannot be met; `home` if the way home may be the cause."""
    if home or not chosen:
        return out_of_time(scenario, chosen)
    if len(chosen) > 1:
        return conflict(scenario, chosen)
    earliest = math.inf
    for agent in agents:
        earliest = min(earliest, (yield from agent.earliest(chosen[0])))
    return out_of_reach(scenario, chosen[0], earliest)
