import pytest

from planner import Agent, Plan, Progress, Route, Scenario, Target, Visit
from planner.cli.solve import summary
from planner.cli.watch import standing

SCENARIO = Scenario(
    workspace=(0, 0, 9, 9),
    horizon=20,
    agents=[Agent(id="a", start=(0, 0), max_speed=1)],
    targets=[Target(id=name, path=[(0, 5, 0)]) for name in ("t1", "t2")],
)
ROUTE = Route(
    agent="a", trajectory=[(0, 0, 0), (5, 5, 0), (10, 0, 0)], visits=[Visit(target="t1", time=5)]
)


def test_the_summary_says_how_many_targets_the_partial_routes_meet():
    plan = Plan(routes=[], finish_time=None, reason="Late.", culprits=["t2"], partial=[ROUTE])
    assert "At fault: t2." in summary(SCENARIO, plan)
    assert "meet 1 of 2 targets. They are not a solution." in summary(SCENARIO, plan)


@pytest.mark.parametrize(
    ("status", "bound", "text"),
    [
        ("feasible", None, "best 10"),
        ("feasible", 8, "best 10, bound 8, gap 20.00%"),
        ("feasible", 11, "best 10, bound 11, gap -10.00%"),
        ("optimal", 10, "best 10, optimal"),
    ],
)
def test_progress_gives_the_latest_bound(status, bound, text):
    plan = Plan(routes=[ROUTE], finish_time=10, status=status)
    assert standing(SCENARIO, Progress("Searching", 1, 0.1, plan, bound)) == text
