import pytest

from planner import Plan


@pytest.mark.parametrize(("bound", "gap"), [(8, 0.2), (10 + 1e-9, 0), (11, None), (None, None)])
def test_only_a_bound_that_the_plan_does_not_refute_gives_a_gap(bound, gap):
    assert Plan(routes=(), finish_time=10, lower_bound=bound).gap == pytest.approx(gap)
