import math
from itertools import pairwise, permutations

import numpy as np
import pytest

from planner.solvers.tsp.lin_kernighan import ChainedSearch, compile_kernels

START = (1.0, 1.0)
ENDS = pytest.mark.parametrize("end", [START, (3.0, 0.5), None], ids=["home", "other", "open"])


def path_length(points, order, end):
    stops = [START, *points[list(order)].tolist(), *([] if end is None else [end])]
    return sum(math.dist(a, b) for a, b in pairwise(stops))


def settle(search):
    for _ in range(500):
        if search.stalled:
            return search
        search.step()
    raise AssertionError("it never stalled")


def test_kernels_compile_on_request():
    compile_kernels()
    assert ChainedSearch(np.array([[3.0, 1], [2, 1]]), START, None, (0,), np.array([0, 1])).step()


@ENDS
@pytest.mark.parametrize("count", range(8))
@pytest.mark.parametrize("on_grid", [False, True], ids=["scattered", "coinciding"])
def test_small_paths_are_as_short_as_brute_force_finds(count, end, on_grid):
    points = np.random.default_rng(count).uniform(0, 3, (count, 2))
    points = points.round() if on_grid else points
    search = settle(ChainedSearch(points, START, end, (0,)))
    shortest = min(path_length(points, order, end) for order in permutations(range(count)))
    assert sorted(search.order) == list(range(count))
    assert search.length == pytest.approx(shortest)
    assert search.length == pytest.approx(path_length(points, search.order, end))


def test_a_lattice_of_repeated_points_is_toured_in_unit_steps():
    lattice = np.mgrid[:12, :12].reshape(2, -1).T.astype(float)
    points = np.random.default_rng(0).permutation(np.repeat(lattice, 9, axis=0))
    assert settle(ChainedSearch(points, START, START, (0,))).length == pytest.approx(144)


@ENDS
def test_points_all_at_the_start_cost_only_the_way_to_the_end(end):
    search = settle(ChainedSearch(np.ones((20, 2)), START, end, (0,)))
    assert search.length == pytest.approx(math.dist(START, end or START))


@ENDS
def test_a_step_reports_an_improvement_exactly_when_the_length_falls(end):
    points = np.random.default_rng(1).uniform(0, 40, (2000, 2))
    search = ChainedSearch(points, START, end, (0,))
    for _ in range(20):
        before = search.length
        assert search.step() == (search.length < before)
        assert search.length <= before
    assert sorted(search.order) == list(range(2000))
    assert search.length == pytest.approx(path_length(points, search.order, end))
    assert search.length < 0.76 * math.sqrt(2000 * 40 * 40)  # the optimum is near 0.725


def test_equal_seeds_repeat_and_a_given_order_is_built_on():
    points = np.random.default_rng(2).uniform(0, 40, (1000, 2))
    first, again, other = (ChainedSearch(points, START, None, (7, n)) for n in (0, 0, -1))
    for search in [first, again, other] * 3:
        search.step()
    assert list(first.order) == list(again.order) != list(other.order)
    resumed = ChainedSearch(points, START, None, (1,), first.order)
    assert resumed.length == pytest.approx(first.length)
    assert any(resumed.step() for _ in range(3))
