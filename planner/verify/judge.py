"""Apply every rule to a plan, and check what the plan says about itself."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from planner.model import tolerances
from planner.model.plan import Plan
from planner.model.scenario import Scenario
from planner.verify.clearance import check_collisions, check_separation
from planner.verify.trajectory import check_trajectory
from planner.verify.violation import Violation
from planner.verify.visits import check_visits


def verify(scenario: Scenario, plan: Plan) -> list[Violation]:
    """Return every violation, those without a time first and the rest by time; [] if valid."""
    if not plan.routes:
        return [Violation("no_plan", f"The plan has no routes; its status is {plan.status}.")]
    agents = {agent.id: agent for agent in scenario.agents}
    targets = {target.id: target for target in scenario.targets}
    routes = [(agents[route.agent], route) for route in plan.routes if route.agent in agents]
    # An absurd plan can overflow. It breaks a rule in any case, and needs no warning besides.
    with np.errstate(all="ignore"):
        found = [*_routes(scenario, plan), *_coverage(scenario, plan), *_claims(scenario, plan)]
        for agent, route in routes:
            found += check_trajectory(scenario, agent, route)
            found += check_visits(scenario, agent, route, targets)
        found += check_collisions(scenario, routes)
        found += check_separation(scenario, list({a.id: (a, r) for a, r in routes}.values()))
    return sorted(found, key=lambda each: -np.inf if each.begin is None else each.begin)


def _routes(scenario: Scenario, plan: Plan) -> Iterator[Violation]:
    counts = Counter(route.agent for route in plan.routes)
    for agent in scenario.agents:
        count = counts.pop(agent.id, 0)
        if count == 0:
            message = f"Agent {agent.id!r} has no route."
            yield Violation("missing_route", message, agent=agent.id, place=agent.start)
        elif count > 1:
            message = f"Agent {agent.id!r} has {count} routes."
            yield Violation("repeated_route", message, agent=agent.id, place=agent.start)
    for name in counts:
        message = f"There is a route for agent {name!r}, but the scenario has no such agent."
        yield Violation("unknown_agent", message, agent=name)


def _coverage(scenario: Scenario, plan: Plan) -> Iterator[Violation]:
    visit_times = defaultdict(list)
    for route in plan.routes:
        for visit in route.visits:
            visit_times[visit.target].append(visit.time)
    for target in scenario.targets:
        times = visit_times[target.id]
        if not times:
            # Its first window gives the user a time and a place to look at.
            begin, end = next(iter(target.open_spans(scenario.horizon)), (0.0, scenario.horizon))
            yield Violation(
                "unvisited",
                f"Target {target.id!r} is never met.",
                target=target.id,
                begin=begin,
                end=end,
                place=target.motion.place(begin),
            )
        elif len(times) > 1:
            yield Violation(
                "repeated_visit",
                f"Target {target.id!r} is met {len(times)} times, not once.",
                target=target.id,
                begin=min(times),
                end=max(times),
                place=target.motion.place(max(times)),
            )


def _claims(scenario: Scenario, plan: Plan) -> Iterator[Violation]:
    finish, bound = max(route.finish_time for route in plan.routes), plan.lower_bound
    if plan.status not in ("feasible", "optimal"):
        yield Violation("status", f"The plan has routes, but its status is {plan.status}.")
    if plan.finish_time is None or abs(plan.finish_time - finish) > scenario.time_tolerance:
        claimed = "null" if plan.finish_time is None else f"{plan.finish_time:.12g}"
        message = f"The finish_time is {claimed}, but the last agent finishes at {finish:.12g}."
        yield Violation("finish_time", message)
    if bound is not None and bound > finish + tolerances.BOUND * abs(finish):
        message = f"The lower_bound, {bound:.9g}, is above the finish time, {finish:.9g}."
        yield Violation("lower_bound", message)
    proved = bound is not None and bound >= finish * (1 - tolerances.OPTIMALITY_GAP)
    if plan.status == "optimal" and not proved:
        yield Violation("status", "The status is optimal, but no lower_bound proves it.")
